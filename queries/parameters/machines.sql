-- The machines of each line in order, with their slots S and card load time c.
SELECT line_id, machine_id, position, total_slots, card_load_time, machine_type, machine_description
FROM machine
ORDER BY line_id, position;
