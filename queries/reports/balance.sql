-- Each pass's bottleneck machine, and how evenly the line's machines share its work.
-- Balance is the mean of the machines' busy times over the longest. With max(), SQLite takes the bare column
-- machine_id from the row that holds the maximum.
SELECT line_id, group_id, card_id, side, machine_id AS bottleneck_machine, max(busy_seconds) AS cycle_seconds,
       avg(busy_percent) AS balance_percent, order_id, lot, step
FROM machine_workload
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
GROUP BY group_id, card_id, side, order_id, lot, step
ORDER BY group_id, turn;
