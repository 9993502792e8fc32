-- Identifiers that differ only in case or in spaces at their ends. They count as two, which is rarely meant.
WITH name ("table", id) AS (
              SELECT 'line', line_id FROM line
    UNION ALL SELECT 'machine', machine_id FROM machine
    UNION ALL SELECT 'card', card_id FROM card
    UNION ALL SELECT 'component', component_id FROM component
)
SELECT "table", max(id) AS key, "table" || '_id' AS "column", max(id) AS value,
       printf('differs from %Q only in case or spaces, and counts as another %s', min(id), "table") AS problem,
       'If they are the same, use one spelling.' AS remedy
FROM name
GROUP BY "table", lower(trim(id))
HAVING min(id) <> max(id);
