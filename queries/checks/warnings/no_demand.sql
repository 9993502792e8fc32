-- A plant with nothing to build.
SELECT 'card' AS "table", NULL AS key, NULL AS "column", NULL AS value,
       'no card has a production_qty above 0, so there is nothing to plan' AS problem,
       iif(EXISTS (SELECT 1 FROM card), 'Import a sheet with card_id and production_qty.',
           'Add cards with import or import-bom.') AS remedy
WHERE NOT EXISTS (SELECT 1 FROM card WHERE production_qty > 0);
