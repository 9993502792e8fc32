-- Cards in demand that have no parts at all.
SELECT 'card' AS "table", card_id AS key, 'production_qty' AS "column", production_qty AS value,
       'asks for a card that has no bill of materials' AS problem,
       'Add its parts to component_card, for example with import-bom, or set the quantity to 0.' AS remedy
FROM card
WHERE production_qty > 0
  AND NOT EXISTS (SELECT 1 FROM component_card AS bom WHERE bom.card_id = card.card_id AND component_qty IS NOT 0);
