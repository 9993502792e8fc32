-- The views over passes, for lots, steps and pace. Each keeps the columns that it had, as 009_reports.sql has them.
DROP VIEW IF EXISTS placement_detail;
DROP VIEW IF EXISTS hand_placement_detail;
DROP VIEW IF EXISTS card_plan;
DROP VIEW IF EXISTS machine_workload;
DROP VIEW IF EXISTS work_order;
DROP VIEW IF EXISTS order_plan;

-- Where each feeder is used: one row for each pass that picks from it.
CREATE VIEW placement_detail AS
SELECT a.run_id, a.line_id, a.group_id, y.machine_id, y.component_id, a.card_id, a.side AS pass, y.side,
       y.placements, a.quantity, y.placements * a.quantity AS pieces, a.order_id, a.lot, a.step
FROM assignment a
JOIN allocation y ON y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id
                 AND y.lot = a.lot AND y.step = a.step AND instr(a.side, y.side);

-- The same for the parts that are placed by hand. That work follows a lot's last pass, on every panel that took one.
CREATE VIEW hand_placement_detail AS
SELECT a.run_id, a.line_id, a.group_id, h.component_id, a.card_id, a.side AS pass, h.side,
       h.component_qty * coalesce(c.boards_per_panel, 1) AS placements,
       a.panels AS quantity,
       h.component_qty * coalesce(c.boards_per_panel, 1) * a.panels AS pieces,
       a.order_id, a.lot, a.step
FROM (
    SELECT *, max(quantity) OVER lots AS panels, row_number() OVER (lots ORDER BY side = 'B', step DESC) AS from_last
    FROM assignment
    WINDOW lots AS (PARTITION BY run_id, card_id, order_id, lot)
) a
JOIN run_hand_part h ON h.run_id = a.run_id AND h.card_id = a.card_id
LEFT JOIN run_card c ON c.run_id = a.run_id AND c.card_id = a.card_id
WHERE a.from_last = 1;

-- Each pass with its line and family. `turn` is its place in the setup, from 1. `lots` counts those of its order, and
-- last_step is that of its side. It needs the part that it `waits_for`, which arrives at delivery_at.
CREATE VIEW card_plan AS
SELECT a.run_id, a.line_id, g.sequence, a.group_id, a.card_id, a.side, c.card_description, a.quantity,
       a.cycle_time AS cycle_seconds,
       a.quantity * a.cycle_time / 3600 AS processing_hours,
       a.order_id,
       a.position AS turn,
       a.quantity * coalesce(c.boards_per_panel, 1) AS boards,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(a.start_time) || ' seconds') AS start_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(a.end_time) || ' seconds') AS end_at,
       a.lot, a.step,
       (SELECT count(DISTINCT o.lot) FROM assignment o
        WHERE (o.run_id, o.card_id, o.order_id) = (a.run_id, a.card_id, a.order_id)) AS lots,
       (SELECT max(o.step) FROM assignment o WHERE (o.run_id, o.card_id, o.side) = (a.run_id, a.card_id, a.side))
           AS last_step,
       a.kit_component_id AS waits_for,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(a.kit_time) || ' seconds') AS delivery_at
FROM assignment a
JOIN run r ON r.run_id = a.run_id
JOIN card_group g ON g.run_id = a.run_id AND g.group_id = a.group_id
LEFT JOIN run_card c ON c.run_id = a.run_id AND c.card_id = a.card_id;

-- What each machine does for one panel of each pass, at the line's efficiency and the card's pace. The busiest sets the
-- cycle time.
CREATE VIEW machine_workload AS
SELECT run_id, line_id, group_id, card_id, side, machine_id, position, machine_type, placements, busy_seconds,
       cycle_seconds,
       100 * busy_seconds / cycle_seconds AS busy_percent,
       busy_seconds >= cycle_seconds * (1 - 1e-9) AS bottleneck,
       order_id, turn, lot, step
FROM (
    SELECT a.run_id, a.line_id, a.group_id, a.card_id, a.side, m.machine_id, m.position, m.machine_type, a.order_id,
           a.lot, a.step, a.position AS turn,
           a.cycle_time AS cycle_seconds,
           (SELECT coalesce(sum(y.placements), 0) FROM allocation y
            WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id AND y.lot = a.lot
              AND y.step = a.step AND instr(a.side, y.side) AND y.machine_id = m.machine_id) AS placements,
           (m.card_load_time + (SELECT total(y.placements * y.time_to_place) FROM allocation y
                                WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND y.order_id = a.order_id
                                  AND y.lot = a.lot AND y.step = a.step AND instr(a.side, y.side)
                                  AND y.machine_id = m.machine_id)) * a.time_factor / l.efficiency
               AS busy_seconds
    FROM assignment a
    JOIN run_line l ON l.run_id = a.run_id AND l.line_id = a.line_id
    JOIN run_machine m ON m.run_id = a.run_id AND m.line_id = a.line_id
);

