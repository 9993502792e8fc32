"""A dated plan that is made by hand, so that every time in the reports can be worked out by hand.

Both lines work from 06:00 to 14:00, and A is down on Tuesday from 07:00 to 08:00. A feeder takes 10 min to mount, and
every cycle is 1 min: on A that is 30 s of computed pace at half efficiency. X has 4 boards a panel.

    A   Mon 06:00  setup 1: 20 min changeover, and U is mounted. R is fixed, C was there, and `old` comes off
            06:30  card change, 06:40 W1 (X), 301 panels
            11:41  waits for the kit of W2 (X), which needs no card change
            13:00  W2 (X), 150 panels, with the night and the downtime between, to Tue 08:30
    B   Mon 06:00  setup 1: the crew of one loads C
            06:10  W3 (Y) back, 5 panels
            06:15  setup 2: R and U take the crew 20 min, of which the line waits 15
            06:30  W3 (Y) front, 60 panels, to 07:30; with 24 lead hours it is ready on Tue 07:30
"""

from dataclasses import replace

import lineassign
from lineassign.database.inputs.load import load_plant
from lineassign.domain.calendar import parse_time
from lineassign.domain.cost import price
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.result import Ending, Result
from lineassign.domain.work import Operation
from tests.support.small_plant import make_database

START = "2027-01-04 06:00"  # a Monday
W2 = "W2<b>[/red]"

PLANT = f"""
INSERT INTO line (line_id, changeover_time, card_change_time, efficiency, offline_crew)
VALUES ('A', 1200, 600, 0.5, NULL), ('B', 0, 0, 1, 1);
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time, time_to_change_feeder)
VALUES ('A1', 'A', 1, 'M', 10, 14, 600), ('B1', 'B', 1, 'M', 10, 58, 600);
INSERT INTO placement_rule VALUES ('M', 'chip', 1, 1);
INSERT INTO component (component_id, component_size, placed_by_hand, stock_qty) VALUES
    ('R', 'chip', 0, 3668), ('C', 'chip', 0, NULL), ('U', 'chip', 0, 1746), ('J', NULL, 1, 1203), ('old', 'chip', 0, 0);
INSERT INTO card (card_id, boards_per_panel, lead_hours) VALUES ('X', 4, 0), ('Y', 1, 24);
INSERT INTO component_card (card_id, component_id, side, component_qty)
VALUES ('X', 'R', 'F', 2), ('X', 'C', 'F', 1), ('X', 'U', 'F', 1), ('X', 'J', 'F', 1),
    ('Y', 'C', 'B', 2), ('Y', 'R', 'F', 1), ('Y', 'U', 'F', 1);
INSERT INTO card_order (order_id, card_id, order_qty, release_at, due_at, priority, done_back) VALUES
    ('W1', 'X', 1201, NULL, '2027-01-04', 1, 0), ('{W2}', 'X', 600, '2027-01-04 13:00', '2027-01-04', 2, 0),
    ('W3', 'Y', 60, NULL, '2027-01-05 12:00', 1, 55);
WITH day (number) AS (VALUES (1), (2), (3), (4), (5)) INSERT INTO shift SELECT NULL, number, '06:00', '14:00' FROM day;
INSERT INTO downtime VALUES ('A', '2027-01-05 07:00', '2027-01-05 08:00', 'Oven <service>');
INSERT INTO mounted_feeder VALUES ('A1', 'R', 1), ('A1', 'C', 0), ('A1', 'old', 0);
"""


def make_week(path, edits=""):
    return make_database(path, PLANT + edits)


def store_week(
    path, setups_of_a=(("W1", W2),), strategy="sequence", *, sides_of_b="BF", start=START, objective="time", **bounds
):
    """Store the plan above as a run, or one with other setups on line A."""
    with lineassign.open_database(path) as db:
        plant = replace(load_plant(db), starts_at=parse_time(start))

        def one(order, card, side, machine):
            bom = plant.cards[card].panel_bom(Operation(side))
            allocation = tuple(Placement(side, part, machine, bom[part]) for part in bom)
            return Pass(card, side, allocation, order, panels=plant.lots[order, card].panels[Operation(side)])

        fixed = plant.lines["A"].fixed
        groups = [Group.of("A", [one(order, "X", "F", "A1") for order in orders], fixed) for orders in setups_of_a]
        groups += [Group.of("B", [one("W3", "Y", side, "B1")]) for side in sides_of_b]
        return store_plan(db, plant, Plan(lineassign.Strategy(strategy), tuple(groups)), objective, **bounds)


def store_plan(db, plant, plan, objective="time", **bounds):
    result = Result(
        plant=plant,
        plan=plan,
        cost=price(plant, plan),
        options=lineassign.Options(strategy=plan.strategy, objective=objective),
        method="auto",
        solve_time=0.0,
        ending=Ending.FINISHED,
        **({"lower_bound": 0.0} | bounds),
    )
    return lineassign.store_result(db, result)
