-- The outputs. A run is history, so nothing here refers to an input table: the run_* tables and the extra columns
-- keep what the reports need, as it was when the plan was made. Times are seconds unless the name says hours.

CREATE TABLE run (
    run_id          INTEGER PRIMARY KEY AUTOINCREMENT,  -- the number of a deleted run is not used again
    strategy        TEXT NOT NULL CHECK (strategy IN ('unique', 'family', 'sequence')),
    method          TEXT NOT NULL,
    status          TEXT NOT NULL CHECK (status IN ('optimal', 'feasible', 'overloaded')),
    total_time      REAL NOT NULL CHECK (total_time >= 0),
    setup_time      REAL NOT NULL CHECK (setup_time >= 0),
    processing_time REAL NOT NULL CHECK (processing_time >= 0),
    lower_bound     REAL,  -- no plan of this strategy, under this run's options, is cheaper
    solve_time      REAL NOT NULL,
    label           TEXT,
    created_at      TEXT,  -- UTC, ISO 8601
    version         TEXT,  -- of lineassign
    options         TEXT,  -- JSON
    scenario        TEXT,  -- JSON; NULL unless the run was a what-if
    fingerprint     TEXT,  -- of the stored inputs, before any what-if
    ending          TEXT   -- why the search stopped
);

-- One setup of one line.
CREATE TABLE card_group (
    run_id     INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    group_id   INTEGER NOT NULL,
    line_id    TEXT NOT NULL,
    sequence   INTEGER NOT NULL CHECK (sequence >= 1),
    setup_time REAL NOT NULL CHECK (setup_time >= 0),
    PRIMARY KEY (run_id, group_id)
);
CREATE INDEX card_group_by_line ON card_group (run_id, line_id, sequence);

-- One pass of a card through a line.
CREATE TABLE assignment (
    run_id           INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id          TEXT NOT NULL,
    side             TEXT NOT NULL CHECK (side IN ('F', 'B', 'FB')),
    line_id          TEXT NOT NULL,
    group_id         INTEGER NOT NULL,
    quantity         INTEGER NOT NULL CHECK (quantity > 0),
    cycle_time       REAL NOT NULL CHECK (cycle_time >= 0),
    alone_setup_time REAL,  -- these two: with a setup of its own on the same line; NULL where it has one
    alone_cycle_time REAL,
    PRIMARY KEY (run_id, card_id, side)
);
CREATE INDEX assignment_by_group ON assignment (run_id, group_id);

-- What is staged on each machine while a group runs.
CREATE TABLE feeder (
    run_id       INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    group_id     INTEGER NOT NULL,
    machine_id   TEXT NOT NULL,
    component_id TEXT NOT NULL,
    slots_used   INTEGER,
    kept         INTEGER NOT NULL DEFAULT 0 CHECK (kept IN (0, 1)),  -- 1: it stays mounted from the group before
    PRIMARY KEY (run_id, group_id, machine_id, component_id)
) WITHOUT ROWID;

-- How many placements each machine makes on one card.
CREATE TABLE allocation (
    run_id        INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id       TEXT NOT NULL,
    side          TEXT NOT NULL CHECK (side IN ('F', 'B')),
    component_id  TEXT NOT NULL,
    machine_id    TEXT NOT NULL,
    placements    INTEGER NOT NULL CHECK (placements > 0),
    time_to_place REAL,
    PRIMARY KEY (run_id, card_id, side, component_id, machine_id)
) WITHOUT ROWID;

CREATE TABLE run_line (
    run_id           INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    line_id          TEXT NOT NULL,
    line_description TEXT,
    position         INTEGER NOT NULL,  -- its place in the reports, where L2 comes before L10
    capacity_hours   REAL,
    excess_time      REAL NOT NULL,     -- above 0 only in an overloaded run
    PRIMARY KEY (run_id, line_id)
);

CREATE TABLE run_machine (
    run_id         INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    machine_id     TEXT NOT NULL,
    line_id        TEXT NOT NULL,
    position       INTEGER NOT NULL,
    machine_type   TEXT,
    total_slots    INTEGER NOT NULL,
    card_load_time REAL NOT NULL,
    PRIMARY KEY (run_id, machine_id)
);
CREATE INDEX run_machine_by_line ON run_machine (run_id, line_id);

CREATE TABLE run_card (
    run_id           INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id          TEXT NOT NULL,
    card_description TEXT,
    PRIMARY KEY (run_id, card_id)
);

CREATE TABLE run_component (
    run_id                INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    component_id          TEXT NOT NULL,
    component_description TEXT,
    component_size        TEXT,
    PRIMARY KEY (run_id, component_id)
) WITHOUT ROWID;

-- The parts of the planned cards that get no feeder, for kitting.
CREATE TABLE run_hand_part (
    run_id        INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id       TEXT NOT NULL,
    side          TEXT NOT NULL,
    component_id  TEXT NOT NULL,
    component_qty INTEGER NOT NULL,
    PRIMARY KEY (run_id, card_id, side, component_id)
) WITHOUT ROWID;
