"""A plan that is made by hand to be hard to print: long invented names, split parts, and a setup of many cards.

The line is a printer, the placers P1 and P2 with a flipper between them, and an oven. It starts with R on P2 and `old`
on P1.

    setup 1   Main, 4 boards a panel: its back, and then its front, whose 12 R are split 7 on P1 and 5 on P2
              Flip, both sides in one pass
    setup 2   the 14 cards of MANY, all on P2. R and U come off, but C moves from P1 to P2
"""

from dataclasses import replace

import lineassign
from lineassign.database.inputs.load import load_plant
from lineassign.domain.calendar import parse_time
from lineassign.domain.plan import Group, Pass, Placement, Plan
from tests.reporting.week import START, store_plan
from tests.support.small_plant import make_database

LINE, P1, P2 = "SMT 1", "Chip shooter WM-8000 no. 1 (by the window)", "P2"
MANY = [f"ASSY-WWMM-{number:04}-MOTOR-CONTROLLER-REV-AB" for number in range(14)]
ORDERS = [f"WO-2027-{number:06}/10-RUSH" for number in range(14)]
PARTS = [f"XQM{number:03}-R71H104KA93D/TR" + "-WM#PBF" * (number % 4) for number in range(70)]
ENDLESS = "W" * 90  # too long for any line
DESCRIPTION = "100n 0402 Capacitor, ceramic >= 25V, <= 10 %, X7R, automotive grade, soft termination"

PLANT = f"""
INSERT INTO line (line_id, flipper_after, changeover_time, card_change_time) VALUES ('{LINE}', 2, 600, 300);
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time) VALUES
    ('Printer', '{LINE}', 1, NULL, 0, 18), ('{P1}', '{LINE}', 2, 'M', 100, 4), ('{P2}', '{LINE}', 3, 'M', 100, 4),
    ('Oven', '{LINE}', 4, NULL, 0, 60);
INSERT INTO placement_rule VALUES ('M', 'chip', 1, 0.1), ('M', 'Aluminium electrolytic 10 mm', 2, 0.1);
INSERT INTO component (component_id, component_size) VALUES
    ('R', 'chip'), ('C', 'chip'), ('U', 'chip'), ('D', 'chip'), ('Q', 'chip'), ('old', 'chip'),
    ('{ENDLESS}', 'Aluminium electrolytic 10 mm');
INSERT INTO card (card_id, boards_per_panel) VALUES ('Main', 4), ('Flip', 1);
INSERT INTO component_card (card_id, component_id, side, component_qty)
VALUES ('Main', 'R', 'F', 3), ('Main', 'R', 'B', 1), ('Main', 'U', 'F', 1),
    ('Main', 'D', 'F', 1), ('Main', 'Q', 'F', 2), ('Flip', 'C', 'B', 1), ('Flip', 'R', 'F', 1);
INSERT INTO component_designator (card_id, component_id, side, designator) VALUES
    ('Main', 'R', 'F', 'R10'), ('Main', 'R', 'F', 'R2'), ('Main', 'R', 'F', 'R1'), ('Main', 'R', 'B', 'R7'),
    ('Main', 'D', 'F', 'D1'), ('Main', 'D', 'F', 'D2'), ('Main', 'Q', 'F', '=Q1'),
    ('Flip', 'C', 'B', 'C1'), ('Flip', 'R', 'F', 'R1');
INSERT INTO card_order (order_id, card_id, order_qty, due_at) VALUES
    ('W1', 'Main', 40, '2027-01-04'), ('W2', 'Main', 8, NULL), ('W3', 'Flip', 1200, '2027-01-04 12:00');
INSERT INTO mounted_feeder VALUES ('{P2}', 'R', 0), ('{P1}', 'old', 0);
"""
BOMS = {card: ["C", ENDLESS, *PARTS[5 * at : 5 * at + 5]] for at, card in enumerate(MANY)}


def make_floor(path):
    rows = [f"INSERT INTO component VALUES ('{part}', '{DESCRIPTION}', 'chip', 0, 99, 0);" for part in PARTS]
    for at, (card, parts) in enumerate(BOMS.items()):
        rows += [
            f"INSERT INTO card (card_id, card_description) VALUES ('{card}', '{DESCRIPTION}');",
            f"INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('{ORDERS[at]}', '{card}', 9);",
            *(f"INSERT INTO component_card VALUES ('{card}', '{part}', 'F', {at + 1}00, 1);" for part in parts),
        ]
    make_database(path, PLANT + "\n".join(rows))

    def one(order, card, sides, *placements):
        panels = {"W1": 10, "W2": 2, "W3": 1200}.get(order, 9)
        return Pass(card, sides, tuple(Placement(*placement) for placement in placements), order, panels=panels)

    front = [("F", "R", P1, 7), ("F", "R", P2, 5), ("F", "U", P2, 4), ("F", "D", P2, 4)]
    front += [("F", "Q", P1, 6), ("F", "Q", P2, 2)]
    first = [
        *(one(order, "Main", "B", ("B", "R", P1, 4)) for order in ("W1", "W2")),
        *(one(order, "Main", "F", *front) for order in ("W1", "W2")),
        one("W3", "Flip", "FB", ("B", "C", P1, 1), ("F", "R", P2, 1)),
    ]
    second = [
        one(ORDERS[at], card, "F", *(("F", part, P2, 100 * (at + 1)) for part in parts))
        for at, (card, parts) in enumerate(BOMS.items())
    ]
    with lineassign.open_database(path) as db:
        plant = replace(load_plant(db), starts_at=parse_time(START))
        store_plan(db, plant, Plan(lineassign.Strategy.SEQUENCE, (Group.of(LINE, first), Group.of(LINE, second))))
    return path
