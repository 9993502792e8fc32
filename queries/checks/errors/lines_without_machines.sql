-- Lines that have no machine, and a plant that has demand but no line.
SELECT 'line' AS "table", line_id AS key, NULL AS "column", NULL AS value, 'it has no machines' AS problem,
       'Add them to the table `table:machine`, or delete the line.' AS remedy
FROM line
WHERE NOT EXISTS (SELECT 1 FROM machine WHERE machine.line_id = line.line_id)

UNION ALL

SELECT 'line', NULL, NULL, NULL, 'the table is empty, so nothing can build the cards',
       'Import your lines, machines and placement rules. You can start from `lineassign template`.'
WHERE NOT EXISTS (SELECT 1 FROM line) AND EXISTS (SELECT 1 FROM open_order);
