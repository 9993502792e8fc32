"""Which feeders should stay on for good? On tests/support/small_plant.py, where both cards use part R."""

import threading

import pytest

from lineassign.domain.errors import InputError
from lineassign.services.fix_feeders import fix_feeders
from lineassign.services.hooks import Hooks
from tests.support.small_plant import edit, inputs, rows
from tests.support.split_plan import make_split_plant

QUICK = ("--iterations", 1)
TWO_CLASSES = "UPDATE card SET setup_class = card_id;"
MOUNTED = "SELECT machine_id, component_id, fixed FROM mounted_feeder ORDER BY 1, 2"


def test_a_common_part_is_proposed_written_and_taken_back(small_db, cli, referee):
    before = inputs(edit(small_db, TWO_CLASSES))
    found = cli("fix-feeders", small_db, *QUICK, "--json").json()
    assert [found[key] * 3600 for key in ("hours_without", "hours_with", "mounting_hours")] == pytest.approx(
        [190, 170, 10]
    )
    assert (found["applied"], inputs(small_db)) == (False, before)
    assert "2 of 2" in cli("fix-feeders", small_db, *QUICK, "--apply").stdout
    assert rows(small_db, MOUNTED) == [("A1", "R", 1)]
    cli("run", small_db, *QUICK)
    assert referee(small_db)["total_time"] == 170
    assert "No more feeders" in cli("fix-feeders", small_db, *QUICK, "--apply").stdout
    cli("undo", small_db)
    assert inputs(small_db) == before


@pytest.mark.parametrize(
    ("edits", "strategy"),
    [
        ("", "family"),
        (TWO_CLASSES, "sequence"),
        ("UPDATE machine SET time_to_change_feeder = 0", "unique"),
        ("UPDATE card SET production_qty = 0", "family"),
    ],
)
def test_nothing_is_proposed_where_nothing_is_gained(small_db, cli, edits, strategy):
    edit(small_db, edits)
    assert "No feeders" in cli("fix-feeders", small_db, *QUICK, "--strategy", strategy, "--apply").stdout
    assert rows(small_db, MOUNTED) == []


def test_a_card_that_needs_every_slot_keeps_them(small_db, cli):
    edit(
        small_db,
        """UPDATE machine SET total_slots = 4; INSERT INTO component (component_id, component_size) VALUES ('V', 'ic');
        INSERT INTO card (card_id, production_qty) VALUES ('Z', 1); INSERT INTO card_line VALUES ('Z', 'A', 1);
        INSERT INTO component_card (card_id, component_id, side, component_qty)
        VALUES ('Z', 'U', 'F', 1), ('Z', 'V', 'F', 1)""",
    )
    found = cli("fix-feeders", small_db, *QUICK, "--strategy", "unique", "--json").json()
    assert [row["component_id"] for row in found["feeders"]] == ["U"]


def test_a_mounted_feeder_makes_room_only_where_the_machine_is_full(small_db, cli):
    edit(
        small_db,
        f"""{TWO_CLASSES} UPDATE machine SET total_slots = 3;
        INSERT INTO component (component_id, component_size) VALUES ('old', 'chip');
        INSERT INTO mounted_feeder VALUES ('A1', 'U', 0), ('A1', 'old', 0), ('B1', 'old', 1)""",
    )
    assert "on A1, take off old" in cli("fix-feeders", small_db, *QUICK, "--apply").stdout
    assert rows(small_db, MOUNTED) == [("A1", "R", 1), ("A1", "U", 0), ("B1", "old", 1)]


def test_nothing_is_written_after_a_change_of_the_inputs_or_a_cancel(small_db):
    def during_the_second_plan(action):
        return lambda progress: "with 1 more" in progress.phase and action()

    edit(small_db, TWO_CLASSES)
    cancel = threading.Event()
    fix_feeders(
        small_db, apply=True, iterations=1, hooks=Hooks(on_progress=during_the_second_plan(cancel.set), cancel=cancel)
    )
    changing = during_the_second_plan(lambda: edit(small_db, "UPDATE card SET production_qty = 7"))
    with pytest.raises(InputError, match="inputs changed"):
        fix_feeders(small_db, apply=True, iterations=1, hooks=Hooks(on_progress=changing))
    assert rows(small_db, MOUNTED) == []


def test_lots_and_steps_are_planned_and_todays_stock_is_left_aside(tmp_path, cli):
    path = make_split_plant(tmp_path / "split.db", "UPDATE machine SET time_to_change_feeder = 600")
    assert cli("fix-feeders", path, *QUICK, "--json").json()["hours_without"] > 1000 / 60  # W3 is built too


def test_no_feeder_is_fixed_that_would_leave_one_more_card_out(small_db, cli):
    edit(
        small_db,
        f"""{TWO_CLASSES} UPDATE machine SET total_slots = iif(line_id = 'A', 4, 0);
        INSERT INTO component (component_id, component_size) VALUES ('V', 'ic');
        INSERT INTO card (card_id, production_qty) VALUES ('Z', 9), ('Big', 1);
        INSERT INTO component_card (card_id, component_id, component_qty)
        VALUES ('Z', 'U', 1), ('Z', 'V', 1), ('Big', 'U', 1), ('Big', 'V', 1), ('Big', 'R', 1)""",
    )
    found = cli("fix-feeders", small_db, *QUICK, "--strategy", "unique", "--leave-out", "--json").json()
    assert [row["component_id"] for row in found["feeders"]] == ["U"]
