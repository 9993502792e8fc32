-- The components that machines place on the cards in demand, and those that are mounted, each with the profile that
-- placings.sql describes. A component that has rows in component_mach is a profile of its own; the others share their
-- package class's.
SELECT component_id,
       CASE WHEN component_id IN (SELECT component_id FROM component_mach) THEN 'component ' || component_id
            ELSE 'class ' || component_size
       END AS profile,
       component_size,
       component_description,
       stock_qty,
       attrition
FROM component
WHERE component_id IN (SELECT component_id FROM mounted_feeder)
   OR NOT placed_by_hand AND component_id IN (
      SELECT component_id FROM component_card WHERE card_id IN (SELECT card_id FROM open_order) AND component_qty > 0
   )
ORDER BY component_id;
