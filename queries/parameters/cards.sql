-- The cards to plan, with their quantity q: those that are in demand and have something for a machine to place.
SELECT card_id, production_qty, two_pass, card_description
FROM card
WHERE production_qty > 0
  AND EXISTS (
      SELECT 1
      FROM component_card AS bom
      JOIN component USING (component_id)
      WHERE bom.card_id = card.card_id AND component_qty > 0 AND NOT placed_by_hand
  )
ORDER BY card_id;
