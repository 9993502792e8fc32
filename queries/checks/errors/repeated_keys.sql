-- Rows that share a key. Only a tool that replaced a table, and lost its primary key, can write them.
WITH repeated ("table", key, copies) AS (
              SELECT 'line', line_id, count(*) FROM line GROUP BY line_id HAVING count(line_id) > 1
    UNION ALL SELECT 'machine', machine_id, count(*) FROM machine GROUP BY machine_id HAVING count(machine_id) > 1
    UNION ALL SELECT 'card', card_id, count(*) FROM card GROUP BY card_id HAVING count(card_id) > 1
    UNION ALL SELECT 'component', component_id, count(*) FROM component GROUP BY component_id HAVING count(component_id) > 1
    UNION ALL SELECT 'card_line', printf('%s, %s', card_id, line_id), count(*)
              FROM card_line GROUP BY card_id, line_id HAVING count(*) > 1
    UNION ALL SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side), count(*)
              FROM component_card GROUP BY card_id, component_id, side HAVING count(*) > 1
    UNION ALL SELECT 'placement_rule', printf('%s, %s', machine_type, component_size), count(*)
              FROM placement_rule GROUP BY machine_type, component_size HAVING count(*) > 1
    UNION ALL SELECT 'component_mach', printf('%s, %s', component_id, machine_id), count(*)
              FROM component_mach GROUP BY component_id, machine_id HAVING count(*) > 1
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), count(*)
              FROM card_order GROUP BY order_id, card_id HAVING count(*) > 1
    UNION ALL SELECT 'mounted_feeder', printf('%s, %s', machine_id, component_id), count(*)
              FROM mounted_feeder GROUP BY machine_id, component_id HAVING count(*) > 1
    UNION ALL SELECT 'step_done', printf('%s, %s, %s, %s', order_id, card_id, side, step), count(*)
              FROM step_done GROUP BY order_id, card_id, side, step HAVING count(*) > 1
    UNION ALL SELECT 'line_state', line_id, count(*) FROM line_state GROUP BY line_id HAVING count(line_id) > 1
    UNION ALL SELECT 'card_pace', printf('%s, %s', card_id, line_id), count(*)
              FROM card_pace GROUP BY card_id, line_id HAVING count(*) > 1
)
SELECT "table", key, NULL AS "column", NULL AS value, printf('it is listed %d times', copies) AS problem,
       'Keep one of the rows.' AS remedy
FROM repeated;
