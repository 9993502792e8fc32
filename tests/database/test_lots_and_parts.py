"""Lots, steps, deliveries and the lines' state are loaded, stored with a run, verified, and removed."""

from dataclasses import replace
from datetime import datetime

import pytest

import lineassign
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.plans.runs import read_run
from lineassign.domain.cost import price
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.plant import Delivery
from lineassign.domain.result import Ending, Result
from lineassign.planning.scope import as_requested
from tests.support.busy_plant import AS_IT_IS, START, make_busy_plant
from tests.support.small_plant import change, edit, inputs, rows

# Order 1 has stock for 4 boards and gets the rest on Tuesday, order 2 goes without, and card Z has no BOM.
SCARCE = """
UPDATE component SET stock_qty = 4 WHERE component_id = 'U';
INSERT INTO delivery VALUES ('U', '2027-01-05 06:00', 6, 'PO-1');
UPDATE component_card SET step = 2 WHERE component_id = 'U';
UPDATE card SET production_qty = 0, min_lot = 2, setup_class = 'leaded';
UPDATE line SET class_change_time = 100, offline_crew = 1 WHERE line_id = 'B';
INSERT INTO line_state (line_id, setup_class) VALUES ('B', 'lead-free');
INSERT INTO card_pace VALUES ('X', 'B', 1.5);
INSERT INTO card (card_id) VALUES ('Z');
INSERT INTO card_order (order_id, card_id, order_qty, due_at, customer, on_hold) VALUES
    ('1', 'X', 10, '2027-01-04', 'Acme', 0), ('2', 'X', 5, NULL, 'Bolt', 0), ('3', 'Z', 1, NULL, NULL, 0),
    ('4', 'Y', 9, NULL, NULL, 1);
"""


@pytest.fixture
def full_db(tmp_path):
    return make_busy_plant(tmp_path / "full.db", AS_IT_IS)


@pytest.fixture
def stored(small_db):
    """The result that is stored in small_db: order 1 in two lots of two steps, of which that on line A waits."""

    def group(line, lot, panels, kit_time):
        first = Pass("X", "F", (Placement("F", "R", f"{line}1", 4),), "1", panels=panels, lot=lot)
        second = replace(first, allocation=(Placement("F", "U", f"{line}1", 1),), step=2)
        return Group.of(line, [replace(first, kit_time=kit_time), second])

    options = Options(start=START, leave_out=True)
    with lineassign.open_database(edit(small_db, SCARCE)) as db:
        plant = as_requested(lineassign.load_plant(db, leave_out=True), options)
        plan = Plan(Strategy.FAMILY, (group("A", 2, 6, 86400.0), group("B", 1, 4, None)))
        figures = {"method": "auto", "lower_bound": None, "solve_time": 0.0, "ending": Ending.FINISHED}
        result = Result(plant=plant, plan=plan, cost=price(plant, plan), options=options, **figures)
        lineassign.store_result(db, result)
    return result


def test_the_plant_has_all_of_it(full_db):
    with lineassign.open_database(full_db) as db:
        plant = lineassign.load_plant(db)
    first, second, card, order = *plant.lines.values(), plant.cards["S"], plant.orders["WO-1", "P"]
    assert (first.only_class, first.class_change_time, first.program, first.extra_shifts) == ("leaded", 1800, None, ())
    assert (second.max_lot, second.setup_class, second.program) == (1000, "lead-free", ("S", "F", 1))
    assert second.extra_shifts == ((datetime(2027, 1, 9, 6), datetime(2027, 1, 9, 14), "Saturday"),)
    assert (card.steps, card.pace, card.min_lot, plant.cards["P"].min_lot) == ({("F", "U"): 2}, {"B": 1.25}, None, 200)
    assert plant.lots["WO-3", "S"].panels == {("F", 1): 200, ("F", 2): 330}
    assert (order.customer, order.note, ("WO-5", "P") in plant.orders) == ("Acme", "call first", False)
    assert (plant.waits_for_parts, plant.components["V"].attrition) == (True, 0.02)
    assert plant.components["V"].deliveries == (
        Delivery(datetime(2027, 1, 5), 100),
        Delivery(datetime(2027, 1, 6, 9), 1500, "PO-7"),
    )


def test_each_of_them_changes_the_fingerprint(busy_db):
    statements, seen = ["", *AS_IT_IS.split(";")[:-1]], set()
    for statement in statements:
        with lineassign.open_database(edit(busy_db, statement)) as db:
            seen.add(fingerprint(db))
    assert len(seen) == len(statements)


def test_a_run_reads_back_as_it_was_planned_and_holds(small_db, stored, cli, referee):
    with lineassign.open_database(small_db) as db:
        run = read_run(db)
    assert (run.plan, run.left_out, run.waits_for_parts) == (stored.plan, stored.plant.left_out, True)
    assert (referee(small_db)["left_out"], cli("verify", small_db).exit_code) == (2, 0)


