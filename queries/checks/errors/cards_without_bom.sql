-- Cards in demand that have no parts at all.
SELECT iif(order_id = '', 'card', 'card_order') AS "table",
       iif(order_id = '', card_id, printf('%s, %s', order_id, card_id)) AS key,
       iif(order_id = '', 'production_qty', 'order_qty') AS "column", order_qty AS value,
       'asks for a card that has no bill of materials' AS problem,
       'Read its BOM with `lineassign import-bom`, set the quantity to 0, or plan the rest with `--leave-out`.' AS remedy
FROM open_order
WHERE card_id IN (SELECT card_id FROM card)
  AND NOT EXISTS (SELECT 1 FROM component_card AS bom WHERE bom.card_id = open_order.card_id AND component_qty IS NOT 0);
