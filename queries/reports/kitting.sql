-- The parts to kit for each line and setup, those placed by hand included.
-- `pieces` are placed, and pieces_to_pick has the part's attrition too. delivery_at is the last delivery of the part
-- for which a pass of the setup waits.
WITH needs AS (
    SELECT run_id, group_id, component_id, machine_id, pieces, 'machine' AS placed_by
    FROM placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    UNION ALL
    SELECT run_id, group_id, component_id, NULL, pieces, 'hand'
    FROM hand_placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
)
SELECT g.line_id, g.sequence, group_id, component_id, c.component_description, c.component_size, placed_by,
       count(DISTINCT machine_id) AS feeders, sum(pieces) AS pieces,
       CAST(sum(pieces) * (1 + coalesce(c.attrition, 0)) + 0.9999 AS INTEGER) AS pieces_to_pick,
       (SELECT strftime('%Y-%m-%d %H:%M', r.starts_at, round(max(a.kit_time)) || ' seconds')
        FROM assignment a
        JOIN run r USING (run_id)
        WHERE (a.run_id, a.group_id, a.kit_component_id) = (g.run_id, g.group_id, needs.component_id)) AS delivery_at
FROM needs
JOIN card_group g USING (run_id, group_id)
LEFT JOIN run_component c USING (run_id, component_id)
GROUP BY group_id, component_id
ORDER BY group_id, placed_by DESC, component_id;
