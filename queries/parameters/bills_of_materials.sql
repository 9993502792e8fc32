-- The placements d of each component on each side of every card in demand.
SELECT card_id, side, component_id, component_qty, placed_by_hand
FROM card
JOIN component_card USING (card_id)
JOIN component USING (component_id)
WHERE production_qty > 0 AND component_qty > 0
ORDER BY card_id, component_id, side;
