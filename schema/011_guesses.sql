-- What `import-bom` only guessed of a part, and what the planner answered.

-- Why the import's mounting and class of a component are guesses; '' where one is certain. A guess is open while the
-- component has the values that component_source says it was given, and no answer or rule of the planner's covers it.
-- A component without a row was not judged, and only the class OTHER counts as a guess.
CREATE TABLE component_guess (
    component_id   TEXT PRIMARY KEY REFERENCES component ON UPDATE CASCADE ON DELETE CASCADE,
    mounting_guess TEXT NOT NULL DEFAULT '',
    class_guess    TEXT NOT NULL DEFAULT ''
);

-- What a card's files list without marking it as not fitted, but is not in its bill of materials: pads, holes and loose
-- items, and parts that an answer keeps off. A row has all that is needed to put it there after all.
CREATE TABLE left_out_part (
    card_id        TEXT NOT NULL REFERENCES card ON UPDATE CASCADE ON DELETE CASCADE,
    -- The id that it has or would have as a component.
    part_id        TEXT NOT NULL,
    side           TEXT NOT NULL,
    part_qty       INTEGER NOT NULL,
    -- A JSON object, which gives each designator its side_is_known.
    designators    TEXT NOT NULL DEFAULT '{}',
    reason         TEXT NOT NULL CHECK (reason IN ('not fitted', 'no part')),
    -- Why that is a guess; '' where it is certain.
    guess          TEXT NOT NULL DEFAULT '',
    description    TEXT,
    component_size TEXT,
    PRIMARY KEY (card_id, part_id, side)
);

-- The planner's answer holds for every board that has the part. It outlasts the component and its cards.
CREATE TABLE part_answer (
    part_id        TEXT PRIMARY KEY CHECK (typeof(part_id) = 'text' AND trim(part_id) <> ''),
    answer         TEXT NOT NULL CHECK (answer IN ('machine', 'hand', 'not fitted', 'no part')),
    -- Where the answer was a class.
    component_size TEXT
);

-- Pairs of components that machines place, and that are likely to be one part under two names.
DROP VIEW IF EXISTS likely_same_component;
CREATE VIEW likely_same_component AS
WITH used AS (
    SELECT component_id, component_size, upper(trim(component_id)) AS name, passive_value, has_number,
           component_id IN (SELECT component_id FROM component_alias WHERE alias_id = component_id) AS is_settled
    FROM component
    LEFT JOIN component_source USING (component_id)
    WHERE NOT placed_by_hand AND component_id IN (SELECT component_id FROM component_card)
),
-- Without a distributor's digits or a maker's name in front, and without punctuation.
squeezed AS (
    SELECT *, replace(replace(replace(replace(replace(CASE
        WHEN name GLOB '[0-9][0-9]-*[A-Z]*' OR name GLOB '[0-9][0-9][0-9]-*[A-Z]*' THEN substr(name, instr(name, '-'))
        WHEN name GLOB '[A-Z][A-Z][A-Z]* *' AND substr(name, 1, instr(name, ' ')) NOT GLOB '*[0-9]*' AND has_number
            THEN substr(name, instr(name, ' '))
        ELSE name
    END, '-', ''), ' ', ''), '/', ''), '_', ''), '#', '') AS number
    FROM used
    WHERE length(name) >= 6
),
-- And without the end that says how it is packed. The long number of a chip says what it is in 14 characters.
stemmed AS (
    SELECT *, substr(number, 1, length(number) - CASE
        WHEN passive_value IS NOT NULL AND has_number AND length(number) > 15 THEN length(number) - 14
        WHEN number GLOB '*TRPBF' THEN 5
        WHEN number GLOB '*NOPB' OR number GLOB '*REEL' OR number GLOB '*[CT][TR]ND' THEN 4
        WHEN number GLOB '*PBF' THEN 3
        WHEN number GLOB '*TR' OR number GLOB '*LF' THEN 2
        WHEN number GLOB '*[A-Z][RT]' THEN 1
        ELSE 0
    END) AS stem
    FROM squeezed
),
-- A part of no known value may be like any. Two of different values never are.
valued AS (
    SELECT *, coalesce(passive_value, max(passive_value) OVER (PARTITION BY stem, component_size)) AS likely_value
    FROM stemmed
),
by_number AS (
    SELECT component_id, is_settled, name, first_value(component_id) OVER alike AS first_id,
           first_value(name) OVER alike AS first_name
    FROM valued
    WINDOW alike AS (PARTITION BY stem, component_size, likely_value ORDER BY is_settled DESC, component_id)
),
by_value AS (
    SELECT max(iif(has_number, component_id, NULL)) AS numbered_id, max(iif(has_number, NULL, component_id)) AS other_id
    FROM used
    WHERE passive_value IS NOT NULL AND component_size <> 'OTHER' AND (has_number OR NOT is_settled)
    GROUP BY passive_value, component_size
    HAVING count(*) = 2 AND sum(has_number) = 1
)
SELECT first_id AS component_id, component_id AS other_id, 'has nearly the same number' AS reason
FROM by_number
WHERE name <> first_name AND NOT is_settled
UNION ALL
SELECT numbered_id, other_id, 'has the same value and package' FROM by_value;
