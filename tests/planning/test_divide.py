"""Steps for a card that fits no line. On tests/support/small_plant.py, whose machines have 10 slots."""

import random
from itertools import count, product

import pytest

import lineassign
from tests.support.small_plant import edit, inputs, make_small_plant, rows

CHIPS, ICS = [f"C{number:02}" for number in range(12)], ["U1", "U2"]


def card(name, parts, side="F"):
    """A part whose name begins with U is an ic, of 2 slots."""
    return f"INSERT OR IGNORE INTO card (card_id, production_qty) VALUES ('{name}', 5);" + "".join(
        f"""INSERT OR IGNORE INTO component (component_id, component_size)
        VALUES ('{part}', '{"ic" if part[0] == "U" else "chip"}');
        INSERT INTO component_card (card_id, component_id, side, component_qty)
        VALUES ('{name}', '{part}', '{side}', 1);"""
        for part in parts
    )


BIG = card("Big", CHIPS + ICS)


def divided(path, edits=""):
    with lineassign.open_database(edit(path, edits)) as db:
        return lineassign.divide(db, "Big")["cards"][0]


def steps(path):
    return dict(rows(path, "SELECT component_id, step FROM component_card WHERE card_id = 'Big'"))


def test_steps_are_proposed_written_planned_and_taken_back(small_db, cli, referee):
    before = inputs(edit(small_db, BIG))
    assert "Card Big fits lines A and B with 2 steps for the front." in cli("divide", small_db, "big").stdout
    assert inputs(small_db) == before
    assert cli("divide", small_db, "Big", "X", "--apply", "--json").json()["applied"]
    assert (sorted(steps(small_db).values()), steps(small_db)["U1"]) == ([1] * 8 + [2] * 6, 2)
    assert "already" in cli("divide", small_db, "Big", "--apply").stdout
    cli("run", small_db, "--iterations", 1)
    referee(small_db)
    cli("undo", small_db)
    assert inputs(small_db) == before


def test_the_parts_of_another_card_stay_together(small_db):
    found = divided(small_db, BIG + card("Other", CHIPS[1::2] + CHIPS[:1]))
    assert found["shares"] == [{"card_id": "Other", "feeders": 7}]
    assert found["is_small_first"]


@pytest.mark.parametrize(
    ("edits", "passes", "lines"),
    [
        ("UPDATE machine SET total_slots = 16 WHERE line_id = 'B'", 1, ["B"]),
        ("UPDATE machine SET total_slots = 6 WHERE line_id = 'B'", 2, ["A"]),
        (
            "UPDATE machine SET total_slots = 6 WHERE line_id = 'B'; INSERT INTO card_line VALUES ('Big', 'A', 0)",
            3,
            ["B"],
        ),
        (
            "UPDATE machine SET total_slots = 6 WHERE line_id = 'B'; UPDATE line SET max_lot = 4 WHERE line_id = 'A'",
            3,
            ["B"],
        ),
        ("INSERT INTO mounted_feeder VALUES ('A1', 'U', 1), ('A1', 'R', 1), ('B1', 'U', 1)", 2, ["B"]),
        ("UPDATE card SET production_qty = 0;" + card("Big", [*CHIPS[:10], "R"], "B"), 4, ["A", "B"]),
        (
            """UPDATE machine SET total_slots = 6 WHERE line_id = 'B';
            INSERT INTO card_order (order_id, card_id, order_qty, line_id)
            VALUES ('1', 'Big', 1, 'A'), ('2', 'Big', 1, 'B')""",
            3,
            ["A", "B"],
        ),
    ],
)
def test_the_steps_fit_a_line_that_each_order_may_use(small_db, edits, passes, lines):
    found = divided(small_db, BIG + edits)
    assert (found["passes"], found["lines"], found["is_fewest"]) == (passes, lines, True)


@pytest.mark.parametrize("seed", range(8))
def test_no_fewer_steps_fit(tmp_path, seed):
    """Two machines take each part with a width of its own, or not at all."""
    chance = random.Random(seed)
    slots = [chance.randint(3, 4), chance.randint(3, 5)]
    widths = {part: chance.choice([(1, 2), (2, None), (None, 3), (2, 2), (3, 1)]) for part in CHIPS[:6]}
    script = (
        card("Big", widths)
        + f"""DELETE FROM line WHERE line_id = 'B'; UPDATE card SET production_qty = 0;
        UPDATE machine SET line_id = 'A', position = 1 + (machine_id = 'B1'),
                           total_slots = iif(machine_id = 'A1', {slots[0]}, {slots[1]});"""
    )
    for part, its in widths.items():
        for machine, width in zip(("A1", "B1"), its, strict=True):
            script += (
                f"INSERT INTO component_mach VALUES ('{part}', '{machine}', {width or 1}, 1, 1, {int(bool(width))});"
            )

    def fit(parts, passes):
        places = ([(at, step) for at in (0, 1) if widths[part][at] for step in range(passes)] for part in parts)
        return any(
            all(
                sum(widths[part][place[0]] for part, its in zip(parts, way, strict=True) if its == place)
                <= slots[place[0]]
                for place in set(way)
            )
            for way in product(*places)
        )

    found = divided(make_small_plant(tmp_path / "plant.db", script))
    assert found["passes"] == next(passes for passes in count(1) if fit(list(widths), passes))
    assert all(fit(step["parts"], 1) for step in found["steps"])


