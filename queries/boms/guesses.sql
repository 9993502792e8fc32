-- The guesses about parts that no answer has settled, with a row for each card and side that has the part.
WITH judged AS (
    SELECT component_id, component_description, placed_by_hand, coalesce(component_size, 'OTHER') AS size,
           coalesce(source.package, '') AS spelling,
           CASE
               WHEN guess.component_id IS NULL  -- no BOM has been judged for it
                   THEN iif(coalesce(component_size, 'OTHER') = 'OTHER' AND NOT placed_by_hand, :no_class, '')
               WHEN (component_size, placed_by_hand) <> (source.given_size, source.given_by_hand) THEN ''
               WHEN guess.mounting_guess <> '' OR placed_by_hand THEN guess.mounting_guess
               ELSE guess.class_guess
           END AS why
    FROM component
    LEFT JOIN component_source AS source USING (component_id)
    LEFT JOIN component_guess AS guess USING (component_id)
    WHERE component_id NOT IN (SELECT part_id FROM part_answer)
)
SELECT component_id, iif(judged.placed_by_hand, 'hand', 'machine'), judged.size, why, spelling,
       coalesce(judged.component_description, ''), card_id, component_qty
FROM judged
JOIN component_card USING (component_id)
WHERE why <> '' AND typeof(component_qty) = 'integer'
UNION ALL
SELECT part_id, reason, component_size, guess, '', coalesce(description, ''), card_id, part_qty
FROM left_out_part
WHERE guess <> ''
