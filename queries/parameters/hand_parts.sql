-- The components that are placed by hand on the cards in demand. They take no part in the model; reports kit them.
SELECT component_id, component_size, component_description, stock_qty, attrition
FROM component
WHERE placed_by_hand AND component_id IN (
    SELECT component_id FROM component_card WHERE card_id IN (SELECT card_id FROM open_order) AND component_qty > 0
)
ORDER BY component_id;
