"""Odd plants through the real commands: each ends in a plan that a recomputation accepts, or in a clear refusal."""

import csv
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lineassign.domain.options import Strategy
from tests.support.places import SHARED
from tests.support.seeds import FACTOR
from tests.support.small_plant import edit, rows

SHORT = ("--iterations", 1, "--workers", 1)
ODD_NAMES = ["0042", "42", "Köln µ", "板卡", "=1+1<b>[/red]", "a,b;'c\"", "-1", "x y"]

# The edits to the small plant, and its least total time in seconds with unique and with shared setups.
ODD_PLANTS = {
    "no demand": ("UPDATE card SET production_qty = 0", 0, 0),
    "one card": ("UPDATE card SET production_qty = 0 WHERE card_id = 'Y'", 80, 80),
    "one line": ("DELETE FROM line WHERE line_id = 'A'; DELETE FROM machine WHERE line_id = 'A'", 380, 360),
    "zero times": (
        "UPDATE placement_rule SET time_to_place = 0; UPDATE machine SET card_load_time = 0, time_to_change_feeder = 0",
        0,
        0,
    ),
    "a machine that places nothing": ("INSERT INTO machine VALUES ('oven', NULL, 'A', 2, NULL, 0, 7, 0)", 240, 230),
    "only back parts": ("UPDATE component_card SET side = 'B'", 190, 180),
    "only hand-placed parts": ("UPDATE component SET placed_by_hand = 1 WHERE component_id = 'R'", 50, 50),
    "a part on both sides": ("INSERT INTO component_card VALUES ('Y', 'R', 'B', 2, 1)", 260, 240),
    "a million of one card": (
        "UPDATE line SET capacity_hours = NULL; UPDATE card SET production_qty = 1000000 * (card_id = 'Y')",
        5_000_010,
        5_000_010,
    ),
    "capacity met exactly": (
        "UPDATE card SET production_qty = 0 WHERE card_id = 'X'; UPDATE line SET capacity_hours = 110.0 / 3600",
        110,
        110,
    ),
    "no limit on hours": ("UPDATE line SET capacity_hours = NULL", 190, 180),
    "slots filled exactly": ("UPDATE machine SET total_slots = 3", 190, 180),
    "the largest numbers": (
        "UPDATE card SET production_qty = 1e9 * (card_id = 'Y'); UPDATE component_card SET component_qty = 1e5;"
        "UPDATE machine SET total_slots = 1e6; UPDATE line SET capacity_hours = NULL",
        50_002e9 + 10,
        50_002e9 + 10,
    ),
}


@pytest.fixture(scope="module")
def accept(cli, request):
    """Have the latest run recomputed, by the independent referee too where that is at hand, and reported."""
    referee = request.getfixturevalue("referee") if SHARED.is_dir() else None

    def judge(path):
        for command in ("verify", "report"):
            outcome = cli(command, path)
            assert outcome.exit_code == 0, outcome.stderr
        if referee:
            referee(path)
        return rows(path, "SELECT total_time, lower_bound, status FROM run ORDER BY run_id DESC")[0]

    return judge


@pytest.mark.parametrize("strategy", Strategy)
@pytest.mark.parametrize("kind", ODD_PLANTS)
def test_an_odd_plant_gets_the_plan_worked_out_by_hand(small_db, cli, accept, kind, strategy):
    edits, unique, shared = ODD_PLANTS[kind]
    outcome = cli("run", edit(small_db, edits), "--strategy", strategy, *SHORT)
    assert outcome.exit_code == 0, outcome.stderr
    total_time, _, _ = accept(small_db)
    assert total_time == pytest.approx(unique if strategy == "unique" else shared)


