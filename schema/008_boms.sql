-- What `import-bom` remembers of the files that it read. None of it changes a plan, and each row goes with what it
-- describes, so a program that knows nothing of these tables can still delete and rename.

-- The designators behind a row of component_card. A BOM with only quantities has none, and a row that was edited by
-- other means may have more or fewer than its component_qty.
CREATE TABLE component_designator (
    card_id       TEXT NOT NULL,
    designator    TEXT NOT NULL,
    component_id  TEXT NOT NULL,
    side          TEXT NOT NULL DEFAULT 'F',
    -- 0: no file has said on which side this designator is.
    side_is_known INTEGER NOT NULL DEFAULT 1 CHECK (side_is_known IN (0, 1)),
    PRIMARY KEY (card_id, component_id, side, designator),
    UNIQUE (card_id, designator),
    FOREIGN KEY (card_id, component_id, side) REFERENCES component_card ON UPDATE CASCADE ON DELETE CASCADE
);

-- Another name by which files may call a component. A row that gives a component its own name records that the
-- planner has looked at the component's look-alikes, and that it is a part of its own.
CREATE TABLE component_alias (
    alias_id     TEXT PRIMARY KEY CHECK (typeof(alias_id) = 'text' AND trim(alias_id) <> ''),
    component_id TEXT NOT NULL REFERENCES component ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE INDEX component_alias_by_component ON component_alias (component_id);

-- What a BOM said of a component.
CREATE TABLE component_source (
    component_id   TEXT PRIMARY KEY REFERENCES component ON UPDATE CASCADE ON DELETE CASCADE,
    -- As the file spelled it; '' where it gave none.
    package        TEXT NOT NULL DEFAULT '',
    -- Of a resistor, capacitor or inductor, such as '100nF'.
    passive_value  TEXT,
    has_number     INTEGER NOT NULL DEFAULT 0,
    -- 1: the file itself said that it is placed by hand.
    stated_by_hand INTEGER NOT NULL DEFAULT 0,
    -- What the import wrote into component. Where that has other values now, they are the planner's, and stay.
    given_size     TEXT,
    given_by_hand  INTEGER NOT NULL DEFAULT 0
);

-- Pairs of components that machines place, and that are likely to be one part under two names.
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
by_number AS (
    SELECT component_id, is_settled, name, first_value(component_id) OVER alike AS first_id,
           first_value(name) OVER alike AS first_name
    FROM stemmed
    WINDOW alike AS (PARTITION BY stem, component_size ORDER BY is_settled DESC, component_id)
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