def test_a_large_part_comes_early_only_to_save_a_step_and_the_planner_is_told(small_db, cli):
    """One machine takes only chips, and the other only ics."""
    edit(
        small_db,
        BIG
        + """DELETE FROM line WHERE line_id = 'B'; DELETE FROM placement_rule WHERE time_to_place IN (2, 1);
        UPDATE machine SET line_id = 'A', position = 2, total_slots = 2 WHERE machine_id = 'B1'""",
    )
    said = cli("divide", small_db, "Big").stdout
    assert ("2 steps" in said, "Some large parts come before smaller ones" in said) == (True, True)


@pytest.mark.parametrize(
    ("edits", "name", "code", "message"),
    [
        ("", "Bug", 2, "Did you mean Big?"),
        ("UPDATE component SET placed_by_hand = 1", "Big", 2, "machines place no part on Big"),
        (
            "UPDATE machine SET total_slots = 2; INSERT INTO mounted_feeder VALUES ('A1', 'R', 1), ('B1', 'R', 1)",
            "Big",
            3,
            "Line A has no machine that takes U1 and U2",
        ),
        (
            """UPDATE component_card SET step = 2 WHERE component_id = 'U1';
            INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('W', 'Big', 5);
            INSERT INTO step_done VALUES ('W', 'Big', 'F', 1, 3)""",
            "Big",
            2,
            "boards of order W are between two of them",
        ),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(small_db, cli, edits, name, code, message):
    before = inputs(edit(small_db, BIG + edits))
    outcome = cli("divide", small_db, name, "--apply")
    assert (outcome.exit_code, message in outcome.stderr, inputs(small_db)) == (code, True, before)


def test_steps_that_are_no_longer_needed_are_taken_away(small_db, cli):
    edit(small_db, "UPDATE component_card SET step = 2 WHERE component_id = 'U'")
    assert "needs no steps any more" in cli("divide", small_db, "X", "--apply").stdout
    assert rows(small_db, "SELECT max(step) FROM component_card") == [(1,)]


def test_steps_survive_a_new_revision_of_the_bom(tmp_path, cli):
    def revision(*parts):
        lines = (f"{name},{name}-PART,{package},1" for name, package in parts)
        (tmp_path / "Big.csv").write_text("\n".join(["Designator,MPN,Footprint,Qty", *lines]))
        return cli("import-bom", tmp_path / "plant.db", tmp_path / "Big.csv")

    revision(("R1", "0402"), ("R2", "0603"), ("U1", "SOIC-8"), ("U2", "LQFP-48"))
    path = edit(tmp_path / "plant.db", "UPDATE component_card SET step = 2 WHERE component_id LIKE 'U%'")
    said = revision(("R1", "0402"), ("R3", "0402"), ("U1", "SOIC-8"), ("U3", "BGA-64"))
    assert steps(path) == {"R1-PART": 1, "R3-PART": 1, "U1-PART": 2, "U3-PART": 2}
    assert "U3-PART (step 2)" in said.stdout + said.stderr


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("card_id,component_id,component_qty\nBig,R,2\nBig,U1,1\nBig,U,1", {"R": 1, "U1": 2, "U": 2}),
        ("card_id,component_id,component_qty,step\nBig,R,2,2\nBig,U1,1,2\nBig,U,1,1", {"R": 2, "U1": 2, "U": 1}),
    ],
)
def test_a_table_keeps_the_steps_unless_it_states_them(small_db, tmp_path, cli, table, expected):
    edit(
        small_db, card("Big", [*CHIPS[:2], "R", "U1"]) + "UPDATE component_card SET step = 2 WHERE component_id = 'U1'"
    )
    (tmp_path / "component_card.csv").write_text(table)
    assert cli("import", small_db, tmp_path / "component_card.csv").exit_code == 0
    assert steps(small_db) == dict.fromkeys(CHIPS[:2], 1) | expected
