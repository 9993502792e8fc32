-- The cards by line and setup, a row for each pass. `lineassign evaluate` reads this layout back.
SELECT line_id, sequence, group_id, card_id, side, card_description, quantity, cycle_seconds, processing_hours,
       order_id, boards, start_at, end_at, lot, step, lots, last_step, waits_for, delivery_at
FROM card_plan
JOIN run_line l USING (run_id, line_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY l.position, sequence, turn;
