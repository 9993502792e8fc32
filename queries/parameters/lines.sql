-- The lines, with their capacity C in seconds, of which NULL is no limit, and what each is set for at the start.
SELECT line_id, capacity_hours * 3600 AS capacity, flipper_after, changeover_time, card_change_time, line_description,
       efficiency, offline_crew, starts_prepared, class_change_time, only_class, max_lot,
       state.setup_class, state.card_id, state.side, state.step
FROM line
LEFT JOIN line_state AS state USING (line_id)
ORDER BY line_id;
