-- Each line's setup and processing hours against its capacity, and when it finishes.
SELECT line_id, u.line_description, cards, setups, feeder_changes, setup_hours, processing_hours, total_hours,
       u.capacity_hours, utilisation_percent, excess_hours, finish_hours, finish_at
FROM line_utilisation u
JOIN run_line l USING (run_id, line_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY l.position;
