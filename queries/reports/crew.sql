-- The offline crew's work for each setup: how many feeders to load, from when, by when, and how long the line waits.
-- The spare trolleys are free once the setup before is on the line, and are needed when its last pass ends.
WITH setups AS (
    SELECT g.*, l.position, l.offline_crew, r.starts_at,
           lag(g.stop_end_time) OVER (PARTITION BY line_id ORDER BY g.sequence) AS free_time
    FROM card_group g
    JOIN run_line l USING (run_id, line_id)
    JOIN run r USING (run_id)
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run)) AND l.offline_crew IS NOT NULL
)
SELECT line_id, sequence, group_id, offline_crew,
       (SELECT count(*) FROM feeder f WHERE f.run_id = s.run_id AND f.group_id = s.group_id AND NOT f.kept)
           AS feeders_to_load,
       crew_time / 3600 AS loading_hours,
       strftime('%Y-%m-%d %H:%M', starts_at, round(free_time) || ' seconds') AS load_from_at,
       strftime('%Y-%m-%d %H:%M', starts_at, round(stop_start_time) || ' seconds') AS needed_at,
       crew_wait_time / 3600 AS line_waits_hours,
       free_time / 3600 AS load_from_hours,
       stop_start_time / 3600 AS needed_hours
FROM setups s
ORDER BY position, sequence;
