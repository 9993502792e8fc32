-- Panels with more placements of one part than the limit for a board.
SELECT 'card' AS "table", card_id AS key, 'boards_per_panel' AS "column", boards_per_panel AS value,
       printf('gives a panel %,d placements of %s, and the limit is 100,000',
              max(component_qty) * boards_per_panel, component_id) AS problem,
       'Check it, and that the bill of materials is that of one board.' AS remedy
FROM card
JOIN component_card USING (card_id)
WHERE boards_per_panel BETWEEN 2 AND 10000 AND component_qty <= 100000 AND component_qty * boards_per_panel > 100000
GROUP BY card_id;
