-- Each order with its line, start, finish and slack against its due date. The least slack comes first.
SELECT order_id, card_id, card_description, order_qty, priority, line_id, release_at, start_at, finish_at, ready_at,
       due_at, slack_hours, late_hours, start_hours, finish_hours, due_hours, lots, line_list, customer, note,
       setup_class
FROM order_plan
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY slack_hours IS NULL, slack_hours, finish_hours, order_id, card_id;
