-- Cards whose least lot is too large for every line.
SELECT 'card' AS "table", card_id AS key, 'min_lot' AS "column", min_lot AS value,
       printf('is more than the largest lot that any line takes, %,d boards, so no order can be split', largest_lot)
           AS problem,
       'Make it smaller, or give a line a larger `max_lot`.' AS remedy
FROM card, (SELECT max(max_lot) AS largest_lot FROM line)
WHERE NOT EXISTS (SELECT 1 FROM line WHERE max_lot IS NULL) AND typeof(min_lot) = 'integer'
  AND (min_lot - 1) / boards_per_panel > (largest_lot - 1) / boards_per_panel;  -- both count in whole panels
