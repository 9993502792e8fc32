-- Each feeder that the offline crew loads, and when the line needs it.
SELECT line_id, g.sequence, group_id, machine_id, component_id, c.component_description, c.component_size, f.slots_used,
       strftime('%Y-%m-%d %H:%M', r.starts_at, round(g.stop_start_time) || ' seconds') AS needed_at,
       g.stop_start_time / 3600 AS needed_hours
FROM run r
JOIN run_line l USING (run_id)
JOIN card_group g USING (run_id, line_id)
JOIN feeder f USING (run_id, group_id)
JOIN run_machine m USING (run_id, line_id, machine_id)
LEFT JOIN run_component c USING (run_id, component_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run)) AND l.offline_crew IS NOT NULL AND NOT f.kept
ORDER BY l.position, g.sequence, m.position, component_id;
