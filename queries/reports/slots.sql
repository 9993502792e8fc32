-- For each setup and machine, the feeders to remove, keep and add, and the slots used and free.
-- The fixed feeders are among those to keep.
WITH staged AS (
    SELECT g.line_id, g.sequence, g.group_id, m.machine_id, m.machine_type, m.position, m.total_slots,
           count(f.component_id) AS feeders, coalesce(sum(f.kept), 0) AS kept, coalesce(sum(f.fixed), 0) AS fixed,
           coalesce(sum(f.slots_used), 0) AS used,
           (SELECT count(*) FROM run_mounted_feeder o WHERE o.run_id = m.run_id AND o.machine_id = m.machine_id)
               AS mounted
    FROM card_group g
    JOIN run_machine m USING (run_id, line_id)
    LEFT JOIN feeder f ON f.run_id = g.run_id AND f.group_id = g.group_id AND f.machine_id = m.machine_id
    WHERE g.run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    GROUP BY g.group_id, m.machine_id
)
SELECT line_id, sequence, group_id, machine_id, machine_type, feeders,
       lag(feeders, 1, mounted) OVER (PARTITION BY machine_id ORDER BY sequence) - kept AS to_remove,
       kept AS to_keep,
       feeders - kept AS to_add,
       used AS slots_used,
       total_slots - used AS slots_free,
       fixed AS fixed_feeders
FROM staged
ORDER BY group_id, position;
