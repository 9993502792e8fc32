-- The lots of each order that is split, with their lines, their times and the deliveries that they wait for.
-- A lot's boards are those of its largest pass, in whole panels.
WITH lots AS (
    SELECT run_id, order_id, card_id, lot, line_id, max(quantity) AS panels,
           min(start_time) AS start_time, max(end_time) AS end_time,
           max(kit_component_id) AS waits_for, max(kit_time) AS kit_time,
           count(*) OVER (PARTITION BY order_id, card_id) AS lots
    FROM assignment
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    GROUP BY card_id, order_id, lot
)
SELECT order_id, card_id, lot, line_id, panels * c.boards_per_panel AS boards,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(start_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(end_time) || ' seconds') AS finish_at,
       start_time / 3600 AS start_hours, end_time / 3600 AS finish_hours, waits_for,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(kit_time) || ' seconds') AS delivery_at
FROM lots
JOIN run r USING (run_id)
JOIN run_card c USING (run_id, card_id)
WHERE lots > 1
ORDER BY order_id, card_id, lot;
