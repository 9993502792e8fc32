-- The main reports as views over every run, for the sqlite3 shell, Datasette or Excel. Filter them by run_id.
-- queries/reports/ picks one run from these and sorts it. Totals are subqueries where they can be, so that
-- reading one run does not add up all the others.

-- Each setup with what runs on it.
CREATE VIEW group_summary AS
SELECT g.run_id, g.line_id, g.sequence, g.group_id,
       (SELECT count(*) FROM assignment a WHERE a.run_id = g.run_id AND a.group_id = g.group_id) AS passes,
       (SELECT count(*) FROM feeder f WHERE f.run_id = g.run_id AND f.group_id = g.group_id) AS feeders,
       (SELECT count(*) FROM feeder f WHERE f.run_id = g.run_id AND f.group_id = g.group_id AND NOT f.kept)
           AS feeder_changes,
       g.setup_time / 3600 AS setup_hours,
       (SELECT total(a.quantity * a.cycle_time) FROM assignment a
        WHERE a.run_id = g.run_id AND a.group_id = g.group_id) / 3600 AS processing_hours
FROM card_group g;

-- Each line's hours, idle lines included.
CREATE VIEW line_utilisation AS
SELECT run_id, line_id, line_description, cards, setups, feeder_changes, setup_hours, processing_hours,
       setup_hours + processing_hours AS total_hours,
       capacity_hours,
       100 * (setup_hours + processing_hours) / capacity_hours AS utilisation_percent,
       excess_time / 3600 AS excess_hours
FROM (
    SELECT l.*,
           (SELECT count(DISTINCT card_id) FROM assignment a WHERE a.run_id = l.run_id AND a.line_id = l.line_id)
               AS cards,
           (SELECT count(*) FROM card_group g WHERE g.run_id = l.run_id AND g.line_id = l.line_id) AS setups,
           (SELECT coalesce(sum(feeder_changes), 0) FROM group_summary g
            WHERE g.run_id = l.run_id AND g.line_id = l.line_id) AS feeder_changes,
           (SELECT total(setup_hours) FROM group_summary g WHERE g.run_id = l.run_id AND g.line_id = l.line_id)
               AS setup_hours,
           (SELECT total(processing_hours) FROM group_summary g WHERE g.run_id = l.run_id AND g.line_id = l.line_id)
               AS processing_hours
    FROM run_line l
);

-- Where each feeder is used: one row for each pass that picks from it.
CREATE VIEW placement_detail AS
SELECT a.run_id, a.line_id, a.group_id, y.machine_id, y.component_id, a.card_id, a.side AS pass, y.side,
       y.placements, a.quantity, y.placements * a.quantity AS pieces
FROM assignment a
JOIN allocation y ON y.run_id = a.run_id AND y.card_id = a.card_id AND instr(a.side, y.side);

-- Each run's headline figures. The gap is the most that a better plan could save.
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
       -- Against tearing every setup down, which would mount each feeder that a group uses.
       CASE WHEN r.strategy = 'sequence' THEN
           (SELECT count(*) FROM (SELECT DISTINCT group_id, machine_id, component_id FROM placement_detail p
                                  WHERE p.run_id = r.run_id))
           - (SELECT count(*) FROM feeder f WHERE f.run_id = r.run_id AND NOT f.kept)
       END AS feeder_changes_saved,
       r.solve_time AS solve_seconds,
       r.ending,
       json_extract(r.scenario, '$.description') AS what_if
FROM run r;

-- Each pass with its line and family.
CREATE VIEW card_plan AS
SELECT a.run_id, a.line_id, g.sequence, a.group_id, a.card_id, a.side, c.card_description, a.quantity,
       a.cycle_time AS cycle_seconds,
       a.quantity * a.cycle_time / 3600 AS processing_hours
FROM assignment a
JOIN card_group g ON g.run_id = a.run_id AND g.group_id = a.group_id
LEFT JOIN run_card c ON c.run_id = a.run_id AND c.card_id = a.card_id;

-- What each machine does for one card of each pass. The busiest sets the cycle time.
CREATE VIEW machine_workload AS
SELECT run_id, line_id, group_id, card_id, side, machine_id, position, machine_type, placements, busy_seconds,
       cycle_seconds,
       100 * busy_seconds / cycle_seconds AS busy_percent,
       busy_seconds >= cycle_seconds * (1 - 1e-9) AS bottleneck
FROM (
    SELECT a.run_id, a.line_id, a.group_id, a.card_id, a.side, m.machine_id, m.position, m.machine_type,
           a.cycle_time AS cycle_seconds,
           (SELECT coalesce(sum(y.placements), 0) FROM allocation y
            WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND instr(a.side, y.side)
              AND y.machine_id = m.machine_id) AS placements,
           m.card_load_time + (SELECT total(y.placements * y.time_to_place) FROM allocation y
                               WHERE y.run_id = a.run_id AND y.card_id = a.card_id AND instr(a.side, y.side)
                                 AND y.machine_id = m.machine_id) AS busy_seconds
    FROM assignment a
    JOIN run_machine m ON m.run_id = a.run_id AND m.line_id = a.line_id
);

-- The order of work, in hours from when the line starts: each setup, then its passes, backs first.
CREATE VIEW work_order AS
SELECT run_id, line_id, sequence, group_id, activity, card_id, side, quantity,
       row_number() OVER turn AS step,
       total(hours) OVER (turn ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS start_hours,
       total(hours) OVER (turn ROWS UNBOUNDED PRECEDING) AS end_hours
FROM (
    SELECT run_id, line_id, sequence, group_id, 'setup' AS activity, NULL AS card_id, NULL AS side, NULL AS quantity,
           setup_time / 3600 AS hours
    FROM card_group
    UNION ALL
    SELECT run_id, line_id, sequence, group_id, 'build', card_id, side, quantity, processing_hours FROM card_plan
)
WINDOW turn AS (PARTITION BY run_id, line_id ORDER BY sequence, activity DESC, side <> 'B', card_id);
