-- Where each part is used: the card, the line, the setup and the machine, which is empty for hand work.
WITH uses AS (
    SELECT run_id, component_id, card_id, side, line_id, group_id, machine_id, placements, pieces
    FROM placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    UNION ALL
    SELECT run_id, component_id, card_id, h.side, line_id, max(group_id), NULL, component_qty, component_qty * quantity
    FROM run_hand_part h
    JOIN assignment USING (run_id, card_id)
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    GROUP BY card_id, h.side, component_id
)
SELECT component_id, c.component_description, card_id, side, line_id, group_id, machine_id, placements, pieces
FROM uses
LEFT JOIN run_component c USING (run_id, component_id)
ORDER BY component_id, card_id, side, machine_id;
