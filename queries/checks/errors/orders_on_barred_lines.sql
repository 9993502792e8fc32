-- Unfinished orders that are held to a line on which their card may not run.
SELECT 'card_order' AS "table", printf('%s, %s', order_id, card_id) AS key, 'line_id' AS "column", line_id AS value,
       'holds the order to a line on which its card is not allowed' AS problem,
       'Give another line, leave it empty, or allow the card on that line.' AS remedy
FROM open_order AS held
WHERE line_id IN (SELECT line_id FROM line)
  AND NOT coalesce(
      (SELECT feasible_assignment FROM card_line WHERE card_id = held.card_id AND line_id = held.line_id),
      NOT EXISTS (SELECT 1 FROM card_line WHERE card_id = held.card_id AND feasible_assignment)
  );
