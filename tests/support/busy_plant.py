"""A small synthetic plant that uses every feature, with three or four days of work from START.

Line A has a flipper and a fixed feeder. Line B starts prepared, has an offline crew, and works a night shift.
"""

from tests.support.small_plant import make_database

START = "2027-01-04 06:00"  # a Monday

BUSY_PLANT = """
INSERT INTO line (line_id, flipper_after, changeover_time, card_change_time, efficiency, offline_crew, starts_prepared)
VALUES ('A', 1, 900, 300, 0.8, NULL, 0), ('B', NULL, 300, 240, 0.9, 2, 1);
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time, time_to_change_feeder)
VALUES ('A1', 'A', 1, 'fast', 4, 5, 600), ('A2', 'A', 2, 'fast', 4, 5, 600), ('B1', 'B', 1, 'slow', 6, 6, 900);
INSERT INTO placement_rule VALUES
    ('fast', 'chip', 1, 0.5), ('fast', 'ic', 2, 2), ('slow', 'chip', 1, 0.7), ('slow', 'ic', 2, 2.5);
INSERT INTO component (component_id, component_size, placed_by_hand, stock_qty) VALUES
    ('R', 'chip', 0, 100000), ('C', 'chip', 0, 100000), ('D', 'chip', 0, NULL), ('L', 'chip', 0, 100000),
    ('U', 'ic', 0, 100000), ('V', 'ic', 0, 100), ('J', NULL, 1, 100000), ('old', 'chip', 0, NULL);
INSERT INTO card (card_id, two_pass, boards_per_panel, setup_class, lead_hours) VALUES
    ('P', 0, 4, NULL, 0), ('Q', 1, 1, 'leaded', 8), ('S', 0, 3, 'lead-free', 0), ('T', 0, 1, NULL, 0);
INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES
    ('P', 'R', 'F', 20), ('P', 'U', 'F', 1), ('P', 'C', 'B', 16), ('P', 'J', 'F', 2),
    ('Q', 'R', 'F', 30), ('Q', 'V', 'F', 2), ('Q', 'D', 'B', 25), ('Q', 'L', 'B', 5),
    ('S', 'C', 'F', 40), ('S', 'D', 'F', 6), ('S', 'U', 'F', 2),
    ('T', 'L', 'B', 50), ('T', 'V', 'B', 1);
INSERT INTO card_line VALUES ('T', 'B', 1);
INSERT INTO card_order (order_id, card_id, order_qty, release_at, due_at, priority, line_id, done_front, done_back)
VALUES ('WO-1', 'P', 1201, NULL, '2027-01-05', 3, NULL, 0, 0),
       ('WO-2', 'P', 800, '2027-01-06', '2027-01-08', 1, NULL, 0, 0),
       ('WO-2', 'Q', 700, NULL, '2027-01-07 12:00', 1, 'A', 0, 100),
       ('WO-3', 'S', 1000, NULL, '2027-01-07', 1, NULL, 10, 0),
       ('WO-4', 'T', 600, NULL, NULL, 1, NULL, 0, 0),
       ('WO-0', 'T', 50, NULL, '2026-12-01', 1, NULL, 0, 50);
WITH day (number) AS (VALUES (1), (2), (3), (4), (5))
INSERT INTO shift SELECT NULL, number, '06:00', '14:00' FROM day
UNION ALL SELECT 'B', number, '22:00', '04:00' FROM day;
INSERT INTO downtime VALUES ('A', '2027-01-05 08:00', '2027-01-05 10:00', 'service');
INSERT INTO mounted_feeder VALUES ('A2', 'R', 1), ('A1', 'old', 0), ('B1', 'C', 0);
"""

# What it may have besides: a scarce part, a card in steps, lots, and the lines as they are.
AS_IT_IS = """
UPDATE line SET class_change_time = 1800, only_class = iif(line_id = 'A', 'leaded', NULL),
                max_lot = iif(line_id = 'B', 1000, NULL);
UPDATE card SET min_lot = 200 WHERE card_id = 'P';
UPDATE component SET attrition = 0.02 WHERE component_id = 'V';
UPDATE component_card SET step = 2 WHERE card_id = 'S' AND component_id = 'U';
UPDATE card_order SET customer = 'Acme', note = 'call first' WHERE order_id = 'WO-1';
INSERT INTO card_order (order_id, card_id, order_qty, on_hold) VALUES ('WO-5', 'P', 100, 1);
INSERT INTO step_done VALUES ('WO-3', 'S', 'F', 1, 400);
INSERT INTO delivery VALUES ('V', '2027-01-06 09:00', 1500, 'PO-7'), ('V', '2027-01-05', 100, NULL);
INSERT INTO extra_shift VALUES ('B', '2027-01-09 06:00', '2027-01-09 14:00', 'Saturday');
INSERT INTO line_state VALUES ('B', 'lead-free', 'S', 'F', 1);
INSERT INTO card_pace VALUES ('S', 'B', 1.25);
"""


def make_busy_plant(path, edits=""):
    return make_database(path, BUSY_PLANT + edits)
