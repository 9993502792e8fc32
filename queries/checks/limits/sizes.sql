-- Plants too large to load. These are the limits that docs/limits.md states.
WITH size ("table", found, things, most, remedy) AS (
    VALUES
    ('line', (SELECT count(*) FROM line), 'lines', 200, 'Plan each site in a database of its own.'),
    ('machine', (SELECT count(*) FROM machine), 'machines', 1000, 'Plan each site in a database of its own.'),
    ('machine', (SELECT max(machines) FROM (SELECT count(*) AS machines FROM machine GROUP BY line_id)),
     'machines in one line', 32, 'Check the line_id of the machines.'),
    ('placement_rule', (SELECT count(*) FROM placement_rule), 'rules', 1000000, 'Use fewer package classes.'),
    ('card', (SELECT count(*) FROM card), 'cards', 100000, 'Delete the cards that are no longer built.'),
    ('card', (SELECT count(*) FROM card WHERE production_qty > 0), 'cards in demand', 5000,
     'Plan a shorter horizon, with production_qty 0 for the other cards.'),
    ('card_line', (SELECT count(*) FROM card_line), 'rows', 2000000, 'Delete the cards that are no longer built.'),
    ('component', (SELECT count(*) FROM component), 'components', 500000, 'Delete the parts that no card uses.'),
    ('component_card', (SELECT count(*) FROM component_card), 'rows', 2000000,
     'Delete the cards that are no longer built.'),
    ('component_card', (SELECT count(*) FROM card JOIN component_card USING (card_id) WHERE production_qty > 0),
     'rows for cards in demand', 500000, 'Plan a shorter horizon, with production_qty 0 for the other cards.'),
    ('component_mach',
     (SELECT count(*) FROM machine) * ((SELECT count(DISTINCT component_id) FROM component_mach)
                                       + (SELECT count(DISTINCT component_size) FROM placement_rule)),
     'pairs of a machine with a component listed here or a package class', 5000000,
     'Describe the usual parts by package class in placement_rule, and list only the exceptions here.')
)
SELECT "table", NULL AS key, NULL AS "column", NULL AS value,
       printf('there are %,d %s, and the limit is %,d', found, things, most) AS problem, remedy
FROM size
WHERE found > most;
