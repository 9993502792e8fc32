-- Quantities of cards that do not count, as the plant has orders. A 1 is what import-bom gives a new card.
SELECT 'card' AS "table", min(card_id) AS key, 'production_qty' AS "column", production_qty AS value,
       printf('is not used%s, as the orders are the whole demand',
              iif(count(*) > 1, printf(', nor is that of %,d more', count(*) - 1), '')) AS problem,
       'Add an order for what is to be built, and set these quantities to 0.' AS remedy
FROM card
WHERE production_qty > 1 AND EXISTS (SELECT 1 FROM card_order)
GROUP BY NULL;
