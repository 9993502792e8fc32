"""Why is there no plan, how good is ours, and why is this card here? On tests/support/small_plant.py."""

import pytest

from tests.support.small_plant import edit, rows

NO_SPARE_LINE = "DELETE FROM machine WHERE line_id = 'B'; DELETE FROM line WHERE line_id = 'B';"


@pytest.mark.parametrize("options", [("--strategy", "unique"), (), ("--strategy", "sequence"), ("--method", "full")])
def test_short_hours_name_the_cards_the_lines_and_the_shortage(small_db, cli, options):
    edit(
        small_db,
        "INSERT INTO card_line VALUES ('X', 'A', 1); UPDATE card SET production_qty = 9000 WHERE card_id = 'X'",
    )
    outcome = cli("run", small_db, *options)
    assert outcome.exit_code == 3
    assert "Card X can run only on line A, which is at least 14 h short" in outcome.stderr
    assert "--allow-overtime" in outcome.stderr


def test_every_card_that_fits_no_line_is_listed_with_its_reason(small_db, cli):
    edit(
        small_db,
        """UPDATE machine SET total_slots = 2; INSERT INTO card_line VALUES ('Y', 'B', 1);
        INSERT INTO component_mach (component_id, machine_id, feasible_placement) VALUES ('R', 'B1', 0)""",
    )
    outcome = cli("run", small_db)
    assert outcome.exit_code == 3
    assert "Card X needs 3 slots and line A has 2" in outcome.stderr
    assert "Part R of card Y fits no machine on the lines that the card may use (B)" in outcome.stderr


def test_a_search_that_gives_up_does_not_call_the_plant_infeasible(plant_db, cli):
    assert "--time-limit" in cli(
        "run", plant_db("M1"), "--time-limit", 0.001, "--method", "full", "--strategy", "unique"
    ).refusal(4)


def test_a_plant_that_is_only_just_too_full_is_proven_so(plant_db, cli):
    outcome = cli("run", plant_db("S1", 10), "--iterations", 5)
    assert outcome.exit_code == 3
    assert "However the cards are shared out" in outcome.stderr


def test_every_card_that_is_longer_than_any_of_its_lines_is_named(small_db, cli):
    outcome = cli("run", small_db, "--hours", "A=0.001", "--hours", "B=0.001")
    assert outcome.exit_code == 3
    assert all(f"Card {card} alone is too long for every line" in outcome.stderr for card in "XY")


def test_hours_that_suffice_only_for_a_family_are_not_called_short(small_db, cli):
    edit(small_db, f"{NO_SPARE_LINE} UPDATE line SET capacity_hours = 180.0 / 3600")
    assert cli("run", small_db, "--strategy", "unique").exit_code == 3
    assert cli("run", small_db, "--json").json()["total_time"] == 180


@pytest.fixture
def evaluate(small_db, tmp_path, cli):
    def run(text, *options):
        (tmp_path / "ours.csv").write_text(text)
        return cli("evaluate", small_db, tmp_path / "ours.csv", *options)

    return run


def test_evaluate_keeps_lines_groups_and_order(small_db, evaluate):
    assert evaluate("Card,Line\nX,B\nY,A", "--json").json()["total_time"] == 160 + 110
    assert evaluate("Card,Line,Family\nX,B,f\nY,B,f", "--json").json()["total_time"] == 360
    evaluate("Card,Line,Order\nX,A,2\nY,A,1")
    assert rows(small_db, "SELECT card_id FROM card_plan WHERE run_id = 3 ORDER BY sequence") == [("Y",), ("X",)]


def test_evaluate_stores_an_overloaded_line_as_such(small_db, evaluate, cli):
    edit(small_db, "UPDATE line SET capacity_hours = 0.01 WHERE line_id = 'A'")
    assert evaluate("Card,Line\nX,A\nY,B", "--json").json()["status"] == "overloaded"
    assert cli("verify", small_db).exit_code == 0


@pytest.mark.parametrize(
    ("edits", "text", "message"),
    [
        ("", "Card,Line\nX,A", "Card Y is missing"),
        ("", "Card,Line\nX,a\nY,A", "Did you mean A?"),
        ("INSERT INTO card_line VALUES ('X', 'B', 0)", "Card,Line\nX,B\nY,A", "row 2: card X may not run on line B"),
        (
            """UPDATE machine SET total_slots = 3; INSERT INTO component VALUES ('C', NULL, 'chip', 0, NULL);
            INSERT INTO component_card VALUES ('Y', 'C', 'F', 1)""",
            "Card,Line,Group\nX,A,big\nY,A,big",
            "group big (X, Y) does not fit. It needs 4 slots and line A has 3",
        ),
    ],
)
def test_evaluate_names_what_cannot_be_built(small_db, evaluate, edits, text, message):
    edit(small_db, edits)
    outcome = evaluate(text)
    assert (outcome.exit_code, message in outcome.stderr, rows(small_db, "SELECT * FROM run")) == (2, True, [])


def test_evaluate_reads_the_cards_report_back_and_the_referee_accepts_it(plant_db, tmp_path, cli, referee):
    database = plant_db("T", 2)
    planned = cli("run", database, "--iterations", 2, "--json").json()
    (tmp_path / "cards.csv").write_text(cli("report", database, "cards", "--format", "csv").stdout)
    for strategy in ("family", "sequence"):
        assert cli("evaluate", database, tmp_path / "cards.csv", "--strategy", strategy).exit_code == 0
        assert referee(database)["total_time"] <= planned["total_time"] * 1.01


def test_explain_gives_each_lines_time_the_bottleneck_and_the_partners(small_db, cli):
    cli("run", small_db)
    found = cli("explain", small_db, "X", "--json").json()
    assert [line["total_hours"] * 3600 for line in found["lines"]] == pytest.approx([80, 160])
    assert (found["passes"][0]["bottleneck_machine"], found["shares"]) == ("A1", [{"card_id": "Y", "feeders": 1}])
    assert "Did you mean X?" in cli("explain", small_db, "x").refusal(2)


def test_explain_says_why_a_line_is_full_or_ruled_out(small_db, cli):
    edit(
        small_db,
        "UPDATE line SET capacity_hours = 0.035 WHERE line_id = 'A'; INSERT INTO card_line VALUES ('Y', 'B', 0)",
    )
    cli("run", small_db)
    assert "full: 0.02 h short" in cli("explain", small_db, "X").stdout
    assert "ruled out: not allowed" in cli("explain", small_db, "Y").stdout
