-- The cards to plan, with their quantity q: those that are in demand and have something for a machine to place.
SELECT card_id, sum(order_qty) AS quantity, two_pass, card_description, boards_per_panel, setup_class,
       lead_hours * 3600 AS lead_time, min_lot
FROM open_order
JOIN card USING (card_id)
WHERE EXISTS (
    SELECT 1
    FROM component_card AS bom
    JOIN component USING (component_id)
    WHERE bom.card_id = card.card_id AND component_qty > 0 AND NOT placed_by_hand
)
GROUP BY card_id
ORDER BY card_id;
