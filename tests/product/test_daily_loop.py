"""The planner's mornings, on a small plant with every feature."""

import shutil
from collections import Counter
from datetime import datetime, timedelta

import pytest

from lineassign.domain.options import Strategy
from lineassign.planning import solve as module
from tests.support.busy_plant import START, make_busy_plant
from tests.support.small_plant import edit, inputs, rows

QUICK = ("--iterations", 0, "--workers", 1)
WEDNESDAY = "2027-01-06"
PASSES = """SELECT a.line_id, sequence, position, order_id, card_id, side FROM assignment a
            JOIN card_group USING (run_id, group_id) WHERE run_id = {} AND {} ORDER BY 1, 2, 3"""
URGENT = """INSERT INTO card_order (order_id, card_id, order_qty, due_at, priority)
            VALUES ('rush', 'S', 9, '2027-01-04', 99)"""


@pytest.fixture(scope="module")
def _planned(tmp_path_factory, cli):
    path = make_busy_plant(tmp_path_factory.mktemp("planned") / "plant.db")
    assert cli("run", path, "--start", START, *QUICK).exit_code == 0
    return path


@pytest.fixture
def planned(_planned, tmp_path):
    """The busy plant with a family plan as run 1."""
    return shutil.copyfile(_planned, tmp_path / "plant.db")


def boards_left(path):
    """For each side that machines work on."""
    query = """SELECT DISTINCT order_id, card_id, side, order_qty - iif(side = 'F', done_front, done_back)
               FROM card_order JOIN component_card USING (card_id) JOIN component USING (component_id)
               WHERE NOT placed_by_hand"""
    return +Counter({row[:3]: row[3] for row in rows(path, query)})


@pytest.mark.parametrize("strategy", Strategy)
def test_a_plant_that_is_advanced_and_replanned_daily_builds_every_board_once(busy_db, cli, referee, strategy):
    """Each day's output is taken from that day's plan, and the stock tells the same story a second time."""
    wanted, built, lines, options = boards_left(busy_db), Counter(), {}, ["--start", START]
    for day in range(1, 15):
        assert cli("run", busy_db, "--strategy", strategy, *options, *QUICK).exit_code == 0
        referee(busy_db)
        before, options = boards_left(busy_db), []
        until = datetime.fromisoformat(START) + timedelta(days=day, hours=day)  # at all hours, also inside a setup
        for order in cli("advance", busy_db, "--to", f"{until:%Y-%m-%d %H:%M}", "--json").json()["orders"]:
            assert lines.setdefault((order["order_id"], order["card_id"]), order["line_id"]) == order["line_id"]
        today = before - boards_left(busy_db)
        for order, card, sides, panels, size, start, end in rows(
            busy_db,
            "SELECT order_id, card_id, side, quantity, boards_per_panel, start_time, end_time "
            f"FROM assignment JOIN card USING (card_id) WHERE run_id = {day}",
        ):
            for key in ((order, card, side) for side in sides):
                assert today[key] == before[key] if end <= 25 * 3600 else today[key] % size == 0
                assert today[key] <= panels * size * (start < 25 * 3600)
        built += today
        if not boards_left(busy_db):
            break
    assert (built, day > 2) == (wanted, True)
    panels_of_p, panels_of_s = 301 + 200, 330
    assert dict(rows(busy_db, "SELECT component_id, 100000 - stock_qty FROM component WHERE stock_qty > 0")) == {
        "R": panels_of_p * 4 * 20 + 700 * 30,
        "C": panels_of_p * 4 * 16 + panels_of_s * 3 * 40,
        "L": 600 * 5 + 600 * 50,
        "U": panels_of_p * 4 + panels_of_s * 3 * 2,
        "J": panels_of_p * 4 * 2,
    }
    assert "every order is finished" in cli("check", busy_db).stdout


def test_the_next_run_starts_from_the_booked_plan(planned, cli, monkeypatch):
    starts, solve = [], module.solve
    monkeypatch.setattr(
        module, "solve", lambda *given, **named: starts.append(named["start"]) or solve(*given, **named)
    )
    assert cli("advance", planned, "--to", WEDNESDAY).exit_code == 0
    assert cli("run", planned, *QUICK).exit_code == 0
    assert cli("runs", planned, "--delete", 1).exit_code == 0
    assert cli("run", planned, *QUICK).exit_code == 0
    assert [start and start.strategy for start in starts] == ["family", None]
    assert rows(planned, "SELECT DISTINCT starts_at FROM run") == [(f"{WEDNESDAY} 00:00",)]


