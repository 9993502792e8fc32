-- The packages of the parts that machines place on a :card, and that have no class.
SELECT DISTINCT coalesce(nullif(source.package, ''), '(none given, for ' || component_id || ')')
FROM component_card AS bom
JOIN component USING (component_id)
LEFT JOIN component_source AS source USING (component_id)
WHERE bom.card_id = :card AND component_size = 'OTHER' AND NOT placed_by_hand
ORDER BY bom.rowid
