-- Numbers that are text, missing, fractional where they count things, or out of range.
-- The ranges here are the limits that docs/limits.md states.
-- The + stops SQLite from converting every value to the type of the first column.
WITH cell ("table", key, "column", value, whole, least, most, optional) AS (
              SELECT 'line', line_id, 'capacity_hours', +capacity_hours, 0, 0, 1000000000, 1 FROM line
    UNION ALL SELECT 'line', line_id, 'flipper_after', flipper_after, 1, 1, 1000000, 1 FROM line
    UNION ALL SELECT 'line', line_id, 'changeover_time', changeover_time, 0, 0, 1000000, 0 FROM line
    UNION ALL SELECT 'line', line_id, 'card_change_time', card_change_time, 0, 0, 1000000, 0 FROM line
    UNION ALL SELECT 'line', line_id, 'efficiency', efficiency, 0, 0.01, 2, 0 FROM line
    UNION ALL SELECT 'line', line_id, 'offline_crew', offline_crew, 1, 1, 1000, 1 FROM line
    UNION ALL SELECT 'line', line_id, 'class_change_time', class_change_time, 0, 0, 1000000, 0 FROM line
    UNION ALL SELECT 'line', line_id, 'max_lot', max_lot, 1, 1, 1000000000, 1 FROM line
    UNION ALL SELECT 'line_state', line_id, 'step', step, 1, 1, 100, 0 FROM line_state
    UNION ALL SELECT 'machine', machine_id, 'position', position, 1, 1, 1000000, 0 FROM machine
    UNION ALL SELECT 'machine', machine_id, 'total_slots', total_slots, 1, 0, 1000000, 0 FROM machine
    UNION ALL SELECT 'machine', machine_id, 'card_load_time', card_load_time, 0, 0, 1000000, 0 FROM machine
    UNION ALL SELECT 'machine', machine_id, 'time_to_change_feeder', time_to_change_feeder, 0, 0, 1000000, 0
              FROM machine
    UNION ALL SELECT 'card', card_id, 'production_qty', production_qty, 1, 0, 1000000000, 0 FROM card
    UNION ALL SELECT 'card', card_id, 'boards_per_panel', boards_per_panel, 1, 1, 10000, 0 FROM card
    UNION ALL SELECT 'card', card_id, 'lead_hours', lead_hours, 0, 0, 10000, 0 FROM card
    UNION ALL SELECT 'card', card_id, 'min_lot', min_lot, 1, 1, 1000000000, 1 FROM card
    UNION ALL SELECT 'card_pace', printf('%s, %s', card_id, line_id), 'time_factor', time_factor, 0, 0.01, 100, 0
              FROM card_pace
    UNION ALL SELECT 'component', component_id, 'attrition', attrition, 0, 0, 1, 0 FROM component
    UNION ALL SELECT 'delivery', printf('%s, %s%s', component_id, arrives_at, ', ' || reference),
                     'delivery_qty', delivery_qty, 1, 0, 1000000000000, 0 FROM delivery
    UNION ALL SELECT 'component', component_id, 'stock_qty', stock_qty, 1, -1000000000000, 1000000000000, 1
              FROM component
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'order_qty', order_qty, 1, 0, 1000000000, 0
              FROM card_order
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'done_front', done_front, 1, 0, 1000000000, 0
              FROM card_order
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'done_back', done_back, 1, 0, 1000000000, 0
              FROM card_order
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'priority', priority, 0, 0, 1000000, 0
              FROM card_order
    UNION ALL SELECT 'step_done', printf('%s, %s, %s, %s', order_id, card_id, side, step),
                     'step', step, 1, 1, 100, 0 FROM step_done
    UNION ALL SELECT 'step_done', printf('%s, %s, %s, %s', order_id, card_id, side, step),
                     'done_qty', done_qty, 1, 0, 1000000000, 0 FROM step_done
    UNION ALL SELECT 'shift', printf('%s, %s, %s', coalesce(line_id, 'every line'), weekday, starts),
                     'weekday', weekday, 1, 1, 7, 0 FROM shift
    UNION ALL SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side),
                     'component_qty', component_qty, 1, 0, 100000, 0 FROM component_card
    UNION ALL SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side),
                     'step', step, 1, 1, 100, 0 FROM component_card WHERE step IS NOT 1
    UNION ALL SELECT 'placement_rule', printf('%s, %s', machine_type, component_size),
                     'slots_used', slots_used, 1, 1, 10000, 0 FROM placement_rule
    UNION ALL SELECT 'placement_rule', printf('%s, %s', machine_type, component_size),
                     'time_to_place', time_to_place, 0, 0, 10000, 0 FROM placement_rule
    UNION ALL SELECT 'component_mach', printf('%s, %s', component_id, machine_id),
                     'slots_used', slots_used, 1, feasible_placement IS NOT 0, 10000, 1 FROM component_mach
    UNION ALL SELECT 'component_mach', printf('%s, %s', component_id, machine_id),
                     'time_to_place', time_to_place, 0, 0, 10000, 1 FROM component_mach
    UNION ALL SELECT 'component_mach', printf('%s, %s', component_id, machine_id),
                     'time_to_change_feeder', time_to_change_feeder, 0, 0, 1000000, 1 FROM component_mach
)
SELECT "table", key, "column", value,
       CASE WHEN value IS NULL THEN 'is missing'
            WHEN value = '' THEN 'is not a number, nor NULL'
            WHEN typeof(value) NOT IN ('integer', 'real') THEN 'is not a number'
            WHEN value < least THEN 'is too small'
            WHEN value > most THEN 'is too large'
            ELSE 'is not a whole number'
       END AS problem,
       CASE "column"
           WHEN 'efficiency' THEN 'Give a share from 0.01 to 2, such as 0.85 for 85 %.'
           WHEN 'attrition' THEN 'Give a share from 0 to 1, such as 0.02 for 2 %.'
           WHEN 'time_factor' THEN 'Give a factor from 0.01 to 100, such as 1.2 for 20 % longer.'
           WHEN 'min_lot' THEN 'Give a whole number of boards, or leave it empty for orders that are never split.'
           WHEN 'max_lot' THEN 'Give a whole number of boards, or leave it empty for no limit.'
           WHEN 'weekday' THEN 'Give a whole number from 1 for Monday to 7 for Sunday.'
           WHEN 'offline_crew' THEN 'Give from 1 to 1,000 people, or leave it empty for no spare trolleys.'
           WHEN 'stock_qty' THEN 'Give a whole number of pieces, or leave it empty where it is not known.'
           ELSE printf('Give a %snumber from %,d to %,d%s.', iif(whole, 'whole ', ''), least, most,
                       iif(optional, ', or leave it empty', ''))
       END AS remedy
FROM cell
WHERE CASE typeof(value)
          WHEN 'null' THEN NOT optional
          WHEN 'integer' THEN value NOT BETWEEN least AND most
          WHEN 'real' THEN value NOT BETWEEN least AND most OR (whole AND value <> round(value))
          ELSE 1
      END;
