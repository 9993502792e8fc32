-- Deliveries that should have come before the plan's :start. One with a date alone has until the end of that day.
WITH start (moment) AS (
    SELECT coalesce(:start, max(until_at), strftime('%Y-%m-%d %H:%M', 'now', 'localtime')) FROM booking
)
SELECT 'delivery' AS "table", printf('%s, %s%s', component_id, arrives_at, ', ' || reference) AS key,
       'arrives_at' AS "column", arrives_at AS value,
       printf('is overdue at %s, and a plan counts its %,d pieces as there', start.moment, delivery_qty) AS problem,
       'If they have come, count them in `stock_qty` and remove the row. If not, give the new date.' AS remedy
FROM delivery, start
WHERE delivery_qty > 0
  AND iif(length(arrives_at) = 10, arrives_at < date(start.moment), julianday(arrives_at) < julianday(start.moment))
ORDER BY arrives_at, component_id;
