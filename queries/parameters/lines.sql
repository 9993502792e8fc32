-- The lines, with their capacity C in seconds; NULL is no limit.
SELECT line_id, capacity_hours * 3600 AS capacity, flipper_after, changeover_time, card_change_time, line_description,
       efficiency, offline_crew, starts_prepared
FROM line
ORDER BY line_id;
