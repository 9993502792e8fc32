-- Flags other than 0 and 1, and sides other than F and B.
-- The + stops SQLite from converting every value to the type of the first column.
WITH flag ("table", key, "column", value) AS (
              SELECT 'card', card_id, 'two_pass', +two_pass FROM card
    UNION ALL SELECT 'card_line', printf('%s, %s', card_id, line_id), 'feasible_assignment', feasible_assignment
              FROM card_line
    UNION ALL SELECT 'component', component_id, 'placed_by_hand', placed_by_hand FROM component
    UNION ALL SELECT 'component_mach', printf('%s, %s', component_id, machine_id), 'feasible_placement',
                     feasible_placement FROM component_mach
    UNION ALL SELECT 'line', line_id, 'starts_prepared', starts_prepared FROM line
    UNION ALL SELECT 'mounted_feeder', printf('%s, %s', machine_id, component_id), 'fixed', fixed FROM mounted_feeder
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'on_hold', on_hold FROM card_order
)
SELECT "table", key, "column", value, 'is neither 0 nor 1' AS problem, 'Give 1 for yes or 0 for no.' AS remedy
FROM flag
WHERE typeof(value) NOT IN ('integer', 'real') OR value NOT IN (0, 1)

UNION ALL

SELECT 'component_card', printf('%s, %s, %s', card_id, component_id, side), 'side', side, 'is not a side',
       'Give F for the front or B for the back.'
FROM component_card
WHERE side IS NULL OR side NOT IN ('F', 'B')

UNION ALL

SELECT 'step_done', printf('%s, %s, %s, %s', order_id, card_id, side, step), 'side', side, 'is not a side',
       'Give F for the front or B for the back.'
FROM step_done
WHERE side IS NULL OR side NOT IN ('F', 'B')

UNION ALL

SELECT 'line_state', line_id, 'side', side, 'is not a side',
       'Give F for the front, B for the back, FB for both in one pass, or leave it empty.'
FROM line_state
WHERE side NOT IN ('F', 'B', 'FB');
