-- What each family saves in setup and loses in cycle time, against running its cards alone on the same line.
SELECT g.line_id, g.sequence, group_id, count(*) AS passes,
       total(a.alone_setup_time) / 3600 AS setup_alone_hours,
       g.setup_time / 3600 AS setup_hours,
       (total(a.alone_setup_time) - g.setup_time) / 3600 AS setup_saved_hours,
       total(a.quantity * (a.cycle_time - a.alone_cycle_time)) / 3600 AS processing_lost_hours,
       (total(a.alone_setup_time + a.quantity * (a.alone_cycle_time - a.cycle_time)) - g.setup_time) / 3600
           AS net_saved_hours
FROM card_group g
JOIN assignment a USING (run_id, group_id)
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run)) AND a.alone_setup_time IS NOT NULL
GROUP BY group_id
ORDER BY group_id;
