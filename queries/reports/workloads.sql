-- What each machine does for one panel of each pass.
SELECT line_id, group_id, card_id, side, machine_id, machine_type, placements, busy_seconds, busy_percent, bottleneck,
       order_id, lot, step
FROM machine_workload w
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY group_id, turn, position;
