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
    UNION ALL SELECT 'card_order', rowid, 'customer', customer, 1 FROM card_order
    UNION ALL SELECT 'card_order', rowid, 'note', note, 1 FROM card_order
    UNION ALL SELECT 'delivery', rowid, 'reference', reference, 1 FROM delivery
    UNION ALL SELECT 'extra_shift', rowid, 'reason', reason, 1 FROM extra_shift
    UNION ALL SELECT 'downtime', rowid, 'reason', reason, 1 FROM downtime
    UNION ALL SELECT 'component', rowid, 'component_id', component_id, 0 FROM component
    UNION ALL SELECT 'component', rowid, 'component_description', component_description, 1 FROM component
    UNION ALL SELECT 'component', rowid, 'component_size', component_size, 1 FROM component
    UNION ALL SELECT 'placement_rule', rowid, 'machine_type', machine_type, 0 FROM placement_rule
    UNION ALL SELECT 'placement_rule', rowid, 'component_size', component_size, 0 FROM placement_rule
),
class ("table", key, "column", value, without) AS (
              SELECT 'card', card_id, 'setup_class', setup_class, 'for a card that goes with any' FROM card
    UNION ALL SELECT 'line', line_id, 'only_class', only_class, 'for a line that builds any' FROM line
    UNION ALL SELECT 'line_state', line_id, 'setup_class', setup_class, 'where it is not known' FROM line_state
)
SELECT "table", 'row ' || row_number AS key, "column", value,
       iif(typeof(value) IN ('text', 'null'), 'is blank', 'is not text') AS problem,
       'Type it in as text, or delete the row.' AS remedy
FROM cell
WHERE iif(optional, typeof(value) = 'blob', typeof(value) <> 'text' OR trim(value) = '')

UNION ALL

-- A blank class would count as one that differs from every other.
SELECT "table", key, "column", value, iif(typeof(value) = 'text', 'is blank', 'is not text'),
       printf('Name the class, or leave it empty (NULL) %s.', without)
FROM class
WHERE typeof(value) = 'blob' OR trim(value) = '';
