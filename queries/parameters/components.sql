-- The components that machines place on the cards in demand, each with the profile that placings.sql describes.
-- A component that has rows in component_mach is a profile of its own; the others share their package class's.
SELECT component_id,
       CASE WHEN component_id IN (SELECT component_id FROM component_mach) THEN 'component ' || component_id
            ELSE 'class ' || component_size
       END AS profile,
       component_size,
       component_description
FROM component
WHERE NOT placed_by_hand
  AND component_id IN (
      SELECT component_id FROM card JOIN component_card USING (card_id) WHERE production_qty > 0 AND component_qty > 0
  )
ORDER BY component_id;