def test_a_users_index_on_the_old_key_refuses_lots_in_words_and_nothing_is_stored(small_db, stored):
    edit(small_db, "DELETE FROM assignment; CREATE UNIQUE INDEX mine ON assignment (run_id, card_id, side, order_id)")
    with lineassign.open_database(small_db) as db, pytest.raises(lineassign.InputError, match="drop the constraint"):
        lineassign.store_result(db, stored)
    assert rows(small_db, "SELECT run_id FROM run") == [(1,)]


def test_a_run_keeps_what_its_reports_need(small_db, stored):
    assert rows(
        small_db, "SELECT lot, step, kit_time, kit_component_id, time_factor FROM assignment ORDER BY 1, 2"
    ) == [
        (1, 1, None, None, 1.5),
        (1, 2, None, None, 1.5),
        (2, 1, 86400, "U", 1),
        (2, 2, None, None, 1),
    ]
    assert rows(small_db, "SELECT class_change, stop_time, crew_wait_time FROM card_group") == [
        (0, 20, None),
        (1, 100, 0),
    ]
    assert rows(small_db, "SELECT customer, ready_time FROM run_order") == [("Acme", 86400 + 6 * 4 + 6 * 4)]
    assert rows(small_db, "SELECT order_id, reason, order_qty, customer FROM left_out ORDER BY 1") == [
        ("2", "parts", 5, "Bolt"),
        ("3", "no BOM", 1, None),
    ]
    assert rows(small_db, "SELECT order_id, component_id, needed_qty, free_qty FROM run_shortage") == [("2", "U", 5, 0)]
    assert rows(small_db, "SELECT arrival_time, order_id FROM run_delivery, run_order_on_hold") == [(86400, "4")]


@pytest.mark.parametrize(
    ("edits", "fault"),
    [
        ("UPDATE delivery SET arrives_at = '2027-01-06'", "order 1 of card X waits for a moment at which none"),
        ("UPDATE component SET stock_qty = 9 WHERE component_id = 'U'", "order 2 of card X has its parts, but is left"),
        ("UPDATE assignment SET kit_time = NULL", "order 1 of card X starts before there is enough of part U"),
        ("UPDATE run SET waits_for_parts = 0", "waits for a moment"),
        ("DELETE FROM left_out WHERE order_id = '2'", "order 2 of card X is not planned"),
        ("DELETE FROM left_out WHERE order_id = '3'", "order 3 of card Z has no BOM, and is not listed"),
        ("INSERT INTO component_card VALUES ('Z', 'R', 'F', 1, 1)", "order 3 of card Z has its BOM, but is left out"),
        ("UPDATE card SET min_lot = 5", "lot 1 of order 1 of card X has 4 panels, and needs at least 5"),
        ("UPDATE line SET max_lot = 5", "too large for the line"),
        ("UPDATE card_order SET on_hold = 0", "order 4 of card Y is not planned"),
        ("DELETE FROM card_pace", "side F2: cycle_time is stored as 12.000 s, but comes to 8.000 s"),
        ("DELETE FROM line_state", "line B, the setup of card X: setup_time is stored as 100.000 s"),
    ],
)
def test_verify_finds_what_no_longer_holds(small_db, stored, cli, edits, fault):
    outcome = cli("verify", edit(small_db, edits))
    assert (outcome.exit_code, fault in outcome.stderr) == (2, True), outcome.stderr


def test_a_run_holds_when_an_order_that_it_left_out_is_gone(small_db, stored, cli):
    assert cli("verify", edit(small_db, "DELETE FROM card_order WHERE order_id IN ('2', '3')")).exit_code == 0


def test_an_order_that_fits_no_line_is_told_of_left_out_and_verified_until_it_fits(small_db, cli, referee):
    edit(small_db, "UPDATE machine SET total_slots = 2")
    checked = cli("check", small_db)
    assert (checked.exit_code, checked.stdout.endswith("--leave-out\n")) == (0, True)
    assert "card X: it fits no line, so there is a plan only with --leave-out. Card X needs 3 slots" in checked.stdout
    assert cli("run", small_db, "--leave-out", "--strategy", "unique", "--iterations", 0).exit_code == 0
    assert (referee(small_db)["left_out"], cli("verify", small_db).exit_code) == (1, 0)
    edit(small_db, "UPDATE machine SET total_slots = 3")
    assert "card X fits a line, but is left out" in cli("verify", small_db).stderr


