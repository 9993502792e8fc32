-- Machines that have slots but can place nothing, which is usually a mistyped machine_type.
SELECT 'machine' AS "table", machine_id AS key, 'machine_type' AS "column", machine_type AS value,
       'has no placement rule, so the machine places nothing' AS problem,
       'Correct the type or add its rules. For a printer or an oven, set `total_slots` to 0.' AS remedy
FROM machine
WHERE total_slots > 0
  AND NOT EXISTS (SELECT 1 FROM placement_rule AS rule WHERE rule.machine_type = machine.machine_type)
  AND NOT EXISTS (
      SELECT 1
      FROM component_mach AS own
      WHERE own.machine_id = machine.machine_id AND slots_used IS NOT NULL AND time_to_place IS NOT NULL
  );
