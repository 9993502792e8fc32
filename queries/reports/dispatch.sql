-- The work of each line, day by day, with the panels that are due to be built on that day.
-- It is the schedule, cut at each midnight and without the days on which the line is closed. A panel counts on the day
-- on which it is finished. A plant without dates has one endless day.
WITH RECURSIVE
this AS (
    SELECT run_id, starts_at, iif(starts_at IS NULL, 1e18, 86400) AS day_time,
           coalesce(strftime('%s', starts_at) - strftime('%s', date(starts_at)), 0) AS since_midnight
    FROM run
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
work AS (
    -- A setup that takes no time goes with the work after it, and not with the shift before.
    SELECT *, lead(start_hours, 1, end_hours) OVER (PARTITION BY line_id ORDER BY step) AS next_hours
    FROM work_order
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
steps AS (
    SELECT run_id, line_id, step, activity, sequence, group_id, order_id, card_id, side, quantity, work_hours,
           round(iif(work_hours > 0, start_hours, next_hours) * 3600, 4) AS start_time,
           round(iif(work_hours > 0, end_hours, next_hours) * 3600, 4) AS end_time
    FROM work
),
-- Where a line is to be cut elsewhere than at midnight: an object of lines, each with its moments in rising order.
other_cuts AS (
    SELECT line.key AS line_id, cut.value AS opens,
           lead(cut.value) OVER (PARTITION BY line.key ORDER BY cut.key) AS closes
    FROM json_each('{}') AS line, json_each(line.value) AS cut
),
days AS (
    SELECT steps.*, day_time,
           CAST((start_time + since_midnight) / day_time AS INTEGER) * day_time - since_midnight AS midnight
    FROM steps, this
    WHERE NOT EXISTS (SELECT 1 FROM other_cuts)
    UNION ALL
    SELECT run_id, line_id, step, activity, sequence, group_id, order_id, card_id, side, quantity, work_hours,
           start_time, end_time, day_time, midnight + day_time
    FROM days
    WHERE midnight + day_time < end_time
),
cuts AS (
    SELECT *, max(start_time, opens) AS first_time, min(end_time, closes) AS last_time
    FROM (
        SELECT run_id, line_id, step, activity, sequence, group_id, order_id, card_id, side, quantity, work_hours,
               start_time, end_time, midnight AS opens, midnight + day_time AS closes
        FROM days
        UNION ALL
        SELECT steps.*, opens, closes
        FROM steps
        JOIN other_cuts USING (line_id)
        WHERE closes > start_time AND (opens < end_time OR opens = start_time)
    )
),
spells AS (
    SELECT c.*,
           last_time - first_time - total(min(p.end_time, last_time) - max(p.start_time, first_time)) AS seconds,
           coalesce(max(iif(p.start_time <= first_time, p.end_time, NULL)), first_time) AS from_time,
           coalesce(min(iif(p.end_time >= last_time, p.start_time, NULL)), last_time) AS to_time
    FROM cuts c
    LEFT JOIN run_pause p
           ON p.run_id = c.run_id AND p.line_id = c.line_id AND p.start_time < last_time AND p.end_time > first_time
    GROUP BY c.line_id, step, opens
    HAVING seconds > 0.001 OR c.start_time = c.end_time
),
progress AS (
    SELECT *, iif(lead(opens) OVER earlier IS NULL, quantity,
                  CAST((sum(seconds) OVER earlier + 0.001) * quantity / (work_hours * 3600) AS INTEGER)) AS built
    FROM spells
    WINDOW earlier AS (PARTITION BY line_id, step ORDER BY opens)
),
entries AS (
    SELECT run_id, line_id, opens, step, activity, sequence, group_id, order_id, card_id, side, from_time, to_time,
           built - lag(built, 1, 0) OVER (PARTITION BY line_id, step ORDER BY opens) AS quantity,
           built, quantity AS pass_quantity, NULL AS reason
    FROM progress
    UNION ALL
    SELECT run_id, line_id, opens, 0, 'down', NULL, NULL, NULL, NULL, NULL,
           max(start_time, opens, 0), min(end_time, closes), NULL, NULL, NULL, reason
    FROM (SELECT DISTINCT run_id, line_id, opens, closes FROM spells)
    JOIN run_downtime USING (run_id, line_id)
    WHERE start_time < closes AND end_time > opens
)
SELECT line_id, date(starts_at, opens || ' seconds') AS day_at,
       strftime('%Y-%m-%d %H:%M', starts_at, round(from_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', starts_at, round(to_time) || ' seconds') AS end_at,
       activity, sequence, group_id, order_id, card_id, c.card_description, side,
       quantity, quantity * coalesce(c.boards_per_panel, 1) AS boards, built AS built_by_then, pass_quantity, reason,
       from_time / 3600.0 AS start_hours, to_time / 3600.0 AS end_hours, lot, pass_step, waits_for
FROM entries
LEFT JOIN (SELECT line_id, step, lot, pass_step, waits_for FROM work) USING (line_id, step)
JOIN this USING (run_id)
JOIN run_line l USING (run_id, line_id)
LEFT JOIN run_card c USING (run_id, card_id)
ORDER BY l.position, opens, round(from_time), step;
