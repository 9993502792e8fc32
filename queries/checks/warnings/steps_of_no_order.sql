-- Progress that a program which knows nothing of steps has left behind. A new order of that name would take it over.
SELECT 'step_done' AS "table", printf('%s, %s, %s, %s', order_id, card_id, side, step) AS key,
       'order_id' AS "column", order_id AS value, 'is no order of this card' AS problem,
       'Correct it, add that order, or delete the row.' AS remedy
FROM step_done AS done
WHERE NOT EXISTS (SELECT 1 FROM card_order WHERE order_id = done.order_id AND card_id = done.card_id);
