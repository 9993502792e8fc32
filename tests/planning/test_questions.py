"""Why is there no plan? On tests/support/small_plant.py."""

import pytest

from tests.support.small_plant import edit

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