@pytest.mark.parametrize(
    ("edits", "options", "exit_code", "named"),
    [
        ("DELETE FROM placement_rule WHERE component_size = 'ic'", (), 2, "U"),
        ("DELETE FROM placement_rule WHERE time_to_place = 4; INSERT INTO card_line VALUES ('X', 'B', 1)", (), 3, "U"),
        ("DELETE FROM placement_rule WHERE time_to_place = 4", ("--without-line", "A"), 3, "U"),
        ("INSERT INTO card_line VALUES ('X', 'A', 1)", ("--without-line", "A"), 3, "X"),
        ("", ("--without-line", "A", "--without-line", "B"), 3, "X"),
        ("UPDATE machine SET total_slots = 2", (), 3, "X"),
        ("UPDATE line SET capacity_hours = 0", (), 3, "A"),
    ],
)
def test_bad_input_and_infeasibility_are_told_apart(small_db, cli, edits, options, exit_code, named):
    outcome = cli("run", edit(small_db, edits), *options, *SHORT)
    assert (outcome.exit_code, outcome.stdout) == (exit_code, ""), outcome.stderr
    assert f" {named}" in outcome.stderr
    assert rows(small_db, "SELECT * FROM run") == []


@st.composite
def plants(draw):
    """The tables of a tiny plant, as lists of rows under a header. Its ids are to be filled in: {0}, {1} and so on."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    def some(prefix, most):
        return [f"{prefix}{{{number}}}" for number in range(draw(st.integers(1, most)))]

    tables = {
        "line": [("line_id", "capacity_hours", "flipper_after", "changeover_time", "card_change_time")],
        "machine": [
            ("machine_id", "line_id", "position", "machine_type", "total_slots", "card_load_time",
             "time_to_change_feeder")
        ],
        "placement_rule": [("machine_type", "component_size", "slots_used", "time_to_place")],
        "component": [("component_id", "component_size", "placed_by_hand")],
        "card": [("card_id", "production_qty", "two_pass")],
        "component_card": [("card_id", "component_id", "side", "component_qty")],
    }  # fmt: skip
    for line in some("", 2):
        machines = some(f"{line}/", 3)
        flipper = pick(None, *range(1, len(machines)))
        tables["line"].append((line, pick(None, None, 10_000, 0.05), flipper, pick(0, 60), pick(0, 30)))
        for position, machine in enumerate(machines, 1):
            row = (machine, line, position, pick("any", "any", "chips", "oven"), pick(9, 3, 0), pick(0, 4), pick(0, 90))
            tables["machine"].append(row)
    for kind, size in [("any", "chip"), ("any", "ic"), ("chips", "chip")]:
        tables["placement_rule"].append((kind, size, pick(1, 2), pick(0.5, 0, 2)))
    parts = some("", 4)
    tables["component"] += [(part, pick("chip", "ic"), pick(0, 0, 0, 1)) for part in parts]
    for card in some("", 3):
        tables["card"].append((card, pick(10, 1, 1_000_000, 0), pick(0, 1)))
        for part in draw(st.lists(st.sampled_from(parts), min_size=1, unique=True)):
            tables["component_card"] += [(card, part, side, pick(1, 3, 40)) for side in pick("F", "B", "FB")]
    return tables


def write_plant(folder, tables, names, step):
    folder.mkdir()
    for table, (header, *body) in tables.items():
        named = [[cell.format(*names) if isinstance(cell, str) else cell for cell in row] for row in body[::step]]
        with (folder / f"{table}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *named])


@settings(
    max_examples=4 * FACTOR, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(tables=plants(), names=st.permutations(ODD_NAMES), strategy=st.sampled_from(Strategy), no_split=st.booleans())
def test_renaming_ids_and_reordering_rows_changes_no_verdict(cli, accept, tables, names, strategy, no_split):
    exit_codes, runs = [], []
    for ids, step in [("abcd", 1), (names, -1)]:
        with tempfile.TemporaryDirectory() as scratch:
            path, folder = Path(scratch) / "plant.db", Path(scratch) / "tables"
            write_plant(folder, tables, ids, step)
            imported = cli("import", path, folder)
            assert imported.exit_code == 0, imported.stderr
            outcome = cli("run", path, "--strategy", strategy, *["--no-split"] * no_split, *SHORT)
            exit_codes.append(outcome.exit_code)
            if outcome.exit_code == 0:
                runs.append(accept(path))
            else:
                assert outcome.exit_code in (2, 3), outcome.stderr
                assert outcome.stderr.startswith("Error: ")
    assert exit_codes[0] == exit_codes[1]
    # Each bound holds for the other's plan too, so two proven optima are the same.
    for total_time, _, _ in runs:
        assert all(bound <= total_time * (1 + 1e-9) + 1e-6 for _, bound, _ in runs)
