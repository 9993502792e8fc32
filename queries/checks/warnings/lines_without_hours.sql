-- Lines whose capacity is 0, which is easily taken to mean no limit.
SELECT 'line' AS "table", line_id AS key, 'capacity_hours' AS "column", capacity_hours AS value,
       'leaves the line no time to build anything' AS problem,
       'For no limit, leave it empty.' AS remedy
FROM line
WHERE capacity_hours = 0;
