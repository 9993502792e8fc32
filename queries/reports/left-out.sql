-- The open orders that the run does not build, each with its reason and its remedy.
SELECT order_id, card_id, reason, order_qty, priority,
       CASE WHEN due_at LIKE '% 00:00' THEN date(due_at, '-1 day') ELSE due_at END AS due_at,
       customer, cause, remedy,
       (SELECT group_concat(component_id, ', ') FROM run_shortage s
        WHERE (s.run_id, s.order_id, s.card_id) = (o.run_id, o.order_id, o.card_id)) AS part_list
FROM left_out o
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY o.due_at IS NULL, o.due_at, order_id, card_id;
