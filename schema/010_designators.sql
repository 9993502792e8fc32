-- The designators of the cards that a run builds, as they were when it was stored. They are a JSON array, in which R2
-- comes before R10: a row for each would make every run many times as large.
CREATE TABLE run_designator (
    run_id       INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id      TEXT NOT NULL,
    side         TEXT NOT NULL,
    component_id TEXT NOT NULL,
    designators  TEXT NOT NULL,
    PRIMARY KEY (run_id, card_id, side, component_id)
) WITHOUT ROWID;
