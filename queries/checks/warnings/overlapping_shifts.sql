-- Shifts that begin during another of the same line. Times are minutes of the week.
WITH timed AS (
    SELECT rowid AS number, line_id, weekday, starts, ends,
           1440 * (weekday - 1) + 60 * substr(starts, 1, 2) + substr(starts, 4, 2) AS first,
           (60 * (substr(ends, 1, 2) - substr(starts, 1, 2)) + substr(ends, 4, 2) - substr(starts, 4, 2) + 1439) % 1440
               + 1 AS minutes
    FROM shift
    WHERE starts GLOB '[0-2][0-9]:[0-5][0-9]*' AND ends GLOB '[0-2][0-9]:[0-5][0-9]*'
)
SELECT 'shift' AS "table", printf('%s, %s, %s', coalesce(later.line_id, 'every line'), later.weekday, later.starts) AS key,
       NULL AS "column", NULL AS value,
       printf('it overlaps the shift from %s to %s on weekday %s', earlier.starts, earlier.ends, min(earlier.weekday))
           AS problem,
       'Time that two shifts share counts once. Correct one of them, unless that is meant.' AS remedy
FROM timed AS later
JOIN timed AS earlier ON earlier.line_id IS later.line_id
WHERE (later.first - earlier.first + 10080) % 10080 < earlier.minutes
  AND (later.first <> earlier.first OR later.number > earlier.number)
GROUP BY later.number;
