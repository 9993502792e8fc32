-- Every order, finished or not. Seconds, which other tools write as :00, are cut off the times.
SELECT order_id, card_id, order_qty, substr(release_at, 1, 16) AS release_at, substr(due_at, 1, 16) AS due_at,
       priority, line_id, done_front, done_back, on_hold, customer, note
FROM card_order
ORDER BY card_id, order_id;
