-- Lines that work round the clock, though others have shifts.
SELECT 'line' AS "table", line_id AS key, NULL AS "column", NULL AS value,
       'it has no shifts while other lines have, so it is planned round the clock' AS problem,
       'Add its shifts to `table:shift`. If it never stops, give it one from 00:00 to 24:00 for each day.' AS remedy
FROM line
WHERE EXISTS (SELECT 1 FROM shift) AND NOT EXISTS (SELECT 1 FROM shift WHERE coalesce(shift.line_id = line.line_id, 1));
