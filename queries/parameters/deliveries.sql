-- The parts that are on order, in the order in which they arrive.
SELECT component_id, substr(arrives_at, 1, 16) AS arrives_at, delivery_qty, reference
FROM delivery
ORDER BY 1, julianday(arrives_at), 3, 4;
