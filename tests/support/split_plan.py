"""A plan with lots, steps and scarce parts that is made by hand, so that all said of it can be worked out by hand.

Both lines work round the clock, and a cycle takes 1 min, but Big takes twice as long on B. Big has R and C in step 1
and two U in step 2, and S has two U. With attrition a board takes 2.5 U, of which 50 are in stock and 100 come at noon.

    A   06:00  setup 1: 10 min changeover, and 30 min to change from leaded
        06:40  W2 (S), 10 boards
        06:50  W1 (Big), lot 1 of 10 boards, step 1; 07:00 step 2, to 07:10
    B   06:00  setup 1
        06:10  waits for the delivery
        12:00  W1, lot 2 of 30 boards, step 1
        13:00  setup 2
        13:10  step 2, to 14:10, though W1 is due at 10:00

W3 (S) is left out, as only 25 U remain for it. W4 is on hold.
"""

import lineassign
from lineassign.domain.kits import with_kit_times
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.work import Operation
from lineassign.planning.scope import as_requested
from tests.reporting.week import START, store_plan
from tests.support.small_plant import make_database

CUSTOMER, NOTE = "Acme <b>", "=Coat & bag"

PLANT = f"""
INSERT INTO line (line_id, changeover_time, class_change_time) VALUES ('A', 600, 1800), ('B', 600, 0);
INSERT INTO line_state (line_id, setup_class) VALUES ('A', 'leaded');
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time)
VALUES ('A1', 'A', 1, 'M', 3, 58), ('B1', 'B', 1, 'M', 2, 58);
INSERT INTO placement_rule VALUES ('M', 'chip', 1, 1);
INSERT INTO component (component_id, component_size, placed_by_hand, stock_qty, attrition)
VALUES ('R', 'chip', 0, NULL, 0), ('C', 'chip', 0, NULL, 0), ('U', 'chip', 0, 50, 0.25), ('J', NULL, 1, 40, 0);
INSERT INTO delivery VALUES ('U', '2027-01-04 12:00', 100, 'PO-7');
INSERT INTO card (card_id, setup_class, min_lot) VALUES ('Big', 'lead-free', 10), ('S', NULL, NULL);
INSERT INTO card_pace VALUES ('Big', 'B', 2);
INSERT INTO component_card (card_id, component_id, component_qty, step)
VALUES ('Big', 'R', 1, 1), ('Big', 'C', 1, 1), ('Big', 'U', 2, 2), ('Big', 'J', 1, 1), ('S', 'U', 2, 1);
INSERT INTO card_order (order_id, card_id, order_qty, due_at, on_hold, customer, note) VALUES
    ('W1', 'Big', 40, '2027-01-04 10:00', 0, '{CUSTOMER}', '{NOTE}'), ('W2', 'S', 10, '2027-01-05', 0, NULL, NULL),
    ('W3', 'S', 1000, '2027-01-08', 0, NULL, NULL), ('W4', 'S', 5, NULL, 1, NULL, NULL);
"""


def make_split_plant(path, edits=""):
    return make_database(path, PLANT + edits)


def store_split_plan(path, *, wait_for_parts=True):
    """Store the plan above as a run. W3 must be gone for one that does not wait for parts."""
    with lineassign.open_database(path) as db:
        plant = as_requested(lineassign.load_plant(db), lineassign.Options(start=START, wait_for_parts=wait_for_parts))

        def run(order, card, machine, panels, lot=1, step=1):
            bom = plant.cards[card].panel_bom(Operation("F", step))
            allocation = tuple(Placement("F", part, machine, count) for part, count in bom.items())
            return Pass(card, "F", allocation, order, panels=panels, lot=lot, step=step)

        on_a = [run("W2", "S", "A1", 10), *(run("W1", "Big", "A1", 10, step=step) for step in (1, 2))]
        on_b = (Group.of("B", [run("W1", "Big", "B1", 30, lot=2, step=step)]) for step in (1, 2))
        plan = Plan(lineassign.Strategy.FAMILY, (Group.of("A", on_a), *on_b))
        store_plan(db, plant, with_kit_times(plant, plan))
    return path
