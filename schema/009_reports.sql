-- The views of 003_views.sql, for orders, panels and the calendar, and two more. Each keeps the columns that it had.
-- `quantity` counts panels and `placements` are those on one panel. start_hours, end_hours and finish_hours are clock
-- hours from the run's start, and a name that ends in _at is local time, which is NULL where the plant has no dates.

DROP VIEW IF EXISTS group_summary;
DROP VIEW IF EXISTS line_utilisation;
DROP VIEW IF EXISTS placement_detail;
DROP VIEW IF EXISTS run_summary;
DROP VIEW IF EXISTS card_plan;
DROP VIEW IF EXISTS machine_workload;
DROP VIEW IF EXISTS work_order;

-- Each setup with what runs on it. Its setup hours include its card changes.
CREATE VIEW group_summary AS
SELECT g.run_id, g.line_id, g.sequence, g.group_id,
       (SELECT count(*) FROM assignment a WHERE a.run_id = g.run_id AND a.group_id = g.group_id) AS passes,
       (SELECT count(*) FROM feeder f WHERE f.run_id = g.run_id AND f.group_id = g.group_id) AS feeders,
       (SELECT count(*) FROM feeder f WHERE f.run_id = g.run_id AND f.group_id = g.group_id AND NOT f.kept)
           AS feeder_changes,
       g.setup_time / 3600 AS setup_hours,
       (SELECT total(a.quantity * a.cycle_time) FROM assignment a
        WHERE a.run_id = g.run_id AND a.group_id = g.group_id) / 3600 AS processing_hours,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(g.stop_start_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, (SELECT round(max(a.end_time)) FROM assignment a
                                                WHERE a.run_id = g.run_id AND a.group_id = g.group_id) || ' seconds')
           AS end_at
FROM card_group g
JOIN run r ON r.run_id = g.run_id;

-- Each line's hours, idle lines included.
CREATE VIEW line_utilisation AS
SELECT run_id, line_id, line_description, cards, setups, feeder_changes, setup_hours, processing_hours,
       setup_hours + processing_hours AS total_hours,
       capacity_hours,
       100 * (setup_hours + processing_hours) / capacity_hours AS utilisation_percent,
       excess_time / 3600 AS excess_hours,
       coalesce(end_time / 3600, setup_hours + processing_hours) AS finish_hours,
       strftime('%Y-%m-%d %H:%M', starts_at, round(end_time) || ' seconds') AS finish_at
FROM (
    SELECT l.*, r.starts_at,
           (SELECT count(DISTINCT card_id) FROM assignment a WHERE a.run_id = l.run_id AND a.line_id = l.line_id)
               AS cards,
           (SELECT max(end_time) FROM assignment a WHERE a.run_id = l.run_id AND a.line_id = l.line_id) AS end_time,
           (SELECT count(*) FROM card_group g WHERE g.run_id = l.run_id AND g.line_id = l.line_id) AS setups,
           (SELECT coalesce(sum(feeder_changes), 0) FROM group_summary g
            WHERE g.run_id = l.run_id AND g.line_id = l.line_id) AS feeder_changes,
           (SELECT total(setup_hours) FROM group_summary g WHERE g.run_id = l.run_id AND g.line_id = l.line_id)
               AS setup_hours,
           (SELECT total(processing_hours) FROM group_summary g WHERE g.run_id = l.run_id AND g.line_id = l.line_id)
               AS processing_hours
    FROM run_line l
    JOIN run r ON r.run_id = l.run_id
);

-- Where each feeder is used: one row for each pass that picks from it.
CREATE VIEW placement_detail AS
SELECT a.run_id, a.line_id, a.group_id, y.machine_id, y.component_id, a.card_id, a.side AS pass, y.side,
       y.placements, a.quantity, y.placements * a.quantity AS pieces, a.order_id
FROM assignment a
JOIN allocation y ON y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id
                 AND instr(a.side, y.side);

-- The same for the parts that are placed by hand. That work follows an order's last pass, on every panel that took one.
CREATE VIEW hand_placement_detail AS
SELECT a.run_id, a.line_id, a.group_id, h.component_id, a.card_id, a.side AS pass, h.side,
       h.component_qty * coalesce(c.boards_per_panel, 1) AS placements,
       max(a.quantity, coalesce(back.quantity, 0)) AS quantity,
       h.component_qty * coalesce(c.boards_per_panel, 1) * max(a.quantity, coalesce(back.quantity, 0)) AS pieces,
       a.order_id
FROM assignment a
JOIN run_hand_part h ON h.run_id = a.run_id AND h.card_id = a.card_id
LEFT JOIN run_card c ON c.run_id = a.run_id AND c.card_id = a.card_id
LEFT JOIN assignment back
       ON (back.run_id, back.card_id, back.side, back.order_id) = (a.run_id, a.card_id, 'B', a.order_id)
