-- The open orders whose card has no parts at all. They are errors, unless the run may leave orders out.
SELECT order_id, card_id
FROM open_order
WHERE NOT EXISTS (SELECT 1 FROM component_card AS bom WHERE bom.card_id = open_order.card_id AND component_qty > 0)
ORDER BY card_id, order_id;
