-- Runs of orders, on a timeline. A name that ends in _time is a length in seconds or, where its comment says "clock",
-- a moment in clock seconds from the run's start. Where a run of format 4 did not record a figure, it is NULL.

ALTER TABLE run ADD COLUMN objective TEXT NOT NULL DEFAULT 'time' CHECK (objective IN ('time', 'finish'));
-- NULL where the plant has no dates, shifts or downtime.
ALTER TABLE run ADD COLUMN starts_at TEXT;
-- The sum of priority * seconds late, and what no plan gets below.
ALTER TABLE run ADD COLUMN lateness REAL NOT NULL DEFAULT 0;
ALTER TABLE run ADD COLUMN lateness_bound REAL NOT NULL DEFAULT 0;
-- Clock: the end of the last pass, and what no plan that is as punctual gets below.
ALTER TABLE run ADD COLUMN finish_time REAL;
ALTER TABLE run ADD COLUMN finish_bound REAL;

-- How long the line stands for the setup, which is setup_time without the card changes.
ALTER TABLE card_group ADD COLUMN stop_time REAL;
-- Clock: the start and the end of that stop.
ALTER TABLE card_group ADD COLUMN stop_start_time REAL;
ALTER TABLE card_group ADD COLUMN stop_end_time REAL;
-- On a line with an offline crew: how long the crew loads this setup, and the part of the stop spent waiting for it.
ALTER TABLE card_group ADD COLUMN crew_time REAL;
ALTER TABLE card_group ADD COLUMN crew_wait_time REAL;

-- `kept` is now 1 for every feeder that is not new: carried over, mounted at the start, or fixed.
ALTER TABLE feeder ADD COLUMN fixed INTEGER NOT NULL DEFAULT 0 CHECK (fixed IN (0, 1));
ALTER TABLE feeder ADD COLUMN time_to_change_feeder REAL;

ALTER TABLE run_line ADD COLUMN changeover_time REAL;
ALTER TABLE run_line ADD COLUMN card_change_time REAL;
ALTER TABLE run_line ADD COLUMN efficiency REAL NOT NULL DEFAULT 1;
ALTER TABLE run_line ADD COLUMN offline_crew INTEGER;
ALTER TABLE run_line ADD COLUMN starts_prepared INTEGER NOT NULL DEFAULT 0;

ALTER TABLE run_card ADD COLUMN boards_per_panel INTEGER NOT NULL DEFAULT 1;
ALTER TABLE run_card ADD COLUMN setup_class TEXT;
ALTER TABLE run_card ADD COLUMN lead_hours REAL NOT NULL DEFAULT 0;

ALTER TABLE run_component ADD COLUMN stock_qty INTEGER;

-- The order becomes part of the keys of assignment and allocation, and SQLite changes a key only by rebuilding the
-- table. lineassign/database/additions.py carries over what a user has added to them.
CREATE TEMP TABLE format_4_assignment AS SELECT * FROM assignment;
DROP TABLE assignment;

-- One pass of an order through a line.
CREATE TABLE assignment (
    run_id            INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id           TEXT NOT NULL,
    side              TEXT NOT NULL CHECK (side IN ('F', 'B', 'FB')),
    line_id           TEXT NOT NULL,
    group_id          INTEGER NOT NULL,
    quantity          INTEGER NOT NULL CHECK (quantity > 0),  -- panels
    cycle_time        REAL NOT NULL CHECK (cycle_time >= 0),  -- for one panel
    alone_setup_time  REAL,  -- these two: with a setup of its own on the same line; NULL where it has one
    alone_cycle_time  REAL,
    order_id          TEXT NOT NULL DEFAULT '',  -- '' where the plant has no orders
    position          INTEGER,  -- the order in the group, from 1
    start_time        REAL,     -- clock: the start of its first panel
    end_time          REAL,     -- clock: the end of its last
    change_time       REAL,     -- the card change before it; 0 where it follows the same card and side
    change_start_time REAL,     -- clock: the start and the end of that card change
    change_end_time   REAL,
    PRIMARY KEY (run_id, card_id, side, order_id)
);
CREATE INDEX assignment_by_group ON assignment (run_id, group_id);