WHERE a.side <> 'B' OR NOT EXISTS (
    SELECT 1 FROM assignment f WHERE (f.run_id, f.card_id, f.side, f.order_id) = (a.run_id, a.card_id, 'F', a.order_id)
);

-- Each run's headline figures. The gap is the most that a better plan could save of the total hours.
-- late_hours is the sum over the orders, and lateness_hours counts each order's as many times as its priority.
CREATE VIEW run_summary AS
SELECT r.run_id, r.label, r.created_at, r.strategy, r.method, r.status,
       r.total_time / 3600 AS total_hours,
       r.setup_time / 3600 AS setup_hours,
       r.processing_time / 3600 AS processing_hours,
       r.lower_bound / 3600 AS lower_bound_hours,
       CASE WHEN r.lower_bound IS NOT NULL THEN coalesce(100 * (r.total_time - r.lower_bound) / r.total_time, 0.0) END
           AS gap_percent,
       (SELECT total(excess_time) FROM run_line l WHERE l.run_id = r.run_id) / 3600 AS excess_hours,
       (SELECT count(DISTINCT card_id) FROM assignment a WHERE a.run_id = r.run_id) AS cards,
       (SELECT count(*) FROM card_group g WHERE g.run_id = r.run_id) AS setups,
       (SELECT count(*) FROM feeder f WHERE f.run_id = r.run_id AND NOT f.kept) AS feeder_changes,
       -- Against tearing every setup down, which would mount each feeder that a group uses, unless it is fixed or
       -- the line's first group finds it in place.
       CASE WHEN r.strategy = 'sequence' THEN
           (SELECT count(*)
            FROM (SELECT DISTINCT run_id, group_id, machine_id, component_id FROM placement_detail p
                  WHERE p.run_id = r.run_id)
            JOIN feeder f USING (run_id, group_id, machine_id, component_id)
            JOIN card_group g USING (run_id, group_id)
            WHERE NOT f.fixed AND NOT (f.kept AND g.sequence = 1))
           - (SELECT count(*) FROM feeder f WHERE f.run_id = r.run_id AND NOT f.kept)
       END AS feeder_changes_saved,
       r.solve_time AS solve_seconds,
       r.ending,
       json_extract(r.scenario, '$.description') AS what_if,
       r.objective,
       (SELECT count(*) FROM run_order o WHERE o.run_id = r.run_id AND o.order_id <> '') AS orders,
       (SELECT count(due_at) FROM run_order o WHERE o.run_id = r.run_id) AS orders_with_due_date,
       (SELECT count(*) FROM run_order o WHERE o.run_id = r.run_id AND o.late_time > 0) AS late_orders,
       (SELECT total(late_time) FROM run_order o WHERE o.run_id = r.run_id) / 3600 AS late_hours,
       r.lateness / 3600 AS lateness_hours,
       r.lateness_bound / 3600 AS lateness_bound_hours,
       r.starts_at AS start_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(r.finish_time) || ' seconds') AS finish_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(r.finish_bound) || ' seconds') AS finish_bound_at,
       coalesce(r.finish_time / 3600, (SELECT max(finish_hours) FROM line_utilisation u WHERE u.run_id = r.run_id), 0.0)
           AS finish_hours,
       r.finish_bound / 3600 AS finish_bound_hours
FROM run r;

-- Each pass with its line and family. `turn` is its place in the setup, from 1.
CREATE VIEW card_plan AS
SELECT a.run_id, a.line_id, g.sequence, a.group_id, a.card_id, a.side, c.card_description, a.quantity,
       a.cycle_time AS cycle_seconds,
       a.quantity * a.cycle_time / 3600 AS processing_hours,
       a.order_id,
       a.position AS turn,
       a.quantity * coalesce(c.boards_per_panel, 1) AS boards,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(a.start_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(a.end_time) || ' seconds') AS end_at
FROM assignment a
JOIN run r ON r.run_id = a.run_id
JOIN card_group g ON g.run_id = a.run_id AND g.group_id = a.group_id
LEFT JOIN run_card c ON c.run_id = a.run_id AND c.card_id = a.card_id;

-- What each machine does for one panel of each pass, at the line's efficiency. The busiest sets the cycle time.
CREATE VIEW machine_workload AS
SELECT run_id, line_id, group_id, card_id, side, machine_id, position, machine_type, placements, busy_seconds,
       cycle_seconds,
       100 * busy_seconds / cycle_seconds AS busy_percent,
       busy_seconds >= cycle_seconds * (1 - 1e-9) AS bottleneck,
       order_id, turn
