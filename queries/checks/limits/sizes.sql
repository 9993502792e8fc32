-- Plants too large to load. These are the limits that docs/limits.md states.
WITH size ("table", found, things, most, remedy) AS (
    VALUES
    ('line', (SELECT count(*) FROM line), 'lines', 200, 'Plan each site in a database of its own.'),
    ('machine', (SELECT count(*) FROM machine), 'machines', 1000, 'Plan each site in a database of its own.'),
    ('machine', (SELECT max(machines) FROM (SELECT count(*) AS machines FROM machine GROUP BY line_id)),
     'machines in one line', 32, 'Check the `line_id` of the machines.'),
    ('placement_rule', (SELECT count(*) FROM placement_rule), 'rules', 1000000, 'Use fewer package classes.'),
    ('card', (SELECT count(*) FROM card), 'cards', 100000, 'Delete the cards that are no longer built.'),
    ('card', (SELECT count(DISTINCT card_id) FROM open_order), 'cards in demand', 5000,
     'Plan a shorter horizon, with fewer orders or quantities above 0.'),
    ('card_order', (SELECT count(*) FROM card_order), 'orders', 200000, 'Delete the orders that are finished.'),
    ('card_order', (SELECT count(*) FROM open_order WHERE order_id <> ''), 'unfinished orders', 20000,
     'Plan a shorter horizon, without the orders that are due last.'),
    ('shift', (SELECT count(*) FROM shift), 'shifts', 10000, 'List one week: it repeats.'),
    ('downtime', (SELECT count(*) FROM downtime), 'rows', 10000, 'Delete the downtime that is past.'),
    ('extra_shift', (SELECT count(*) FROM extra_shift), 'rows', 10000, 'Delete the extra shifts that are past.'),
    ('delivery', (SELECT count(*) FROM delivery), 'deliveries', 200000, 'List only those that are still to come.'),
    ('card_pace', (SELECT count(*) FROM card_pace), 'rows', 2000000, 'Delete the cards that are no longer built.'),
    ('mounted_feeder', (SELECT count(*) FROM mounted_feeder), 'feeders', 500000, 'List only what is mounted now.'),
    ('card_line', (SELECT count(*) FROM card_line), 'rows', 2000000, 'Delete the cards that are no longer built.'),
    ('component', (SELECT count(*) FROM component), 'components', 500000, 'Delete the parts that no card uses.'),
    ('component_card', (SELECT count(*) FROM component_card), 'rows', 2000000,
     'Delete the cards that are no longer built.'),
    ('component_card', (SELECT count(*) FROM component_card WHERE card_id IN (SELECT card_id FROM open_order)),
     'rows for cards in demand', 500000, 'Plan a shorter horizon, with fewer orders or quantities above 0.'),
    ('component_mach',
     (SELECT count(*) FROM machine) * ((SELECT count(DISTINCT component_id) FROM component_mach)
                                       + (SELECT count(DISTINCT component_size) FROM placement_rule)),
     'pairs of a machine with a component listed here or a package class', 5000000,
     'Describe the usual parts by package class in `table:placement_rule`, and list only the exceptions here.')
)
SELECT "table", NULL AS key, NULL AS "column", NULL AS value,
       printf('there are %,d %s, and the limit is %,d', found, things, most) AS problem, remedy
FROM size
WHERE found > most;
