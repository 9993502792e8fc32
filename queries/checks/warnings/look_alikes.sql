-- Identifiers that differ only in case or in spaces at their ends. They count as two, which is rarely meant.
WITH name ("table", key, "column", thing, id, scope) AS (
              SELECT 'line', line_id, 'line_id', 'line', line_id, NULL FROM line
    UNION ALL SELECT 'machine', machine_id, 'machine_id', 'machine', machine_id, NULL FROM machine
    UNION ALL SELECT 'card', card_id, 'card_id', 'card', card_id, NULL FROM card
    UNION ALL SELECT 'card', card_id, 'setup_class', 'class', setup_class, NULL FROM card WHERE setup_class IS NOT NULL
    UNION ALL SELECT 'component', component_id, 'component_id', 'component', component_id, NULL FROM component
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'order_id', 'order', order_id, card_id
              FROM card_order
),
alike AS (
    SELECT "column", scope, min(id) AS first, max(id) AS id
    FROM name
    GROUP BY "column", scope, lower(trim(id))
    HAVING min(id) <> max(id)
)
SELECT "table", min(key) AS key, "column", id AS value,
       printf('differs from %Q only in case or spaces, and counts as another %s', first, thing) AS problem,
       'If they are the same, use one spelling.' AS remedy
FROM alike
JOIN name USING ("column", id)
WHERE name.scope IS alike.scope
GROUP BY "column", id, name.scope;
