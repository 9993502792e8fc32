-- Classes of a line that no card has, which is usually a matter of spelling.
WITH class ("table", key, "column", value, effect) AS (
    SELECT 'line', line_id, 'only_class', only_class, 'the line builds only cards without a class' FROM line
    UNION ALL
    SELECT 'line_state', line_id, 'setup_class', state.setup_class, 'the first class on the line is a change'
    FROM line_state AS state
    JOIN line USING (line_id)
    WHERE class_change_time > 0
)
SELECT "table", key, "column", value, 'is the class of no card, so ' || effect AS problem,
       'Spell it as the cards'' `setup_class` is spelled, or leave it empty.' AS remedy
FROM class
WHERE trim(value) <> '' AND value NOT IN (SELECT setup_class FROM card WHERE setup_class IS NOT NULL);
