"""The rules on steps and lots, on plans that are written by hand."""

from dataclasses import replace
from itertools import product

import pytest

from lineassign.domain.cost import price
from lineassign.domain.lots import left_of, open_lots, split, split_faults
from lineassign.domain.plant import Order
from lineassign.domain.rules import violations
from lineassign.domain.work import Operation
from tests.support.letter_plants import card, line, minute, plan_of, plant_of, run

B, F, F2 = Operation("B"), Operation("F"), Operation("F", 2)
SPLITTABLE = card("X", "a", min_lot=3)
TWO_SIDES = card("X", "a", back="b", min_lot=3)
TWO_STEPS = card("X", "ab", steps={("F", "b"): 2})
TEN = Order("1", "X", 10)


def both_sides(backs, fronts, **fields):
    return [run("1", panels, side, **fields) for side, panels in (("B", backs), ("F", fronts)) if panels]


VALID = {
    "over two lines": (SPLITTABLE, TEN, [run("1", 3), run("1", 7, on="L", lot=2)]),
    "twice on one line": (SPLITTABLE, TEN, [run("1", 5), run("1", 5, lot=2)]),
    "whole, though below the least": (SPLITTABLE, Order("1", "X", 2), [run("1", 2)]),
    "begun boards apart": (TWO_SIDES, replace(TEN, done_back=4), both_sides(6, 6) + both_sides(0, 4, lot=2)),
    "begun boards shared": (TWO_SIDES, replace(TEN, done_back=4), both_sides(1, 3) + both_sides(5, 7, lot=2)),
    "steps in turn": (TWO_STEPS, TEN, [run("1", 10), run("1", 10, step=2)]),
    "a step that is partly done": (TWO_STEPS, replace(TEN, steps_done={F: 4}), [run("1", 6), run("1", 10, step=2)]),
    "on hold": (SPLITTABLE, replace(TEN, on_hold=True), []),
}
FAULTY = {
    "no least lot size": (card("X", "a"), TEN, [run("1", 5), run("1", 5, lot=2)]),
    "has 2 panels, and needs at least 3": (SPLITTABLE, TEN, [run("1", 8), run("1", 2, lot=2)]),
    "has 1 panel, and needs at least 2": (
        replace(SPLITTABLE, boards_per_panel=2),
        TEN,
        [run("1", 4), run("1", 1, lot=2)],
    ),
    "planned is 9, but 10": (SPLITTABLE, TEN, [run("1", 4), run("1", 5, lot=2)]),
    "planned is 11, but 10": (SPLITTABLE, TEN, [run("1", 11)]),
    "a pass with no panels": (SPLITTABLE, TEN, [run("1", 10), run("1", 0, lot=2)]),
    "more than one line": (TWO_SIDES, TEN, [run("1", 10, "B"), run("1", 10, on="L")]),
    "runs F then F on line K": (SPLITTABLE, TEN, [run("1", 5), run("1", 5)]),
    "held to another line": (SPLITTABLE, replace(TEN, line="K"), [run("1", 5), run("1", 5, on="L", lot=2)]),
    "change lots": (TWO_SIDES, TEN, both_sides(4, 6) + both_sides(6, 4, lot=2)),
    "change lots between sides B and F": (
        TWO_SIDES,
        replace(TEN, done_back=4),
        both_sides(6, 4) + both_sides(0, 6, lot=2),
    ),
    "runs F2 then F": (TWO_STEPS, TEN, [run("1", 10, step=2), run("1", 10)]),
    "runs F on line K, but must run F then F2": (TWO_STEPS, TEN, [run("1", 10)]),
    "is not to be built": (SPLITTABLE, replace(TEN, on_hold=True), [run("1", 10)]),
}


@pytest.mark.parametrize("case", VALID)
def test_a_valid_plan_has_no_fault(case):
    its_card, order, runs = VALID[case]
    plant = plant_of([its_card], [order])
    assert violations(plant, plan_of(plant, *runs)) == []


@pytest.mark.parametrize("words", FAULTY)
def test_a_fault_is_found(words):
    its_card, order, runs = FAULTY[words]
    plant = plant_of([its_card], [order])
    assert words in "\n".join(violations(plant, plan_of(plant, *runs)))


