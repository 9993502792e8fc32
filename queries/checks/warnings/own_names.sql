-- The user's own tables, views and columns that an upgrade renamed, as lineassign came to use their names.
WITH name ("table", key, name, scope) AS (
    SELECT name, NULL, lower(name), NULL FROM sqlite_master WHERE type IN ('table', 'view')
    UNION ALL
    SELECT input.name, 'column ' || about.name, lower(about.name), input.name
    FROM sqlite_master AS input, pragma_table_xinfo(input.name) AS about
    WHERE input.type = 'table' AND input.name IN ('line', 'card', 'component', 'component_card', 'card_order')
)
SELECT own."table", own.key, NULL AS "column", NULL AS value,
       printf('this was your %s until an upgrade took that name, and no plan reads it', ours.name) AS problem,
       'Copy its values over if they mean the same. Give it another name to be rid of this warning.' AS remedy
FROM name AS own
JOIN name AS ours ON ours.scope IS own.scope AND own.name = ours.name || '_own';
