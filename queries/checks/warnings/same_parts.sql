-- Components that are likely to be one part under two names. Each takes a feeder of its own.
SELECT 'component' AS "table", other_id AS key, NULL AS "column", NULL AS value,
       printf('%Q %s. If the two are one part, it takes a feeder too many', component_id, reason) AS problem,
       'Join them with `lineassign import-bom --same`, or go through all such pairs with '
           || '`lineassign import-bom --review`.' AS remedy
FROM likely_same_component
ORDER BY other_id;
