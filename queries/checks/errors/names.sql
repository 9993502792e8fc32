-- Identifiers that are blank or not text, and descriptions that are binary data.
-- The + stops SQLite from converting every value to the type of the first column.
WITH cell ("table", row_number, "column", value, optional) AS (
              SELECT 'line', rowid, 'line_id', +line_id, 0 FROM line
    UNION ALL SELECT 'line', rowid, 'line_description', line_description, 1 FROM line
    UNION ALL SELECT 'machine', rowid, 'machine_id', machine_id, 0 FROM machine
    UNION ALL SELECT 'machine', rowid, 'machine_description', machine_description, 1 FROM machine
    UNION ALL SELECT 'machine', rowid, 'machine_type', machine_type, 1 FROM machine
    UNION ALL SELECT 'card', rowid, 'card_id', card_id, 0 FROM card
    UNION ALL SELECT 'card', rowid, 'card_description', card_description, 1 FROM card
    UNION ALL SELECT 'card_order', rowid, 'order_id', order_id, 0 FROM card_order
    UNION ALL SELECT 'downtime', rowid, 'reason', reason, 1 FROM downtime
    UNION ALL SELECT 'component', rowid, 'component_id', component_id, 0 FROM component
    UNION ALL SELECT 'component', rowid, 'component_description', component_description, 1 FROM component
    UNION ALL SELECT 'component', rowid, 'component_size', component_size, 1 FROM component
    UNION ALL SELECT 'placement_rule', rowid, 'machine_type', machine_type, 0 FROM placement_rule
    UNION ALL SELECT 'placement_rule', rowid, 'component_size', component_size, 0 FROM placement_rule
)
SELECT "table", 'row ' || row_number AS key, "column", value,
       iif(typeof(value) IN ('text', 'null'), 'is blank', 'is not text') AS problem,
       'Type it in as text, or delete the row.' AS remedy
FROM cell
WHERE iif(optional, typeof(value) = 'blob', typeof(value) <> 'text' OR trim(value) = '')

UNION ALL

-- A blank class would keep the card apart from every card that has one.
SELECT 'card', card_id, 'setup_class', setup_class, iif(typeof(setup_class) = 'text', 'is blank', 'is not text'),
       'Name the class, or leave it empty (NULL) for a card that goes with any.'
FROM card
WHERE typeof(setup_class) = 'blob' OR trim(setup_class) = '';
