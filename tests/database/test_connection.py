"""Opening, creating and upgrading the file."""

import re
import sqlite3
from contextlib import closing

import pytest

from lineassign.database.connection import create_database, open_database
from lineassign.database.inputs.load import load_plant
from lineassign.database.tables import FORMAT_4_INPUTS, INPUT_TABLES
from lineassign.database.upgrading import migrations
from lineassign.database.upgrading.migrations import APPLICATION_ID, current_format
from lineassign.domain.errors import LineassignError
from tests.support.places import REPOSITORY
from tests.support.small_plant import SMALL_PLANT, edit, inputs, rows

CONTRACT = (REPOSITORY / "tests/fixtures/contract.sql").read_text(encoding="utf-8")
STAMP = "SELECT * FROM pragma_application_id, pragma_user_version"


@pytest.fixture(params=["contract.sql", "contract-f10.sql", "contract-1.0.sql"])
def bare_db(tmp_path, request):
    """The small plant in a file that has the tables of the contract, as it is or as it was, and nothing else."""
    contract = (REPOSITORY / "tests/fixtures" / request.param).read_text(encoding="utf-8")
    return edit(tmp_path / "bare.db", contract + SMALL_PLANT)


def set_quantity(path, quantity):
    with open_database(path) as db, db.transaction() as connection:
        connection.execute("UPDATE card SET production_qty = ? WHERE card_id = 'X'", [quantity])


def test_a_new_database_is_stamped_and_keeps_the_rollback_journal(small_db):
    assert rows(small_db, STAMP) == [(APPLICATION_ID, current_format())]
    assert rows(small_db, "PRAGMA journal_mode") == [("delete",)]


def test_the_schema_keeps_the_contract_and_adds_only_columns_that_need_no_value(small_db, tmp_path):
    bare_db = edit(tmp_path / "bare.db", CONTRACT)
    describe = "SELECT name, type, \"notnull\", dflt_value, pk FROM pragma_table_info('{}')"
    for (table,) in rows(bare_db, "SELECT name FROM sqlite_master WHERE type = 'table'"):
        promised, ours = (set(rows(path, describe.format(table))) for path in (bare_db, small_db))
        assert promised <= ours
        assert all(not required or default is not None for _, _, required, default, _ in ours - promised)
        if table in INPUT_TABLES:
            assert {column[0] for column in promised} == set(INPUT_TABLES[table].columns)


def test_a_failed_creation_leaves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), create_database(tmp_path / "new.db"):
        raise ZeroDivisionError
    assert list(tmp_path.iterdir()) == []


def test_a_path_may_hold_spaces_and_the_signs_of_an_address(tmp_path):
    path = tmp_path / "Werk Köln #2 100%25 & co.db"
    with create_database(path):
        pass
    with open_database(edit(path, SMALL_PLANT)) as db:
        assert list(load_plant(db).cards) == ["X", "Y"]
    assert list(tmp_path.iterdir()) == [path]


def test_a_transaction_writes_all_or_nothing(small_db):
    before = inputs(small_db)
    with open_database(small_db) as db, pytest.raises(sqlite3.IntegrityError), db.transaction() as connection:
        connection.execute("UPDATE card SET production_qty = 99")
        connection.execute("INSERT INTO card_line VALUES ('X', 'no such line', 1)")
    assert inputs(small_db) == before


def test_deleting_a_line_does_not_free_the_cards_pinned_to_it(small_db):
    edit(small_db, "INSERT INTO card_line VALUES ('X', 'B', 1); DELETE FROM machine WHERE line_id = 'B'")
    with open_database(small_db) as db, pytest.raises(sqlite3.IntegrityError), db.transaction() as connection:
        connection.execute("DELETE FROM line WHERE line_id = 'B'")


def test_a_bare_contract_is_read_without_being_changed(bare_db, small_db):
    before = bare_db.read_bytes()
    with open_database(bare_db) as bare, open_database(small_db) as ours:
        assert load_plant(bare) == load_plant(ours)
    assert bare_db.read_bytes() == before


def test_a_bare_contract_is_upgraded_by_its_first_write(bare_db, small_db):
    for path in (bare_db, small_db):
        set_quantity(path, 11)
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert rows(bare_db, schema) == rows(small_db, schema)
    assert rows(bare_db, STAMP) == rows(small_db, STAMP)
    assert inputs(bare_db) == inputs(small_db)


def test_a_first_write_that_fails_or_is_a_dry_run_upgrades_nothing(bare_db):
    before = bare_db.read_bytes()
    with pytest.raises(sqlite3.IntegrityError):
        set_quantity(bare_db, -1)
    with open_database(bare_db) as db, db.transaction() as connection:
        connection.execute("DELETE FROM component_card")
        connection.rollback()
    assert bare_db.read_bytes() == before


