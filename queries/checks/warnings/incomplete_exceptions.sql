-- Rows of component_mach that seem to allow a placement and do not, as neither they nor a rule give slots and time.
SELECT 'component_mach' AS "table", printf('%s, %s', component_id, machine_id) AS key,
       iif(own.slots_used IS NULL, 'slots_used', 'time_to_place') AS "column", NULL AS value,
       'is empty and no placement rule gives it, so the machine does not place the part' AS problem,
       'Give both `slots_used` and `time_to_place`, or set `feasible_placement` to 0.' AS remedy
FROM component_mach AS own
JOIN component USING (component_id)
JOIN machine USING (machine_id)
WHERE feasible_placement = 1
  AND NOT placed_by_hand
  AND (own.slots_used IS NULL OR own.time_to_place IS NULL)
  AND NOT EXISTS (
      SELECT 1
      FROM placement_rule AS rule
      WHERE rule.machine_type = machine.machine_type AND rule.component_size = component.component_size
  );
