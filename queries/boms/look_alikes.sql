-- The pairs of components that may be one part, with the reason and their descriptions.
SELECT pair.component_id, pair.other_id, 'It ' || pair.reason || '.',
       kept.component_description, other.component_description
FROM likely_same_component AS pair
JOIN component AS kept USING (component_id)
JOIN component AS other ON other.component_id = pair.other_id
ORDER BY 1, 2
