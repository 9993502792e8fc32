-- Parts of cards in demand that no machine of the plant places. A part that only barred lines place is no fault
-- in the inputs: it makes the plant infeasible, which `run` explains.
SELECT 'component' AS "table", component_id AS key, 'component_size' AS "column", component_size AS value,
       printf('%s, so no machine can place this part of card %s%s',
              iif(component_size IS NULL, 'is empty', 'fits no machine'), min(card_id),
              iif(count(DISTINCT card_id) > 1, printf(' and %d more', count(DISTINCT card_id) - 1), '')) AS problem,
       'Give it a package class that has a row in `table:placement_rule`, allow it on a machine in '
           || '`table:component_mach`, or set `placed_by_hand` to 1. Or plan the rest with `--leave-out`.' AS remedy
FROM (
    SELECT component_id, component_size
    FROM component
    WHERE placed_by_hand = 0
      AND NOT CASE
          WHEN component_id IN (SELECT component_id FROM component_mach) THEN EXISTS (
              SELECT 1
              FROM machine
              LEFT JOIN component_mach AS own
                     ON own.component_id = component.component_id AND own.machine_id = machine.machine_id
              LEFT JOIN placement_rule AS rule
                     ON rule.machine_type = machine.machine_type AND rule.component_size = component.component_size
              WHERE own.feasible_placement IS NOT 0
                AND coalesce(own.slots_used, rule.slots_used) IS NOT NULL
                AND coalesce(own.time_to_place, rule.time_to_place) IS NOT NULL
          )
          ELSE (component_size IN (SELECT component_size FROM placement_rule JOIN machine USING (machine_type))) IS TRUE
      END
)
CROSS JOIN component_card USING (component_id)
WHERE card_id IN (SELECT card_id FROM open_order) AND component_qty > 0 AND EXISTS (SELECT 1 FROM machine)
GROUP BY component_id;
