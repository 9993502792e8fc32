"""A database of format 10 opens whole, and its BOMs read as before. tests/fixtures/README.md has its making."""

import shutil

import pytest

from lineassign.database.upgrading import migrations
from lineassign.services.import_boms import BomRequest, import_boms
from lineassign.services.part_review import part_review
from tests.database.test_upgrade import FIXTURES, every_cell, through_a_dump, upgraded
from tests.support.small_plant import edit, rows

SCHEMA = "SELECT name, sql FROM sqlite_master ORDER BY name"


@pytest.fixture(params=[lambda path: path, through_a_dump], ids=["as written", "from a dump"])
def released(request, tmp_path):
    return lambda edits="SELECT 1": request.param(
        edit(shutil.copyfile(FIXTURES / "release-f10.db", tmp_path / "plant.db"), edits)
    )


def test_every_cell_stays_and_the_run_holds(released, small_db, cli):
    path = released()
    before = every_cell(path)
    assert upgraded(path) == []
    assert {query: rows(path, query) for query in before} == before
    assert rows(path, SCHEMA) == rows(small_db, SCHEMA)
    assert cli("verify", path).exit_code == 0


def test_only_the_unknown_package_is_a_guess_and_the_last_import_can_be_undone(released, cli):
    path = released()
    assert [guess.part for guess in part_review(path).guesses] == ["ZZ-100"]
    assert (cli("undo", path).exit_code, part_review(path).guesses) == (0, [])


def test_a_bom_is_read_to_the_same_rows_with_the_remembered_answer(released):
    path, columns = released(), "card_id, component_id, side, component_qty, component_size, placed_by_hand"
    parts = f"SELECT {columns} FROM component_card JOIN component USING (component_id) ORDER BY 1, 2, 3"
    before = rows(path, parts)
    (card,) = import_boms(path, [FIXTURES / "Lamp.csv"], BomRequest()).cards
    assert (rows(path, parts), card.changes, card.certain, card.guessed) == (before, [], 3, 1)


def test_the_users_tables_and_columns_may_have_the_new_names(released):
    then, now = migrations._formats()[10:12]
    tables = [name for name in now.entries if name not in then.entries]
    columns = {column for table in tables for column in now.tables[table]}
    path = released(
        "".join(f"CREATE TABLE {name} AS SELECT '{name}' AS mine;" for name in tables)
        + "".join(
            f"ALTER TABLE {table} ADD COLUMN {column} DEFAULT 'mine';"
            for table in ("card", "component", "component_card", "component_designator", "component_source")
            for column in sorted(columns - then.tables[table].keys())
            if column not in ("card_id", "component_id", "side", "component_size")
        )
        + "CREATE VIEW mine AS SELECT * FROM likely_same_component, part_answer;"
    )
    assert len(upgraded(path)) == len(tables) == 3
    assert all(rows(path, f"SELECT mine FROM {name}_own") == [(name,)] for name in tables)
    for answer, count in (("not fitted", "not_fitted"), ("hand", "by_hand")):
        (card,) = import_boms(path, [FIXTURES / "Lamp.csv"], BomRequest(answers={"ZZ-200": answer})).cards
        assert getattr(card, count) == 1 + (answer == "hand")
    assert rows(path, "SELECT DISTINCT answer, reason FROM component") == [("mine", "mine")]
    assert rows(path, "SELECT mine FROM mine") == []
