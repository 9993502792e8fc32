-- Where each part is used: the card, the line, the setup and the machine, which is empty for hand work.
WITH uses AS (
    SELECT run_id, component_id, card_id, side, line_id, group_id, machine_id, placements, pieces, order_id, lot, step
    FROM placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    UNION ALL
    SELECT run_id, component_id, card_id, side, line_id, group_id, NULL, placements, pieces, order_id, lot, step
    FROM hand_placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
)
SELECT component_id, c.component_description, card_id, side, line_id, group_id, machine_id, placements, pieces, order_id,
       lot, step
FROM uses
LEFT JOIN run_component c USING (run_id, component_id)
ORDER BY component_id, card_id, order_id, lot, side, machine_id;
