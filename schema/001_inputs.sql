-- The inputs. Times are seconds unless the name says hours. Identifiers are text: '0042' stays '0042'.
--
-- Other SQLite tools can switch checks and foreign keys off, so queries/checks/ tests every row again on load.
-- Rules that span rows are tested only there, which lets rows be written in any order.
-- No delete cascades: removing a line must not silently free a card that is pinned to it.

CREATE TABLE line (
    line_id          TEXT PRIMARY KEY CHECK (typeof(line_id) = 'text' AND trim(line_id) <> ''),
    line_description TEXT,
    -- Over the planning horizon; NULL is no limit.
    capacity_hours   REAL CHECK (typeof(capacity_hours) IN ('real', 'null') AND capacity_hours >= 0),
    -- The position of the last machine before the flipper; NULL is no flipper.
    flipper_after    INTEGER CHECK (typeof(flipper_after) IN ('integer', 'null') AND flipper_after >= 1),
    -- Paid once per group, on top of its feeder changes.
    changeover_time  REAL NOT NULL DEFAULT 0 CHECK (typeof(changeover_time) = 'real' AND changeover_time >= 0),
    -- Paid once per pass: stencil, program, rail width.
    card_change_time REAL NOT NULL DEFAULT 0 CHECK (typeof(card_change_time) = 'real' AND card_change_time >= 0)
);

CREATE TABLE machine (
    machine_id            TEXT PRIMARY KEY CHECK (typeof(machine_id) = 'text' AND trim(machine_id) <> ''),
    machine_description   TEXT,
    line_id               TEXT NOT NULL REFERENCES line ON UPDATE CASCADE,
    -- The order in the line, from 1.
    position              INTEGER NOT NULL CHECK (typeof(position) = 'integer' AND position >= 1),
    -- Selects rows of placement_rule.
    machine_type          TEXT,
    total_slots           INTEGER NOT NULL CHECK (typeof(total_slots) = 'integer' AND total_slots >= 0),
    card_load_time        REAL NOT NULL DEFAULT 0 CHECK (typeof(card_load_time) = 'real' AND card_load_time >= 0),
    time_to_change_feeder REAL NOT NULL DEFAULT 0
                          CHECK (typeof(time_to_change_feeder) = 'real' AND time_to_change_feeder >= 0)
);
CREATE INDEX machine_by_line ON machine (line_id, position);

CREATE TABLE card (
    card_id          TEXT PRIMARY KEY CHECK (typeof(card_id) = 'text' AND trim(card_id) <> ''),
    card_description TEXT,
    -- A card with 0 is not planned.
    production_qty   INTEGER NOT NULL DEFAULT 0 CHECK (typeof(production_qty) = 'integer' AND production_qty >= 0),
    -- 1: this card may not use a flipper.
    two_pass         INTEGER NOT NULL DEFAULT 0 CHECK (two_pass IN (0, 1))
);

-- A card that has any row with 1 may run only on those lines; otherwise on every line without a 0.
CREATE TABLE card_line (
    card_id             TEXT NOT NULL REFERENCES card ON UPDATE CASCADE,
    line_id             TEXT NOT NULL REFERENCES line ON UPDATE CASCADE,
    feasible_assignment INTEGER NOT NULL DEFAULT 1 CHECK (feasible_assignment IN (0, 1)),
    PRIMARY KEY (card_id, line_id)
);
CREATE INDEX card_line_by_line ON card_line (line_id);

CREATE TABLE component (
    component_id          TEXT PRIMARY KEY CHECK (typeof(component_id) = 'text' AND trim(component_id) <> ''),
    component_description TEXT,
    -- The package class; selects rows of placement_rule.
    component_size        TEXT,
    -- 1: stays in the bill of materials, and gets no feeder and no time.
    placed_by_hand        INTEGER NOT NULL DEFAULT 0 CHECK (placed_by_hand IN (0, 1))
);

-- The bills of materials.
CREATE TABLE component_card (
    card_id       TEXT NOT NULL REFERENCES card ON UPDATE CASCADE,
    component_id  TEXT NOT NULL REFERENCES component ON UPDATE CASCADE,
    -- Front or back.
    side          TEXT NOT NULL DEFAULT 'F' CHECK (side IN ('F', 'B')),
    -- Placements on one card.
    component_qty INTEGER NOT NULL CHECK (typeof(component_qty) = 'integer' AND component_qty >= 0),
    PRIMARY KEY (card_id, component_id, side)
);
CREATE INDEX component_card_by_component ON component_card (component_id);

-- What a type of machine does with a package class, so that nobody types a component x machine matrix.
CREATE TABLE placement_rule (
    machine_type   TEXT NOT NULL CHECK (typeof(machine_type) = 'text' AND trim(machine_type) <> ''),
    component_size TEXT NOT NULL CHECK (typeof(component_size) = 'text' AND trim(component_size) <> ''),
    slots_used     INTEGER NOT NULL CHECK (typeof(slots_used) = 'integer' AND slots_used >= 1),
    time_to_place  REAL NOT NULL CHECK (typeof(time_to_place) = 'real' AND time_to_place >= 0),
    PRIMARY KEY (machine_type, component_size)
);

-- One component on one machine. Each value that is not NULL wins over the rule's and the machine's. The machine
-- can place the component where feasible_placement is not 0 and both slots and time are known, from here or a rule.
CREATE TABLE component_mach (
    component_id          TEXT NOT NULL REFERENCES component ON UPDATE CASCADE,
    machine_id            TEXT NOT NULL REFERENCES machine ON UPDATE CASCADE,
    -- 0 is taken only on a row that bars the placement.
    slots_used            INTEGER CHECK (typeof(slots_used) IN ('integer', 'null')
                                         AND slots_used >= (feasible_placement <> 0)),
    time_to_place         REAL CHECK (typeof(time_to_place) IN ('real', 'null') AND time_to_place >= 0),
    time_to_change_feeder REAL
                          CHECK (typeof(time_to_change_feeder) IN ('real', 'null') AND time_to_change_feeder >= 0),
    feasible_placement    INTEGER NOT NULL DEFAULT 1 CHECK (feasible_placement IN (0, 1)),
    PRIMARY KEY (component_id, machine_id)
);
CREATE INDEX component_mach_by_machine ON component_mach (machine_id);