@pytest.mark.parametrize(
    ("limit", "fields", "sizes", "words"),
    [
        ({"max_lot": 10}, {}, [10], None),
        ({"max_lot": 9}, {}, [10], "too large"),
        ({"max_lot": 6}, {}, [6, 4], None),
        ({"max_lot": 6}, {}, [7, 3], "too large"),
        ({"max_lot": 9}, {"boards_per_panel": 4}, [3], None),
        ({"max_lot": 8}, {"boards_per_panel": 4}, [3], "too large"),
        ({"only_class": "leaded"}, {}, [10], None),
        ({"only_class": "leaded"}, {"setup_class": "leaded"}, [10], None),
        ({"only_class": "leaded"}, {"setup_class": "lead-free"}, [10], "another setup class"),
    ],
)
def test_a_line_admits_only_its_class_and_lots_up_to_its_size(limit, fields, sizes, words):
    plant = plant_of([replace(SPLITTABLE, **fields)], [TEN], [line("K", **limit)])
    faults = violations(plant, plan_of(plant, *(run("1", size, lot=lot) for lot, size in enumerate(sizes, 1))))
    assert [words in fault for fault in faults] == [True] * bool(words)


@pytest.mark.parametrize(
    ("progress", "left"),
    [
        ({"steps_done": {F: 4}}, {F: 6, F2: 10}),
        ({"steps_done": {F: 4}, "done_front": 7}, {F: 3, F2: 3}),
        ({"steps_done": {F: 10}, "done_front": 2}, {F2: 8}),
        ({"steps_done": {F2: 4}}, {F: 10, F2: 10}),
    ],
)
def test_a_steps_progress_counts_only_before_its_sides_last_step(progress, left):
    order = replace(TEN, **progress)
    assert plant_of([TWO_STEPS], [order]).lots[order.key].panels == left


def test_a_split_order_is_as_late_as_its_last_lot():
    order = replace(TEN, due_at=minute(0), priority=2)
    plant = plant_of([SPLITTABLE], [order])
    cost = price(plant, plan_of(plant, run("1", 7), run("1", 3, on="L", lot=2)))
    assert (cost.late, cost.lateness) == ({order.key: 10 + 7}, 2 * 17)


@pytest.mark.parametrize(("done_back", "done_front"), [(0, 0), (4, 0), (9, 2), (10, 1)])
def test_splitting_by_sizes_keeps_the_rules(done_back, done_front):
    plant = plant_of([TWO_SIDES], [replace(TEN, done_back=done_back, done_front=done_front)])
    whole = plant.lots[TEN.key]
    for size in range(3, whole.size - 2):
        lots = split(whole, [size, whole.size - size])
        assert [lot.size for lot in lots] == [size, whole.size - size]
        assert list(split_faults(plant, whole, lots)) == []


def test_a_frozen_lot_holds_only_itself_to_its_line():
    plant = plant_of([TWO_SIDES], [TEN])
    first, _ = split(plant.lots[TEN.key], [4, 6])
    plant = replace(plant, frozen=plan_of(plant, run("1", 4, "B")).groups, frozen_lots=(first,))
    assert [(lot.panels, lot.line) for lot in open_lots(plant)] == [({F: 4}, "K"), ({B: 6, F: 6}, None)]
    assert violations(plant, plan_of(plant, *both_sides(4, 4), *both_sides(6, 6, on="L", lot=2))) == []
    assert "is to be kept" in violations(plant, plan_of(plant, *both_sides(5, 5), *both_sides(5, 5, on="L", lot=2)))[0]


def test_what_is_left_of_a_split_order_is_valid_whatever_has_been_built_or_ordered_since():
    plant = plant_of([TWO_SIDES], [TEN])
    plan = plan_of(plant, *both_sides(4, 4), *both_sides(6, 6, on="L", lot=2))
    for quantity, backs, fronts in product((2, 5, 10, 14), range(11), range(11)):
        if fronts <= backs <= quantity:
            later = replace(plant, card_orders=(Order("1", "X", quantity, done_back=backs, done_front=fronts),))
            assert violations(later, left_of(later, plan)) == [], (quantity, backs, fronts)
