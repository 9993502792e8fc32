-- The pairs with b = 1: the lines that each card in demand may run on.
-- A card that has any row with 1 in card_line may run only on those lines; otherwise on every line without a 0.
SELECT card.card_id, line.line_id
FROM card
CROSS JOIN line
LEFT JOIN card_line AS stated ON stated.card_id = card.card_id AND stated.line_id = line.line_id
WHERE card.card_id IN (SELECT card_id FROM open_order)
  AND coalesce(
      stated.feasible_assignment,
      NOT EXISTS (SELECT 1 FROM card_line AS pin WHERE pin.card_id = card.card_id AND pin.feasible_assignment)
  )
ORDER BY card.card_id, line.line_id;
