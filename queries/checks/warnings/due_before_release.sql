-- Orders that are due before their kit is ready. That happens, and they are planned as early as they can be.
SELECT 'card_order' AS "table", printf('%s, %s', order_id, card_id) AS key, 'due_at' AS "column", due_at AS value,
       printf('is before the order''s release at %s, so it is late whatever is planned', release_at) AS problem,
       'Check both dates.' AS remedy
FROM open_order
WHERE julianday(due_at) + (length(due_at) = 10) <= julianday(release_at);