def test_a_run_points_out_overdue_deliveries_only_if_it_waits_for_parts(small_db, cli):
    edit(small_db, "INSERT INTO delivery VALUES ('U', '2027-01-02', 5, NULL), ('R', '2027-01-03', 5, NULL)")
    run = ("run", small_db, "--strategy", "unique", "--iterations", 0, "--start", START)
    assert f"delivery U, 2027-01-02: arrives_at '2027-01-02' is overdue at {START}" in cli(*run).stderr
    assert "is overdue" not in cli(*run, "--no-wait-for-parts").stderr
    assert rows(small_db, "SELECT waits_for_parts, json_extract(options, '$.wait_for_parts') FROM run") == [
        (1, None),
        (0, 0),
    ]


def test_check_still_keeps_to_the_stock_once_the_last_delivery_is_booked(small_db, stored, cli):
    assert cli("advance", small_db, "--to", "2027-01-06").exit_code == 0
    assert rows(small_db, "SELECT * FROM delivery") == []
    assert "card_order 2, X: it is left out, for want of parts" in cli("check", small_db, "--leave-out").stdout


def test_keeping_lines_does_not_hold_an_order_that_is_split_over_them(small_db, stored, cli):
    outcome = cli("run", small_db, "--leave-out", "--keep-lines", 1, "--iterations", 0, "--start", START)
    assert (outcome.exit_code, "split over several lines: order 1 of card X" in outcome.stderr) == (0, True)
    assert rows(small_db, "SELECT held_line_id FROM run_order WHERE run_id = 2") == [(None,)]


def test_feeders_are_proposed_for_all_that_fits_whatever_the_stock(small_db, cli):
    edit(
        small_db,
        f"{SCARCE} UPDATE card_order SET on_hold = 0; INSERT INTO card_line VALUES ('Y', 'A', 0), ('Y', 'B', 0)",
    )
    outcome = cli("fix-feeders", small_db, "--leave-out", "--strategy", "unique", "--iterations", 0)
    assert outcome.exit_code == 0, outcome.stderr
    assert "The hours leave out order 3 of card Z and order 4 of card Y." in outcome.stderr


def test_a_part_that_no_machine_places_stops_only_its_own_card(small_db, cli):
    edit(small_db, "UPDATE component SET component_size = NULL WHERE component_id = 'U'")
    assert "--leave-out" in cli("run", small_db).stderr
    assert cli("run", small_db, "--leave-out", "--strategy", "unique", "--iterations", 0).exit_code == 0
    assert rows(small_db, "SELECT card_id, reason, order_qty FROM left_out") == [("X", "no line", 10)]


@pytest.mark.parametrize(
    ("words", "gone"),
    [
        (["order", "WO-3"], {"step_done"}),
        (["card", "S"], {"step_done", "card_pace"}),
        (["line", "B"], {"extra_shift", "line_state", "card_pace"}),
        (["part", "V"], {"delivery"}),
        (["deliveries", "V, 2027-01-05", "V, 2027-01-06 09:00, PO-7"], {"delivery"}),
    ],
)
def test_what_refers_to_a_removed_row_goes_with_it_and_comes_back(full_db, cli, words, gone):
    before = inputs(full_db)
    removed = cli("remove", full_db, *words)
    assert (removed.exit_code, "No delivery is left" in removed.stderr) == (0, "delivery" in gone)
    assert {table for table, its in inputs(full_db).items() if before[table] and not its} - {"card_line"} == gone
    assert rows(full_db, "PRAGMA foreign_key_check") == []
    assert (cli("undo", full_db).exit_code, inputs(full_db)) == (0, before)


def test_they_follow_a_new_name_and_its_undoing(full_db, cli):
    before = inputs(full_db)
    change(
        full_db,
        "UPDATE card SET card_id = 'S2' WHERE card_id = 'S'",
        "UPDATE card_order SET order_id = 'WO-33' WHERE order_id = 'WO-3'",
        "UPDATE line SET line_id = 'B2' WHERE line_id = 'B'",
        "UPDATE component SET component_id = 'V2' WHERE component_id = 'V'",
    )
    query = """SELECT DISTINCT order_id, card_id, line_id, component_id
               FROM step_done JOIN line_state USING (card_id) JOIN card_pace USING (card_id, line_id)
               JOIN extra_shift USING (line_id), delivery"""
    assert rows(full_db, query) == [("WO-33", "S2", "B2", "V2")]
    assert (cli("undo", full_db).exit_code, inputs(full_db)) == (0, before)


def test_two_parts_that_become_one_keep_their_deliveries_attrition_and_later_step(full_db, cli):
    for other in ("V", "U"):
        assert cli("import-bom", full_db, "--same", "D", other).exit_code == 0
    assert rows(
        full_db, "SELECT DISTINCT component_id, attrition FROM delivery JOIN component USING (component_id)"
    ) == [("D", 0.02)]
    assert rows(
        full_db, "SELECT component_qty, step FROM component_card WHERE card_id = 'S' AND component_id = 'D'"
    ) == [(8, 2)]
