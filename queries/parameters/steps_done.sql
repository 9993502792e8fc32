-- The boards of each order that are through a step.
SELECT order_id, card_id, side, step, done_qty FROM step_done WHERE done_qty > 0 ORDER BY 1, 2, 3, 4;
