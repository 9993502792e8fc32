-- Each setup with its cards, its feeders and its hours.
-- In card_list, F2 is the second step of the front.
SELECT line_id, sequence, group_id, passes, feeders, feeder_changes, setup_hours, processing_hours,
       (SELECT group_concat(name, ', ') FROM (
            SELECT card_id || ' (' || side || iif(step > 1, step, '') || ')' AS name FROM assignment a
            WHERE a.run_id = g.run_id AND a.group_id = g.group_id
            GROUP BY +card_id, side, step  -- without the +, SQLite reads all the run's passes for each setup
            ORDER BY min(a.position)
       )) AS card_list,
       start_at, end_at, setup_class, class_change
FROM group_summary g
JOIN card_group USING (run_id, line_id, sequence, group_id)
JOIN run_line l USING (run_id, line_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
ORDER BY l.position, sequence;
