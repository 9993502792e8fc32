-- Deliveries that should have come before the plan's :start. One with a date alone has until the end of that day.
SELECT 'delivery' AS "table", printf('%s, %s%s', component_id, arrives_at, ', ' || reference) AS key,
       'arrives_at' AS "column", arrives_at AS value,
       printf('is overdue at %s, and a plan counts its %,d pieces as there', :start, delivery_qty) AS problem,
       'If they have come, count them in `stock_qty` and remove the row. If not, give the new date.' AS remedy
FROM delivery
WHERE delivery_qty > 0
  AND iif(length(arrives_at) = 10, arrives_at < date(:start), julianday(arrives_at) < julianday(:start))
ORDER BY arrives_at, component_id;
