-- The designators that each machine places, for its programmer.
-- A part's places on a panel are counted designator by designator, each through all the boards, and the machines take
-- their shares of them in the order of the line. So a designator is divided only where a share ends inside it.
-- Placements for which no designator is known have a row without one, and so the rows always add up to the allocation.
WITH programs AS (
    -- The orders and lots of a card in one setup have the same allocation.
    SELECT DISTINCT run_id, line_id, group_id, card_id, side, step, component_id, machine_id, placements
    FROM placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
shares AS (
    SELECT p.*, m.position, coalesce(c.boards_per_panel, 1) AS boards, d.designators,
           coalesce(json_array_length(d.designators), 0) AS known,
           sum(placements) OVER part / coalesce(c.boards_per_panel, 1) AS component_qty,
           sum(placements) OVER (part ORDER BY m.position) - placements AS first_place,
           sum(placements) OVER (part ORDER BY m.position) AS end_place
    FROM programs p
    JOIN run_machine m USING (run_id, machine_id)
    LEFT JOIN run_card c USING (run_id, card_id)
    LEFT JOIN run_designator d USING (run_id, card_id, side, component_id)
    WINDOW part AS (PARTITION BY group_id, card_id, side, component_id)
),
dealt AS (
    SELECT s.*, d.key AS turn, d.value AS designator,
           max(first_place - d.key * boards, 0) + 1 AS first_board,
           min(end_place - d.key * boards, boards) AS last_board,
           NULL AS unnamed, NULL AS note
    FROM shares s, json_each(s.designators) d
    WHERE known <= component_qty AND d.key * boards < end_place AND (d.key + 1) * boards > first_place
    UNION ALL
    -- Of too many designators, nothing says which are placed.
    SELECT *, known, NULL, NULL, NULL,
           iif(known > component_qty, placements, end_place - max(first_place, known * boards)),
           iif(known = 0, 'The BOM has no designators for this part.',
               'The quantity is ' || component_qty || ', but the BOM names '
               || (SELECT group_concat(value, ', ') FROM json_each(designators)) || '.')
    FROM shares
    WHERE known > component_qty OR end_place > known * boards
)
SELECT line_id, g.sequence, group_id, machine_id, card_id, side, designator, first_board, last_board,
       coalesce(unnamed, last_board - first_board + 1) AS placements,
       component_id, c.component_size, c.component_description, note, step
FROM dealt
JOIN card_group g USING (run_id, line_id, group_id)
LEFT JOIN run_component c USING (run_id, component_id)
ORDER BY group_id, position, card_id, side, step, component_id, turn;
