-- Flippers that do not stand between two machines.
SELECT 'line' AS "table", line_id AS key, 'flipper_after' AS "column", flipper_after AS value,
       iif(flipper_after < min(position),
           printf('puts the flipper before the first machine, at position %d', min(position)),
           printf('puts the flipper past the last machine, at position %d', max(position))) AS problem,
       'Give the position of the last machine before the flipper, or leave it empty for none.' AS remedy
FROM line
JOIN machine USING (line_id)
WHERE typeof(flipper_after) IN ('integer', 'real') AND flipper_after >= 1 AND typeof(position) IN ('integer', 'real')
GROUP BY line_id
HAVING flipper_after < min(position) OR flipper_after >= max(position);
