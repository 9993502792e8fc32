-- What `undo` and the importers remember. None of it is an input: it changes no plan.

-- One command's or one page's change of the inputs.
CREATE TABLE input_change (
    change_id   INTEGER PRIMARY KEY,
    changed_at  TEXT NOT NULL,
    description TEXT NOT NULL,
    summary     TEXT NOT NULL  -- the numbers of rows, in words
);

-- The rows of one table that a change took away and put in, as JSON arrays. An edited row is in both.
CREATE TABLE input_change_rows (
    change_id    INTEGER NOT NULL REFERENCES input_change ON DELETE CASCADE,
    table_name   TEXT NOT NULL,
    column_names TEXT NOT NULL,
    key_names    TEXT NOT NULL,
    rows_before  TEXT NOT NULL,
    rows_after   TEXT NOT NULL,
    PRIMARY KEY (change_id, table_name)
);

-- What the planner said about a file, such as the meaning of a column. It holds for every file with that header.
CREATE TABLE import_answer (
    command  TEXT NOT NULL,  -- 'import' or 'import-bom'
    header   TEXT NOT NULL,  -- its cells in letters and digits alone, sorted, with | between them
    question TEXT NOT NULL,
    answer   TEXT NOT NULL,
    PRIMARY KEY (command, header, question)
);
