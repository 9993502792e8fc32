-- Dated orders, the plant's calendar, and the state of the shop floor.
-- A name that ends in _at holds local time, as 'YYYY-MM-DD HH:MM' or 'YYYY-MM-DD'. queries/checks/ tests the dates
-- and the times of day, as it can say what is wrong with one.

-- The share of its computed pace that the line really reaches.
ALTER TABLE line ADD COLUMN efficiency REAL NOT NULL DEFAULT 1
    CHECK (typeof(efficiency) IN ('real', 'integer') AND efficiency > 0);
-- People who load spare trolleys while the line runs; NULL is no spares.
ALTER TABLE line ADD COLUMN offline_crew INTEGER
    CHECK (typeof(offline_crew) IN ('integer', 'null') AND offline_crew >= 1);
-- 1: its first setup is made before the plan starts.
ALTER TABLE line ADD COLUMN starts_prepared INTEGER NOT NULL DEFAULT 0 CHECK (starts_prepared IN (0, 1));

-- Quantities and bills of materials count boards; a line runs panels.
ALTER TABLE card ADD COLUMN boards_per_panel INTEGER NOT NULL DEFAULT 1
    CHECK (typeof(boards_per_panel) = 'integer' AND boards_per_panel >= 1);
-- Such as 'leaded'. A group holds at most one class, and a card with none goes with any.
ALTER TABLE card ADD COLUMN setup_class TEXT;
-- Clock hours after the line: test, hand work, packing.
ALTER TABLE card ADD COLUMN lead_hours REAL NOT NULL DEFAULT 0
    CHECK (typeof(lead_hours) IN ('real', 'integer') AND lead_hours >= 0);

-- For the report of shortages; NULL is not known. Below 0, more was used than the stock was said to hold.
ALTER TABLE component ADD COLUMN stock_qty INTEGER CHECK (typeof(stock_qty) IN ('integer', 'null'));

-- Where this table has any row, it is the whole demand, and card.production_qty is not used.
CREATE TABLE card_order (
    order_id   TEXT NOT NULL CHECK (typeof(order_id) = 'text' AND trim(order_id) <> ''),
    card_id    TEXT NOT NULL REFERENCES card ON UPDATE CASCADE,
    -- Boards.
    order_qty  INTEGER NOT NULL CHECK (typeof(order_qty) = 'integer' AND order_qty >= 0),
    -- Its kit is ready. A date alone is the start of that day.
    release_at TEXT,
    -- A date alone is the end of that day.
    due_at     TEXT,
    -- The weight of its lateness.
    priority   REAL NOT NULL DEFAULT 1 CHECK (typeof(priority) = 'real' AND priority >= 0),
    -- Holds the order to this line.
    line_id    TEXT REFERENCES line ON UPDATE CASCADE,
    -- Boards whose front, or back, is populated already.
    done_front INTEGER NOT NULL DEFAULT 0 CHECK (typeof(done_front) = 'integer' AND done_front >= 0),
    done_back  INTEGER NOT NULL DEFAULT 0 CHECK (typeof(done_back) = 'integer' AND done_back >= 0),
    PRIMARY KEY (order_id, card_id)
);
CREATE INDEX card_order_by_card ON card_order (card_id);

-- A line works its own shifts; with none, those of no line; with none of those either, round the clock.
CREATE TABLE shift (
    line_id TEXT REFERENCES line ON UPDATE CASCADE,
    -- 1 is Monday.
    weekday INTEGER NOT NULL CHECK (typeof(weekday) = 'integer' AND weekday BETWEEN 1 AND 7),
    -- 'HH:MM'.
    starts  TEXT NOT NULL,
    -- Where it is not after `starts`, it is on the next day.
    ends    TEXT NOT NULL
);

-- Holidays and maintenance.
CREATE TABLE downtime (
    -- NULL is every line.
    line_id   TEXT REFERENCES line ON UPDATE CASCADE,
    -- A date alone is the start of that day.
    starts_at TEXT NOT NULL,
    -- A date alone is the end of that day.
    ends_at   TEXT NOT NULL,
    reason    TEXT
);

-- What is on the machines when the plan starts.
CREATE TABLE mounted_feeder (
    machine_id   TEXT NOT NULL REFERENCES machine ON UPDATE CASCADE,
    component_id TEXT NOT NULL REFERENCES component ON UPDATE CASCADE,
    -- 1: it never comes off.
    fixed        INTEGER NOT NULL DEFAULT 0 CHECK (fixed IN (0, 1)),
    PRIMARY KEY (machine_id, component_id)
);
CREATE INDEX mounted_feeder_by_component ON mounted_feeder (component_id);

-- Where `advance` left the plant: at most one row. It outlives the run that it names.
CREATE TABLE booking (
    run_id      INTEGER PRIMARY KEY,
    until_at    TEXT NOT NULL,
    fingerprint TEXT NOT NULL  -- of the inputs just after the booking
);

-- What is asked for: the orders or, where there are none, each card's production_qty as an order with no name.
CREATE VIEW card_demand AS
SELECT order_id, card_id, order_qty, release_at, due_at, priority, line_id, done_front, done_back
FROM card_order
UNION ALL
SELECT '', card_id, production_qty, NULL, NULL, 1.0, NULL, 0, 0
FROM card
WHERE production_qty > 0 AND NOT EXISTS (SELECT 1 FROM card_order);

-- The part of that which is not finished: no side is complete, or a side that machines work on is not.
CREATE VIEW open_order AS
SELECT order_id, card_id, order_qty, release_at, due_at, priority, line_id, done_front, done_back
FROM card_demand AS asked
WHERE order_qty > max(done_front, done_back) OR order_qty > min(done_front, done_back) AND EXISTS (
    SELECT 1
    FROM component_card AS bom
    JOIN component USING (component_id)
    WHERE bom.card_id = asked.card_id AND component_qty > 0 AND NOT placed_by_hand
      AND order_qty > CASE side WHEN 'F' THEN done_front ELSE done_back END
);