-- The order of work: each 'setup', and then for each of its passes any 'card change', any 'wait' for the order's
-- release or for the delivery of the part that it `waits_for`, and the 'build'. `step` numbers a line's rows, and
-- pass_step is the step of the side. work_hours leaves out the hours between start and end in which the line is closed.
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
       seconds / 3600 AS work_hours,
       lot, pass_step, waits_for
FROM (
    SELECT s.*, g.line_id, g.sequence, r.starts_at
    FROM (
        SELECT run_id, group_id, 0 AS stage, NULL AS position, 'setup' AS activity, NULL AS order_id, NULL AS card_id,
               NULL AS side, NULL AS quantity, stop_start_time AS start_time, stop_end_time AS end_time,
               coalesce(stop_time, setup_time) AS seconds, NULL AS lot, NULL AS pass_step, NULL AS waits_for
        FROM card_group
        UNION ALL
        SELECT run_id, group_id, 1, position, 'card change', order_id, card_id, side, NULL,
               change_start_time, change_end_time, change_time, lot, step, NULL
        FROM assignment
        WHERE change_time > 0
        UNION ALL
        SELECT run_id, group_id, 2, position, 'wait', order_id, card_id, side, NULL, change_end_time, start_time,
               start_time - change_end_time - (
                   SELECT total(min(p.end_time, a.start_time) - max(p.start_time, a.change_end_time)) FROM run_pause p
                   WHERE p.run_id = a.run_id AND p.line_id = a.line_id
                     AND p.start_time < a.start_time AND p.end_time > a.change_end_time),
               lot, step,
               (SELECT a.kit_component_id FROM run_order o
                WHERE (o.run_id, o.order_id, o.card_id) = (a.run_id, a.order_id, a.card_id)
                  AND a.kit_time >= coalesce(o.release_time, 0))
        FROM assignment a
        WHERE start_time > change_end_time
        UNION ALL
        SELECT run_id, group_id, 3, position, 'build', order_id, card_id, side, quantity, start_time, end_time,
               quantity * cycle_time, lot, step, NULL
        FROM assignment
    ) s
    JOIN card_group g ON g.run_id = s.run_id AND g.group_id = s.group_id
    JOIN run r ON r.run_id = s.run_id
    WHERE s.activity <> 'wait' OR s.seconds >= 1
)
WINDOW steps AS (PARTITION BY run_id, line_id ORDER BY sequence, stage > 0, position, side <> 'B', card_id, stage);

-- Each order against its due date. It is ready its card's lead_hours after it finishes on the line, and its slack is
-- from then to when it is due. As in the inputs, a due date alone is the end of that day.
-- A split order has one row too. Its line_id is that of the lot which ends last, and line_list names all its lines.
CREATE VIEW order_plan AS
SELECT w.run_id, w.order_id, w.card_id, c.card_description, o.order_qty, o.priority, w.line_id, o.release_at,
       w.first_at AS start_at, w.end_at AS finish_at,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(o.ready_time) || ' seconds') AS ready_at,
       CASE WHEN o.due_at LIKE '% 00:00' THEN date(o.due_at, '-1 day') ELSE o.due_at END AS due_at,
       CASE WHEN o.late_time > 0 THEN -o.late_time ELSE max(o.due_time - o.ready_time, 0.0) END / 3600 AS slack_hours,
       o.late_time / 3600 AS late_hours,
       w.first_hours AS start_hours, w.end_hours AS finish_hours,
       o.due_time / 3600 AS due_hours,
       (SELECT count(DISTINCT a.lot) FROM assignment a
        WHERE (a.run_id, a.card_id, a.order_id) = (w.run_id, w.card_id, w.order_id)) AS lots,
       (SELECT group_concat(line_id, ', ') FROM (
            SELECT a.line_id FROM assignment a WHERE (a.run_id, a.card_id, a.order_id) = (w.run_id, w.card_id, w.order_id)
            GROUP BY a.line_id ORDER BY min(a.lot)
       )) AS line_list,
       o.customer, o.note, c.setup_class
FROM (
    -- Windows, as GROUP BY would keep a filter on run_id from reaching work_order.
    SELECT *, min(start_at) OVER passes AS first_at, min(start_hours) OVER passes AS first_hours,
           row_number() OVER (passes ORDER BY end_hours DESC, lot DESC, step DESC) AS from_last
    FROM work_order
    WHERE activity = 'build'
    WINDOW passes AS (PARTITION BY run_id, order_id, card_id)
) w
JOIN run r ON r.run_id = w.run_id
JOIN run_order o ON o.run_id = w.run_id AND o.order_id = w.order_id AND o.card_id = w.card_id
LEFT JOIN run_card c ON c.run_id = w.run_id AND c.card_id = w.card_id
WHERE w.from_last = 1;
