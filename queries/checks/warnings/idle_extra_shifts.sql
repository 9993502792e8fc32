-- Extra shifts from the plan's :start on that add no time, as downtime wins over them or the line never stops.
WITH start (moment) AS (
    SELECT coalesce(:start, max(until_at), strftime('%Y-%m-%d %H:%M', 'now', 'localtime')) FROM booking
),
extra AS (
    SELECT printf('%s, %s', coalesce(line_id, 'every line'), starts_at) AS key, line_id, julianday(starts_at) AS first,
           julianday(ends_at) + (length(ends_at) = 10) AS last
    FROM extra_shift, start
    WHERE last > max(first, julianday(start.moment))
)
SELECT 'extra_shift' AS "table", extra.key, NULL AS "column", NULL AS value,
       printf('it adds no time, as it lies within the downtime from %s to %s', min(starts_at), ends_at) AS problem,
       'If the line works then, shorten that row of `table:downtime`.' AS remedy
FROM extra
JOIN downtime ON downtime.line_id IS NULL OR downtime.line_id = extra.line_id
WHERE julianday(starts_at) <= extra.first AND extra.last <= julianday(ends_at) + (length(ends_at) = 10)
GROUP BY extra.key

UNION ALL

SELECT 'extra_shift', key, NULL, NULL, 'it adds no time, as a line without shifts works round the clock',
       'Add the weekly shifts to `table:shift`.'
FROM extra
WHERE NOT EXISTS (SELECT 1 FROM shift WHERE coalesce(shift.line_id = extra.line_id, 1));
