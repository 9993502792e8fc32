-- The extra shifts of each line: its own, and those of every line.
SELECT line.line_id, substr(starts_at, 1, 16) AS starts_at, substr(ends_at, 1, 16) AS ends_at, reason
FROM line
JOIN extra_shift ON extra_shift.line_id = line.line_id OR extra_shift.line_id IS NULL
ORDER BY 1, 2, 3, 4;
