-- Package classes without a rule, on cards that are not in demand yet. Once they are, each such part is an error.
SELECT 'component' AS "table", min(component_id) AS key, 'component_size' AS "column", component_size AS value,
       printf('has no placement rule for any machine, so a card with this part%s cannot be planned',
              iif(count(*) > 1, printf(' or %,d like it', count(*) - 1), '')) AS problem,
       'Add a row to `table:placement_rule` before such a card is in demand, or set `placed_by_hand` to 1.' AS remedy
FROM component
WHERE NOT placed_by_hand
  AND (component_size IN (SELECT component_size FROM placement_rule JOIN machine USING (machine_type))) IS NOT TRUE
  AND NOT EXISTS (SELECT 1 FROM component_mach AS own WHERE own.component_id = component.component_id)
  AND (
      SELECT max(card_id IN (SELECT card_id FROM open_order))
      FROM component_card AS bom
      WHERE bom.component_id = component.component_id
  ) = 0
GROUP BY component_size;