FROM (
    SELECT a.run_id, a.line_id, a.group_id, a.card_id, a.side, m.machine_id, m.position, m.machine_type, a.order_id,
           a.position AS turn,
           a.cycle_time AS cycle_seconds,
           (SELECT coalesce(sum(y.placements), 0) FROM allocation y
            WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id AND instr(a.side, y.side)
              AND y.machine_id = m.machine_id) AS placements,
           (m.card_load_time + (SELECT total(y.placements * y.time_to_place) FROM allocation y
                                WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id
                                  AND instr(a.side, y.side) AND y.machine_id = m.machine_id)) / l.efficiency
               AS busy_seconds
    FROM assignment a
    JOIN run_line l ON l.run_id = a.run_id AND l.line_id = a.line_id
    JOIN run_machine m ON m.run_id = a.run_id AND m.line_id = a.line_id
);

-- The order of work: each 'setup', and then for each of its passes any 'card change', any 'wait' for the order's
-- release, and the 'build'. work_hours leaves out the hours between start and end in which the line is closed.
-- A run of format 4 recorded no clock, so its steps follow one another, and its setups include their card changes.
CREATE VIEW work_order AS
SELECT run_id, line_id, sequence, group_id, activity, card_id, side, quantity,
       row_number() OVER steps AS step,
       coalesce(start_time / 3600, total(seconds / 3600) OVER (steps ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))
           AS start_hours,
       coalesce(end_time / 3600, total(seconds / 3600) OVER (steps ROWS UNBOUNDED PRECEDING)) AS end_hours,
       order_id,
       strftime('%Y-%m-%d %H:%M', starts_at, round(start_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', starts_at, round(end_time) || ' seconds') AS end_at,
       seconds / 3600 AS work_hours
FROM (
    SELECT s.*, g.line_id, g.sequence, r.starts_at
    FROM (
        SELECT run_id, group_id, 0 AS stage, NULL AS position, 'setup' AS activity, NULL AS order_id, NULL AS card_id,
               NULL AS side, NULL AS quantity, stop_start_time AS start_time, stop_end_time AS end_time,
               coalesce(stop_time, setup_time) AS seconds
        FROM card_group
        UNION ALL
        SELECT run_id, group_id, 1, position, 'card change', order_id, card_id, side, NULL,
               change_start_time, change_end_time, change_time
        FROM assignment
        WHERE change_time > 0
        UNION ALL
        SELECT run_id, group_id, 2, position, 'wait', order_id, card_id, side, NULL, change_end_time, start_time,
               start_time - change_end_time - (
                   SELECT total(min(p.end_time, a.start_time) - max(p.start_time, a.change_end_time)) FROM run_pause p
                   WHERE p.run_id = a.run_id AND p.line_id = a.line_id
                     AND p.start_time < a.start_time AND p.end_time > a.change_end_time)
        FROM assignment a
        WHERE start_time > change_end_time
        UNION ALL
        SELECT run_id, group_id, 3, position, 'build', order_id, card_id, side, quantity, start_time, end_time,
               quantity * cycle_time
        FROM assignment
    ) s
    JOIN card_group g ON g.run_id = s.run_id AND g.group_id = s.group_id
    JOIN run r ON r.run_id = s.run_id
    WHERE s.activity <> 'wait' OR s.seconds >= 1
)
WINDOW steps AS (PARTITION BY run_id, line_id ORDER BY sequence, stage > 0, position, side <> 'B', card_id, stage);

-- Each order against its due date. It is ready its card's lead_hours after it finishes on the line, and its slack is
-- from then to when it is due. As in the inputs, a due date alone is the end of that day.
CREATE VIEW order_plan AS
SELECT w.run_id, w.order_id, w.card_id, c.card_description, o.order_qty, o.priority, w.line_id, o.release_at,
       w.start_at, w.finish_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(o.ready_time) || ' seconds') AS ready_at,
       CASE WHEN o.due_at LIKE '% 00:00' THEN date(o.due_at, '-1 day') ELSE o.due_at END AS due_at,
       CASE WHEN o.late_time > 0 THEN -o.late_time ELSE max(o.due_time - o.ready_time, 0.0) END / 3600 AS slack_hours,
       o.late_time / 3600 AS late_hours,
       w.start_hours, w.finish_hours,
       o.due_time / 3600 AS due_hours
FROM (
    -- A window, as GROUP BY would keep a filter on run_id from reaching work_order.
    SELECT *, max(end_at) OVER passes AS finish_at, max(end_hours) OVER passes AS finish_hours,
           min(step) OVER passes AS first_step
    FROM work_order
    WHERE activity = 'build'
    WINDOW passes AS (PARTITION BY run_id, order_id, card_id)
) w
JOIN run r ON r.run_id = w.run_id
JOIN run_order o ON o.run_id = w.run_id AND o.order_id = w.order_id AND o.card_id = w.card_id
LEFT JOIN run_card c ON c.run_id = w.run_id AND c.card_id = w.card_id
WHERE w.step = w.first_step;