def test_an_urgent_order_goes_in_after_the_frozen_passes_which_slip_where_a_line_is_down(planned, cli, referee):
    frozen = rows(planned, PASSES.format(1, "start_time < 42 * 3600"))
    keep = ("--keep-plan", 1, "--until", WEDNESDAY)
    assert cli("run", edit(planned, URGENT), *keep, *QUICK).exit_code == 0
    referee(planned)
    before = inputs(planned)
    assert cli("run", planned, *keep, "--down", f"A={START}..2027-01-04", *QUICK).exit_code == 0
    assert (cli("verify", planned).exit_code, inputs(planned)) == (0, before)
    for run in (2, 3):
        for line in "AB":
            kept = [row for row in frozen if row[0] == line]
            assert rows(planned, PASSES.format(run, f"a.line_id = '{line}'"))[: len(kept)] == kept
    assert rows(planned, "SELECT min(start_time) >= 24 * 3600 FROM assignment WHERE line_id = 'A' GROUP BY run_id") == [
        (0,), (0,), (1,),
    ]  # fmt: skip
    assert "is a what-if (line A is down from" in cli("advance", planned, "--to", WEDNESDAY).refusal(2)
    assert cli("advance", planned, "--to", WEDNESDAY, "--run", 2).exit_code == 0


def test_a_frozen_part_that_no_longer_holds_is_named(planned, cli):
    outcome = cli("run", planned, "--keep-plan", 1, "--until", "2027-02-01", "--without-line", "B")
    assert outcome.exit_code == 3
    assert "--keep-plan 1 is why" in outcome.stderr
    assert "line B is not in the plant" in outcome.stderr


def test_orders_keep_their_lines_and_demand_scales_only_what_is_unfinished(planned, cli):
    assert cli("run", planned, "--keep-lines", 1, "--demand", 0.1, "--start", START, *QUICK).exit_code == 0
    lines = "SELECT DISTINCT order_id, card_id, line_id FROM assignment WHERE run_id = {} ORDER BY 1, 2"
    assert rows(planned, lines.format(2)) == rows(planned, lines.format(1))
    quantities = rows(planned, "SELECT order_qty FROM run_order WHERE run_id = 2 ORDER BY order_id, card_id")
    assert quantities == [(120,), (80,), (100,), (100,), (60,)]  # the third has 100 backs built
    assert cli("verify", planned).exit_code == 0


def test_a_run_keeps_its_orders_and_calendar_as_history(planned):
    edit(planned, "DELETE FROM card_order; DELETE FROM shift; DELETE FROM downtime; DELETE FROM mounted_feeder")
    hours = "SELECT start_time / 3600, end_time / 3600{} FROM {} WHERE line_id = 'A' ORDER BY 1 LIMIT 3"
    assert rows(planned, hours.format("", "run_pause")) == [(8, 24), (26, 28), (32, 48)]
    assert rows(planned, hours.format(", reason", "run_downtime")) == [(26, 28, "service")]
    assert rows(planned, "SELECT due_at, due_time / 3600 FROM run_order WHERE order_id = 'WO-1'") == [
        (f"{WEDNESDAY} 00:00", 42)
    ]
    ((lateness, summed),) = rows(planned, "SELECT lateness, total(priority * late_time) FROM run, run_order")
    assert lateness == pytest.approx(summed)
    assert rows(planned, "SELECT count(*), sum(fixed) FROM run_mounted_feeder") == [(3, 1)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("UPDATE assignment SET end_time = end_time + 60", "end_time is stored as"),
        ("UPDATE assignment SET start_time = NULL", "has no start_time"),
        ("UPDATE assignment SET position = position + 1", "positions"),
        ("UPDATE run SET lateness = lateness + 60", "lateness is stored as"),
        ("UPDATE run SET lateness_bound = lateness + 60", "bound on lateness"),
        ("UPDATE run SET finish_bound = finish_time + 60", "bound on the finish"),
        ("UPDATE run SET starts_at = '2027-01-04 07:00'", "start_time is stored as"),
        ("UPDATE run SET starts_at = NULL, options = NULL", "the run has no start"),
        ("UPDATE card_order SET done_back = 7 WHERE order_id = 'WO-4'", "order WO-4 of card T, side B: the quantity"),
    ],
)
def test_verify_finds_a_dated_run_that_no_longer_holds(planned, cli, change, message):
    outcome = cli("verify", edit(planned, change))
    assert (outcome.exit_code, message in outcome.stderr) == (2, True), outcome.stderr
