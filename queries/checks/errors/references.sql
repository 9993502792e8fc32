-- Rows that name a line, machine, card or component that does not exist.
WITH dangling ("table", key, parent, value) AS (
    SELECT 'machine', machine_id, 'line', line_id
    FROM machine WHERE (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'card_line', printf('%s, %s', card_id, line_id), 'card', card_id
    FROM card_line WHERE (card_id IN (SELECT card_id FROM card)) IS NOT TRUE
    UNION ALL
    SELECT 'card_line', printf('%s, %s', card_id, line_id), 'line', line_id
    FROM card_line WHERE (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side), 'card', card_id
    FROM component_card WHERE (card_id IN (SELECT card_id FROM card)) IS NOT TRUE
    UNION ALL
    SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side), 'component', component_id
    FROM component_card WHERE (component_id IN (SELECT component_id FROM component)) IS NOT TRUE
    UNION ALL
    SELECT 'component_mach', printf('%s, %s', component_id, machine_id), 'component', component_id
    FROM component_mach WHERE (component_id IN (SELECT component_id FROM component)) IS NOT TRUE
    UNION ALL
    SELECT 'component_mach', printf('%s, %s', component_id, machine_id), 'machine', machine_id
    FROM component_mach WHERE (machine_id IN (SELECT machine_id FROM machine)) IS NOT TRUE
    UNION ALL
    SELECT 'card_order', printf('%s, %s', order_id, card_id), 'card', card_id
    FROM card_order WHERE (card_id IN (SELECT card_id FROM card)) IS NOT TRUE
    UNION ALL
    SELECT 'card_order', printf('%s, %s', order_id, card_id), 'line', line_id
    FROM card_order WHERE line_id IS NOT NULL AND (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'shift', printf('%s, %s, %s', coalesce(line_id, 'every line'), weekday, starts), 'line', line_id
    FROM shift WHERE line_id IS NOT NULL AND (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'downtime', printf('%s, %s', coalesce(line_id, 'every line'), starts_at), 'line', line_id
    FROM downtime WHERE line_id IS NOT NULL AND (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'mounted_feeder', printf('%s, %s', machine_id, component_id), 'machine', machine_id
    FROM mounted_feeder WHERE (machine_id IN (SELECT machine_id FROM machine)) IS NOT TRUE
    UNION ALL
    SELECT 'mounted_feeder', printf('%s, %s', machine_id, component_id), 'component', component_id
    FROM mounted_feeder WHERE (component_id IN (SELECT component_id FROM component)) IS NOT TRUE
    UNION ALL
    SELECT 'delivery', printf('%s, %s%s', component_id, arrives_at, ', ' || reference), 'component', component_id
    FROM delivery WHERE (component_id IN (SELECT component_id FROM component)) IS NOT TRUE
    UNION ALL
    SELECT 'extra_shift', printf('%s, %s', coalesce(line_id, 'every line'), starts_at), 'line', line_id
    FROM extra_shift WHERE line_id IS NOT NULL AND (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'line_state', line_id, 'line', line_id
    FROM line_state WHERE (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
    UNION ALL
    SELECT 'line_state', line_id, 'card', card_id
    FROM line_state WHERE card_id IS NOT NULL AND (card_id IN (SELECT card_id FROM card)) IS NOT TRUE
    UNION ALL
    SELECT 'card_pace', printf('%s, %s', card_id, line_id), 'card', card_id
    FROM card_pace WHERE (card_id IN (SELECT card_id FROM card)) IS NOT TRUE
    UNION ALL
    SELECT 'card_pace', printf('%s, %s', card_id, line_id), 'line', line_id
    FROM card_pace WHERE (line_id IN (SELECT line_id FROM line)) IS NOT TRUE
)
SELECT "table", key, parent || '_id' AS "column", value, 'is not in the table ' || parent AS problem,
       printf('Correct it, add that %s, or delete the row.', parent) AS remedy
FROM dangling;
