-- The setup sheets: each machine's feeders to remove, keep and add, with their pieces and placements.
-- A line's first setup starts from what is mounted. Where a later one starts from the setup before it, which is under
-- `sequence` on a line with no offline crew, it lists what to remove. Elsewhere all but the fixed feeders come off.
WITH this AS (
    SELECT run_id, strategy FROM run WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
uses AS (
    SELECT group_id, machine_id, component_id, group_concat(use, ', ') AS placements_per_card, sum(pieces) AS pieces
    FROM (
        SELECT group_id, machine_id, component_id, sum(pieces) AS pieces,
               card_id || ' (' || side || iif(step > 1, step, '') || ') x ' || placements AS use
        FROM placement_detail
        WHERE run_id = (SELECT run_id FROM this)
        GROUP BY group_id, machine_id, component_id, card_id, side, placements
        ORDER BY group_id, machine_id, component_id, card_id, side
    )
    GROUP BY group_id, machine_id, component_id
),
found AS (
    SELECT run_id, g.group_id, machine_id, f.component_id, f.slots_used
    FROM this
    JOIN run_mounted_feeder f USING (run_id)
    JOIN run_machine USING (run_id, machine_id)
    JOIN card_group g USING (run_id, line_id)
    WHERE g.sequence = 1
    UNION ALL
    SELECT f.run_id, next.group_id, f.machine_id, f.component_id, f.slots_used
    FROM this
    JOIN card_group g USING (run_id)
    JOIN run_line l USING (run_id, line_id)
    JOIN card_group next ON next.run_id = g.run_id AND next.line_id = g.line_id AND next.sequence = g.sequence + 1
    JOIN feeder f ON f.run_id = g.run_id AND f.group_id = g.group_id
    WHERE this.strategy = 'sequence' AND l.offline_crew IS NULL
),
actions AS (
    SELECT run_id, group_id, machine_id, component_id, f.slots_used, iif(f.kept, 'keep', 'add') AS action, f.fixed,
           uses.placements_per_card, coalesce(uses.pieces, 0) AS pieces
    FROM this
    JOIN feeder f USING (run_id)
    LEFT JOIN uses USING (group_id, machine_id, component_id)
    UNION ALL
    SELECT run_id, group_id, machine_id, component_id, found.slots_used, 'remove', 0, NULL, NULL
    FROM found
    LEFT JOIN feeder staged USING (run_id, group_id, machine_id, component_id)
    WHERE staged.kept IS NULL
)
SELECT g.line_id, g.sequence, a.group_id, a.machine_id, a.action, a.component_id, c.component_description,
       c.component_size, a.slots_used, a.placements_per_card, a.fixed, a.pieces
FROM actions a
JOIN card_group g USING (run_id, group_id)
JOIN run_machine m USING (run_id, machine_id)
LEFT JOIN run_component c USING (run_id, component_id)
ORDER BY a.group_id, m.position, a.action DESC, a.fixed DESC, a.component_id;
