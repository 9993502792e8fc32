-- The parts that machines place on one side of a card, each with its step, its class and its narrowest feeder's slots.
SELECT component_id, step, component_size,
       coalesce((SELECT min(slots_used) FROM component_mach AS own WHERE own.component_id = part.component_id),
                (SELECT min(slots_used) FROM placement_rule AS rule WHERE rule.component_size = part.component_size),
                1) AS slots
FROM component_card
JOIN component AS part USING (component_id)
WHERE card_id = :card AND side = :side AND component_qty > 0 AND NOT placed_by_hand
  AND typeof(step) = 'integer';
