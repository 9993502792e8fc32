-- Mounted feeders that their machine cannot take, and machines that hold more than their slots.
WITH mounted AS (
    SELECT machine.machine_id, component.component_id, total_slots,
           CASE WHEN own.feasible_placement IS NOT 0 AND coalesce(own.time_to_place, rule.time_to_place) IS NOT NULL
                THEN coalesce(own.slots_used, rule.slots_used)
           END AS slots
    FROM mounted_feeder
    JOIN machine USING (machine_id)
    JOIN component USING (component_id)
    LEFT JOIN component_mach AS own ON own.component_id = component.component_id AND own.machine_id = machine.machine_id
    LEFT JOIN placement_rule AS rule
           ON rule.machine_type = machine.machine_type AND rule.component_size = component.component_size
)
SELECT 'mounted_feeder' AS "table", printf('%s, %s', machine_id, component_id) AS key,
       'component_id' AS "column", component_id AS value, 'is a part that this machine cannot place' AS problem,
       'Correct the machine, delete the row, or add the part''s package class to `table:placement_rule`.' AS remedy
FROM mounted
WHERE slots IS NULL

UNION ALL

SELECT 'mounted_feeder', machine_id, NULL, NULL,
       printf('the feeders take %,d slots, and the machine has %,d', total(slots), total_slots),
       'Delete the rows of the feeders that have come off, or correct `total_slots`.'
FROM mounted
GROUP BY machine_id
HAVING total(slots) > total_slots AND total_slots >= 0;
