-- The designators of a :card by what became of them, and the placements that have a side from a file.
WITH part AS (
    SELECT component_id, bom.side, component_qty AS qty, NOT placed_by_hand AS is_placed, component_size
    FROM component_card AS bom
    JOIN component USING (component_id)
    WHERE bom.card_id = :card
)
SELECT coalesce(sum(qty * is_placed), 0) AS placed,
       coalesce(sum(qty * is_placed * (side = 'F')), 0) AS front,
       coalesce(sum(qty * is_placed * (side = 'B')), 0) AS back,
       coalesce(sum(qty * is_placed * (component_size = 'OTHER')), 0) AS unknown,
       coalesce(sum(qty * NOT is_placed), 0) AS by_hand,
       count(DISTINCT component_id) AS components,
       (SELECT coalesce(sum(part_qty), 0) FROM left_out_part WHERE card_id = :card AND reason = 'not fitted') AS not_fitted,
       (SELECT coalesce(sum(part_qty), 0) FROM left_out_part WHERE card_id = :card AND reason = 'no part') AS not_a_part,
       (SELECT count(*) FROM component_designator
        WHERE card_id = :card AND side_is_known AND component_id IN (SELECT component_id FROM part WHERE is_placed)
       ) AS known_sides
FROM part