-- Format 4 ran the passes of a group backs first, and then by card.
INSERT INTO assignment (run_id, card_id, side, line_id, group_id, quantity, cycle_time, alone_setup_time,
                        alone_cycle_time, position)
SELECT run_id, card_id, side, line_id, group_id, quantity, cycle_time, alone_setup_time, alone_cycle_time,
       row_number() OVER (PARTITION BY run_id, group_id ORDER BY side <> 'B', card_id)
FROM format_4_assignment
ORDER BY rowid;
DROP TABLE format_4_assignment;

CREATE TEMP TABLE format_4_allocation AS SELECT * FROM allocation;
DROP TABLE allocation;

-- How many placements each machine makes on one panel. It is not WITHOUT ROWID, as SQLite 3.40 calls such a table
-- damaged where a column of the key comes after others.
CREATE TABLE allocation (
    run_id        INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    card_id       TEXT NOT NULL,
    side          TEXT NOT NULL CHECK (side IN ('F', 'B')),
    component_id  TEXT NOT NULL,
    machine_id    TEXT NOT NULL,
    placements    INTEGER NOT NULL CHECK (placements > 0),
    time_to_place REAL,
    order_id      TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (run_id, card_id, side, component_id, machine_id, order_id)
);

INSERT INTO allocation (run_id, card_id, side, component_id, machine_id, placements, time_to_place)
SELECT run_id, card_id, side, component_id, machine_id, placements, time_to_place FROM format_4_allocation;
DROP TABLE format_4_allocation;

-- Each order that the run builds. In a plant with no orders, each card is one, with the order_id ''.
CREATE TABLE run_order (
    run_id       INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    order_id     TEXT NOT NULL,
    card_id      TEXT NOT NULL,
    order_qty    INTEGER NOT NULL,  -- boards
    done_front   INTEGER NOT NULL DEFAULT 0,
    done_back    INTEGER NOT NULL DEFAULT 0,
    priority     REAL NOT NULL DEFAULT 1,
    held_line_id TEXT,  -- the line that the order was held to
    release_at   TEXT,  -- these two as 'YYYY-MM-DD HH:MM': an order due on a day is due at 00:00 of the next
    due_at       TEXT,
    release_time REAL,  -- clock: the same two moments, which are below 0 where they lie before the start
    due_time     REAL,
    ready_time   REAL,  -- clock: the end of its last pass plus its card's lead_hours
    late_time    REAL NOT NULL DEFAULT 0,  -- how long after due_time that is, not weighted
    PRIMARY KEY (run_id, order_id, card_id)
);

INSERT INTO run_order (run_id, order_id, card_id, order_qty)
SELECT run_id, '', card_id, max(quantity) FROM assignment GROUP BY run_id, card_id;

-- When a line stands still, from the run's start to its finish: outside its shifts, and in its downtime.
CREATE TABLE run_pause (
    run_id     INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    line_id    TEXT NOT NULL,
    start_time REAL NOT NULL,  -- clock
    end_time   REAL NOT NULL,  -- clock
    PRIMARY KEY (run_id, line_id, start_time)
) WITHOUT ROWID;

-- The downtime of each line that ends after the run's start, with that of a what-if. It is part of the line's pauses.
CREATE TABLE run_downtime (
    run_id     INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    line_id    TEXT NOT NULL,
    start_time REAL NOT NULL,  -- clock
    end_time   REAL NOT NULL,  -- clock
    reason     TEXT
);
CREATE INDEX run_downtime_by_line ON run_downtime (run_id, line_id);

-- What was on the machines when the run started.
CREATE TABLE run_mounted_feeder (
    run_id       INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    machine_id   TEXT NOT NULL,
    component_id TEXT NOT NULL,
    slots_used   INTEGER NOT NULL,
    fixed        INTEGER NOT NULL,
    PRIMARY KEY (run_id, machine_id, component_id)
) WITHOUT ROWID;
