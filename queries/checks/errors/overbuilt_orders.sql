-- Orders that have more boards done than they ask for.
WITH done (key, "column", value, order_qty) AS (
              SELECT printf('%s, %s', order_id, card_id), 'done_front', done_front, order_qty FROM card_order
    UNION ALL SELECT printf('%s, %s', order_id, card_id), 'done_back', done_back, order_qty FROM card_order
)
SELECT 'card_order' AS "table", key, "column", value,
       printf('is more than the %,d boards of the order', order_qty) AS problem,
       'Correct one of the two. For a finished order, make them equal.' AS remedy
FROM done
WHERE typeof(value) = 'integer' AND value > order_qty AND order_qty >= 0;
