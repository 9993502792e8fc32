"""A database of format 10 opens whole, and its BOMs read as before. tests/fixtures/README.md has its making."""

import json
import shutil

import pytest

from lineassign.database.connection import open_database
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.tables import FORMAT_10_INPUTS, INPUT_TABLES
from lineassign.database.upgrading import migrations
from lineassign.services.import_boms import BomRequest, import_boms
from lineassign.services.part_review import part_review
from tests.database.test_upgrade import FIXTURES, every_cell, through_a_dump, upgraded
from tests.support.busy_plant import BUSY_PLANT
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


def test_the_fingerprint_is_the_one_that_the_release_gave(tmp_path):
    path = edit(tmp_path / "busy.db", (FIXTURES / "contract-f10.sql").read_text() + BUSY_PLANT)
    with open_database(path) as db:
        assert fingerprint(db) == "0776020c7775f1f12d75faaf26597e825a8f706f0b7e372fa1128f9216cd826e"


def test_every_new_name_may_have_been_the_users_on_any_input_table(released, cli):
    then, *_, now = migrations._formats()[10:]
    entries = [name for name in now.entries if name not in then.entries]
    ours = {(table, name) for table in then.tables for name in now.tables[table].keys() - then.tables[table].keys()}
    new_names = {name for table in INPUT_TABLES.values() for name in table.columns} - {
        name for table in FORMAT_10_INPUTS.values() for name in table.columns
    } | {"setup_class", "lot"}
    others = {(table, name) for table in FORMAT_10_INPUTS for name in new_names - now.tables[table].keys()}
    path = released(
        "".join(f"CREATE TABLE {name} AS SELECT '{name}' AS mine;" for name in entries)
        + "".join(f"ALTER TABLE {table} ADD COLUMN {name} DEFAULT 'mine';" for table, name in ours | others)
    )
    assert len(upgraded(path)) == len(entries) + len(ours)
    assert all(rows(path, f"SELECT mine FROM {name}_own") == [(name,)] for name in entries)
    assert all(not rows(path, f"SELECT 1 FROM {table} WHERE {name}_own IS NOT 'mine'") for table, name in ours)
    checked = cli("check", path)
    assert (checked.exit_code, "card_order column customer_own: this was your" in checked.stdout) == (0, True)
    assert cli("verify", path).exit_code == 0


def test_the_rebuilt_tables_keep_what_the_user_added_and_take_new_runs(released, cli):
    path = released(
        """
        ALTER TABLE assignment ADD COLUMN lot TEXT;
        ALTER TABLE assignment ADD COLUMN checked_by TEXT;
        ALTER TABLE allocation ADD COLUMN nozzle;
        UPDATE assignment SET lot = 'L-' || card_id, checked_by = side;
        UPDATE allocation SET nozzle = machine_id || component_id;
        CREATE INDEX by_lot ON assignment (lot);
        CREATE VIEW traced AS
        SELECT lot, checked_by, nozzle FROM assignment JOIN allocation USING (run_id, order_id, card_id, side);
        CREATE TABLE log (entry);
        CREATE TRIGGER added AFTER INSERT ON assignment BEGIN INSERT INTO log VALUES (coalesce(new.lot, 'none')); END
        """
    )
    before = rows(path, "SELECT * FROM traced ORDER BY 1, 2, 3")
    (note,) = upgraded(path)
    assert "assignment.lot is kept as lot_own" in note
    assert rows(path, "SELECT * FROM traced ORDER BY 1, 2, 3") == before != []
    assert rows(path, "SELECT name FROM pragma_index_info('by_lot')") == [("lot_own",)]
    assert rows(path, "SELECT DISTINCT lot, (SELECT count(*) FROM log) FROM assignment") == [(1, 0)]
    assert cli("run", path, "--strategy", "unique", "--iterations", 0).exit_code == 0
    assert rows(path, "SELECT DISTINCT entry FROM log") == [("none",)]


def test_undo_puts_the_users_rows_back_under_their_new_names(released, cli):
    def recorded(table, columns, key, row):
        cells = ", ".join(f"'{json.dumps(cell)}'" for cell in (columns, key, [row], []))
        return f"INSERT INTO input_change_rows VALUES (99, '{table}', {cells});"

    path = released(
        "CREATE TABLE Delivery (component_id, arrives_at, delivery_qty); ALTER TABLE card ADD COLUMN min_lot;"
        "INSERT INTO input_change VALUES (99, '2026-01-01 00:00', 'remove card Z', '');"
        + recorded("card", ["card_id", "min_lot"], ["card_id"], ["Z", 7])
        + recorded("Delivery", ["component_id", "arrives_at", "delivery_qty"], [], ["ZZ-100", "2026-01-02", 5])
    )
    assert cli("undo", path).exit_code == 0
    assert rows(path, "SELECT min_lot, min_lot_own FROM card WHERE card_id = 'Z'") == [(None, 7)]
    assert rows(path, "SELECT (SELECT count(*) FROM delivery), count(*) FROM delivery_own") == [(0, 1)]
