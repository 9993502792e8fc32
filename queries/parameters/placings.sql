-- The pairs with h = 1: each profile on each machine that can place it, with the slots s, the placement time t
-- and the feeder change time f. components.sql gives each component's profile. A row per profile keeps this to a
-- small fraction of the component x machine matrix.
SELECT 'class ' || component_size AS profile, machine_id, slots_used, time_to_place, time_to_change_feeder
FROM placement_rule
JOIN machine USING (machine_type)

UNION ALL

SELECT 'component ' || component.component_id,
       machine.machine_id,
       coalesce(own.slots_used, rule.slots_used),
       coalesce(own.time_to_place, rule.time_to_place),
       coalesce(own.time_to_change_feeder, machine.time_to_change_feeder)
FROM component
CROSS JOIN machine
LEFT JOIN component_mach AS own ON own.component_id = component.component_id AND own.machine_id = machine.machine_id
LEFT JOIN placement_rule AS rule
       ON rule.machine_type = machine.machine_type AND rule.component_size = component.component_size
WHERE component.component_id IN (SELECT component_id FROM component_mach)
  AND own.feasible_placement IS NOT 0
  AND coalesce(own.slots_used, rule.slots_used) IS NOT NULL
  AND coalesce(own.time_to_place, rule.time_to_place) IS NOT NULL;
