-- The setup sheets: each machine's feeders and the placements per card; changeover sheets under `sequence`.
-- Other strategies tear every setup down, so their sheets only add.
WITH this AS (
    SELECT run_id, strategy FROM run WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
uses AS MATERIALIZED (
    SELECT group_id, machine_id, component_id, group_concat(use, ', ') AS placements_per_card
    FROM (
        SELECT group_id, machine_id, component_id, card_id || ' (' || side || ') x ' || placements AS use
        FROM placement_detail
        WHERE run_id = (SELECT run_id FROM this)
        ORDER BY group_id, machine_id, component_id, card_id, side
    )
    GROUP BY group_id, machine_id, component_id
),
actions AS (
    SELECT f.run_id, f.group_id, f.machine_id, f.component_id, f.slots_used, iif(f.kept, 'keep', 'add') AS action
    FROM this JOIN feeder f USING (run_id)
    UNION ALL
    SELECT f.run_id, next.group_id, f.machine_id, f.component_id, f.slots_used, 'remove'
    FROM this
    JOIN card_group g USING (run_id)
    JOIN card_group next ON next.run_id = g.run_id AND next.line_id = g.line_id AND next.sequence = g.sequence + 1
    JOIN feeder f ON f.run_id = g.run_id AND f.group_id = g.group_id
    WHERE this.strategy = 'sequence' AND NOT EXISTS (
        SELECT 1 FROM feeder n
        WHERE n.run_id = f.run_id AND n.group_id = next.group_id
          AND n.machine_id = f.machine_id AND n.component_id = f.component_id
    )
)
SELECT g.line_id, g.sequence, a.group_id, a.machine_id, a.action, a.component_id, c.component_description,
       c.component_size, a.slots_used, uses.placements_per_card
FROM actions a
JOIN card_group g USING (run_id, group_id)
JOIN run_machine m USING (run_id, machine_id)
LEFT JOIN run_component c USING (run_id, component_id)
LEFT JOIN uses USING (group_id, machine_id, component_id)
ORDER BY a.group_id, m.position, a.action DESC, a.component_id;
