"""`remove` and `undo` beside the user's own triggers and foreign keys."""

from contextlib import closing

import pytest
import sqlite_utils

from lineassign.services.remove import remove
from lineassign.services.undo import undo_change
from tests.support.small_plant import change, edit, inputs, rows


def miscounted(path):
    return [
        table
        for table, count in rows(path, 'SELECT "table", count FROM _counts')
        if rows(path, f"SELECT count(*) FROM {table}") != [(count,)]
    ]


@pytest.mark.parametrize("counts_first", [True, False])
def test_the_counts_of_sqlite_utils_stay_right(small_db, counts_first):
    if not counts_first:
        remove(small_db, "card", ["X"])
    with closing(sqlite_utils.Database(small_db)) as db:
        for table in ("card", "component_card"):
            db.table(table).enable_counts()
    if counts_first:
        remove(small_db, "card", ["X"])
    edit(small_db, "INSERT INTO card (card_id) VALUES ('Z')")
    assert {each.table for each in undo_change(small_db).differences} == {"card", "component_card"}
    assert rows(small_db, "SELECT count FROM _counts WHERE \"table\" = 'card'") == [(3,)]
    assert miscounted(small_db) == []


@pytest.mark.parametrize(
    ("table", "added", "edited"),
    [
        ("card", "(card_id) VALUES ('Z')", "production_qty = production_qty + 1"),
        ("shift", "(weekday, starts, ends) VALUES (1, '06:00', '14:00')", "weekday = weekday + 1"),
    ],
)
def test_a_column_that_a_trigger_stamps_is_no_later_edit(small_db, table, added, edited):
    edit(
        small_db,
        f"""ALTER TABLE {table} ADD COLUMN Updated_At;
        CREATE TRIGGER stamp AFTER UPDATE ON {table} BEGIN
            UPDATE {table} SET updated_at = random() WHERE rowid = new.rowid;
        END""",
    )
    before = inputs(small_db)
    for statement in (f"INSERT INTO {table} {added}", *[f"UPDATE {table} SET {edited}"] * 2):
        change(small_db, statement)
    for _ in range(3):
        undo_change(small_db)
    assert inputs(small_db) == before


def test_an_edit_of_the_users_own_column_still_stands_in_the_way(small_db, cli):
    edit(small_db, "ALTER TABLE card ADD COLUMN note")
    change(small_db, "INSERT INTO card (card_id) VALUES ('Z')")
    edit(small_db, "UPDATE card SET note = 'rush' WHERE card_id = 'Z'")
    assert "note from empty to rush" in cli("undo", small_db).stderr


def test_a_log_goes_on_an_index_follows_and_rows_that_a_trigger_deleted_come_back(small_db):
    with closing(sqlite_utils.Database(small_db)) as db:
        db.table("card").enable_fts(["card_id"], create_triggers=True)
    edit(
        small_db,
        """CREATE TABLE log (entry); CREATE TABLE note (card, text); INSERT INTO note VALUES ('X', 'fragile');
        CREATE TRIGGER came AFTER INSERT ON card BEGIN INSERT INTO log VALUES ('came'); END;
        CREATE TRIGGER went AFTER DELETE ON card BEGIN
            INSERT INTO log VALUES ('went'); DELETE FROM note WHERE card = old.card_id;
        END""",
    )
    remove(small_db, "card", ["X"])
    undo_change(small_db)
    assert rows(small_db, "SELECT * FROM log") == [("went",), ("came",)]
    assert rows(small_db, "SELECT * FROM note") == [("X", "fragile")]
    assert rows(small_db, "SELECT card_id FROM card_fts('X')") == [("X",)]


def test_inputs_that_a_trigger_writes_come_back_as_they_were(small_db):
    edit(
        small_db,
        """INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('1', 'X', 4);
        INSERT INTO card_line VALUES ('Y', 'B', 1);
        CREATE TRIGGER barred AFTER INSERT ON card BEGIN INSERT INTO card_line VALUES (new.card_id, 'B', 0); END;
        CREATE TRIGGER more AFTER INSERT ON card_order BEGIN
            UPDATE card SET production_qty = production_qty + new.order_qty WHERE card_id = new.card_id;
        END;
        CREATE TRIGGER less AFTER DELETE ON card_order BEGIN
            UPDATE card SET production_qty = production_qty - old.order_qty WHERE card_id = old.card_id;
        END""",
    )
    before = inputs(small_db)
    for table, key in (("order", "1"), ("card", "Y")):
        remove(small_db, table, [key])
        undo_change(small_db)
        assert inputs(small_db) == before


@pytest.mark.parametrize("parent", ["CARD (CARD_ID)", "Card", "card (Card_Id) ON DELETE CASCADE"])
def test_remove_follows_a_foreign_key_in_any_case(small_db, parent):
    edit(small_db, f"CREATE TABLE Note (Card REFERENCES {parent}); INSERT INTO note VALUES ('X'), ('Y')")
    remove(small_db, "card", ["X"])
    assert rows(small_db, "SELECT * FROM note") == [("Y",)]
    undo_change(small_db)
    assert sorted(rows(small_db, "SELECT * FROM note")) == [("X",), ("Y",)]
