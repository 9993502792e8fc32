-- The shifts that each line works: its own or, where it has none, those of no line. Times are seconds after midnight.
SELECT DISTINCT line.line_id, weekday,
       3600 * substr(starts, 1, 2) + 60 * substr(starts, 4, 2) AS starts,
       3600 * substr(ends, 1, 2) + 60 * substr(ends, 4, 2) AS ends
FROM line
JOIN shift ON shift.line_id IS (SELECT own.line_id FROM shift AS own WHERE own.line_id = line.line_id)
ORDER BY 1, 2, 3, 4;
