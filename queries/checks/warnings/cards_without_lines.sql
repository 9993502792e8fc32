-- Cards in demand that are barred from every line. The inputs are well formed, but no plan can exist.
SELECT 'card_line' AS "table", card_id AS key, NULL AS "column", NULL AS value,
       'the card is barred from every line, so no plan exists' AS problem,
       'Set `feasible_assignment` to 1 for a line that can build it.' AS remedy
FROM card_line
JOIN line USING (line_id)
WHERE card_id IN (SELECT card_id FROM open_order) AND feasible_assignment = 0
GROUP BY card_id
HAVING count(*) = (SELECT count(*) FROM line);
