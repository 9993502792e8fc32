-- The order of work on each line: its setups, card changes, waits and passes, with their starts and ends.
SELECT line_id, step, activity, group_id, card_id, side, quantity, start_hours, end_hours, order_id, start_at, end_at,
       work_hours, sequence, lot, pass_step, waits_for
FROM work_order
JOIN run_line l USING (run_id, line_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY l.position, step;
