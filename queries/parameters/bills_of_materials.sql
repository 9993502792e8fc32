-- The placements d of each component on each side of every card in demand.
SELECT card_id, side, component_id, component_qty, placed_by_hand, component_card.step
FROM component_card
JOIN component USING (component_id)
WHERE card_id IN (SELECT card_id FROM open_order) AND component_qty > 0
ORDER BY card_id, component_id, side;
