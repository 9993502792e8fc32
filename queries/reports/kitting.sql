-- The parts to kit for each line and setup, those placed by hand included. No allowance is made for scrap.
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
       count(DISTINCT machine_id) AS feeders, sum(pieces) AS pieces
FROM needs
JOIN card_group g USING (run_id, group_id)
LEFT JOIN run_component c USING (run_id, component_id)
GROUP BY group_id, component_id
ORDER BY group_id, placed_by DESC, component_id;