def test_an_upgrade_keeps_what_another_program_wrote_since_the_file_was_opened(bare_db):
    with open_database(bare_db) as db:
        edit(bare_db, "UPDATE card SET production_qty = 21 WHERE card_id = 'Y'")
        with db.transaction() as connection:
            connection.execute("UPDATE card SET production_qty = 11 WHERE card_id = 'X'")
        edit(bare_db, "INSERT INTO card (card_id) VALUES ('Z')")  # and the lock has been let go
    assert rows(bare_db, "SELECT production_qty FROM card ORDER BY card_id") == [(11,), (21,), (0,)]


def test_an_upgrade_keeps_faulty_rows_and_all_that_the_user_added(bare_db, cli):
    edit(
        bare_db,
        """
        INSERT INTO card (card_id, production_qty) VALUES ('Z', 'lots'), (NULL, 0);
        INSERT INTO card_line VALUES ('X', 'gone', 1);
        ALTER TABLE card ADD COLUMN "due date" TEXT DEFAULT 'open';
        UPDATE card SET "due date" = 'May' WHERE card_id = 'X';
        CREATE TABLE note (card_id REFERENCES card ON DELETE CASCADE, remark);
        INSERT INTO note VALUES ('X', 'rush');
        CREATE VIEW rush AS SELECT card_id, "due date", remark FROM card JOIN note USING (card_id);
        CREATE INDEX card_by_date ON card ("due date");
        CREATE TRIGGER noted AFTER INSERT ON card BEGIN INSERT INTO note VALUES (new.card_id, 'new'); END
        """,
    )
    before, faults = inputs(bare_db, FORMAT_4_INPUTS), cli("check", bare_db)
    set_quantity(bare_db, 10)
    assert inputs(bare_db, FORMAT_4_INPUTS) == before
    assert rows(bare_db, "SELECT * FROM rush") == [("X", "May", "rush")]
    assert len(rows(bare_db, "SELECT 1 FROM sqlite_master WHERE name IN ('card_by_date', 'noted')")) == 2
    assert "'lots' is not a number" in faults.stdout
    assert cli("check", bare_db) == faults
    edit(bare_db, "INSERT INTO card (card_id) VALUES ('W')")
    assert rows(bare_db, "SELECT * FROM rush WHERE card_id = 'W'") == [("W", "open", "new")]


def test_a_restored_dump_is_taken_in_with_its_runs(small_db, tmp_path, cli):
    for _ in range(2):
        assert cli("run", small_db, "--strategy", "unique", "--label", "kept").exit_code == 0
    assert cli("runs", small_db, "--delete", 2).exit_code == 0  # and its number stays used
    restored = tmp_path / "restored.db"
    with closing(sqlite3.connect(small_db)) as source, closing(sqlite3.connect(restored)) as target:
        dump = list(source.iterdump())
        target.executescript("\n".join(dump))
        assert cli("verify", restored).exit_code == 0
        set_quantity(restored, 10)
        assert sorted(target.iterdump()) == sorted(dump)
    assert rows(restored, STAMP) == rows(small_db, STAMP)


def test_a_later_release_applies_only_its_new_migrations(small_db, monkeypatch):
    later = [*migrations._migrations(), "ALTER TABLE card ADD COLUMN due TEXT DEFAULT 'May';"]
    monkeypatch.setattr(migrations, "_migrations", lambda: later)
    with open_database(small_db, writable=False) as db:
        assert db.connection.execute("SELECT DISTINCT due FROM card").fetchall() == [("May",)]
    assert rows(small_db, "PRAGMA user_version") == [(len(later) - 1,)]
    set_quantity(small_db, 11)
    assert rows(small_db, "PRAGMA user_version") == [(len(later),)]


def test_a_database_opened_for_reading_cannot_be_written(small_db, bare_db):
    for path in (small_db, bare_db):
        before = path.read_bytes()
        with pytest.raises(LineassignError), open_database(path, writable=False) as db, db.transaction() as connection:
            connection.execute("DELETE FROM component_card")
        assert path.read_bytes() == before


def test_a_sqlite_that_is_too_old_is_refused_by_name(small_db, cli, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.31.1")
    assert "SQLite 3.31.1, and lineassign needs 3.34 or later" in cli("check", small_db).refusal(1)


def test_no_query_uses_what_the_oldest_sqlite_lacks():
    """Only SQLite 3.34 itself can prove this. These are the likely slips."""
    clauses = (
        r"\b(MATERIALIZED|RETURNING|STRICT|DROP COLUMN|(RIGHT|FULL)( OUTER)? JOIN|IS (NOT )?DISTINCT FROM"
        r"|ON CONFLICT DO UPDATE)\b"
    )
    newer = re.compile(
        f"{clauses}|->"
        r"|\b(unixepoch|format|ceil|ceiling|floor|pow|power|sqrt|mod|sign|concat|concat_ws|string_agg|timediff)\("
    )
    files = [path for folder in ("schema", "queries") for path in (REPOSITORY / folder).rglob("*.sql")]
    assert files
    for path in files:
        assert not newer.search(re.sub("--.*", "", path.read_text(encoding="utf-8"))), path
    for path in (REPOSITORY / "lineassign").rglob("*.py"):
        assert not re.search(clauses, path.read_text(encoding="utf-8")), path
