"""Faults in the inputs are found whatever wrote them, and named with their place, value and remedy."""

import json
import sqlite3
from contextlib import closing

import pytest

from lineassign.database.connection import open_database
from lineassign.database.inputs import checks
from lineassign.database.tables import INPUT_TABLES
from tests.support.busy_plant import make_busy_plant
from tests.support.small_plant import edit, rows

ERRORS = {
    "UPDATE card SET production_qty = '1,200' WHERE card_id = 'X'": "card X: production_qty '1,200' is not a number",
    "UPDATE card SET production_qty = 2.5 WHERE card_id = 'X'": "card X: production_qty 2.5 is not a whole number",
    "UPDATE card SET production_qty = 1e10 WHERE card_id = 'X'": "card X: production_qty 10000000000 is too large",
    "UPDATE line SET capacity_hours = 1e999 WHERE line_id = 'A'": "line A: capacity_hours inf is too large",
    "UPDATE line SET capacity_hours = '' WHERE line_id = 'A'": "line A: capacity_hours '' is not a number",
    "UPDATE machine SET total_slots = -1 WHERE line_id = 'A'": "machine A1: total_slots -1 is too small",
    "INSERT INTO component_mach VALUES ('R', 'A1', 0, 0, 0, 1)": "component_mach R, A1: slots_used 0 is too small",
    "UPDATE card SET two_pass = 'no' WHERE card_id = 'X'": "card X: two_pass 'no' is neither 0 nor 1",
    "UPDATE component_card SET side = 'top' WHERE card_id = 'Y'": "component_card Y, R, top: side 'top' is not a side",
    "INSERT INTO card (card_id) VALUES (NULL)": "card row 3: card_id is blank",
    "INSERT INTO card (card_id) VALUES (x'5a')": "card row 3: card_id b'Z' is not text",
    "INSERT INTO card (card_id) VALUES (CAST(x'4bf66c6e' AS TEXT))": "card_id 'K\ufffdln' is not UTF-8 text",
    "INSERT INTO card (card_id, production_qty) VALUES ('Z', 5)": "card Z: production_qty 5 asks for a card",
    "INSERT INTO card_line VALUES ('X', 'C', 1)": "card_line X, C: line_id 'C' is not in the table line",
    "INSERT INTO card_line VALUES ('Z', 'A', 1)": "card_line Z, A: card_id 'Z' is not in the table card",
    "INSERT INTO component_card VALUES ('X', 'Q', 'F', 1, 1)": "component_id 'Q' is not in the table component",
    "INSERT INTO component_card VALUES ('Z', 'R', 'F', 1, 1)": "card_id 'Z' is not in the table card",
    "INSERT INTO component_mach VALUES ('R', 'A9', 1, 1, 1, 1)": "machine_id 'A9' is not in the table machine",
    "INSERT INTO component_mach VALUES ('Q', 'A1', 1, 1, 1, 1)": "component_id 'Q' is not in the table component",
    "DELETE FROM line WHERE line_id = 'B'": "machine B1: line_id 'B' is not in the table line",
    "DELETE FROM machine WHERE line_id = 'B'": "line B: it has no machines",
    "DELETE FROM machine; DELETE FROM line": "line: the table is empty",
    "UPDATE line SET flipper_after = 1 WHERE line_id = 'A'": "line A: flipper_after 1 puts the flipper past the last",
    "UPDATE machine SET position = 2; UPDATE line SET flipper_after = 1 WHERE line_id = 'A'": "before the first",
    "INSERT INTO machine VALUES ('A2', NULL, 'A', 1, 'fast', 5, 0, 0)": "A2: position 1 is also that of machine A1",
    "DELETE FROM placement_rule WHERE component_size = 'chip'": "can place this part of card X and 1 more",
    "UPDATE component SET component_size = NULL WHERE component_id = 'U'": "U: component_size is empty, so",
    "INSERT INTO component_mach SELECT 'U', machine_id, 1, 1, 1, 0 FROM machine": "U: component_size 'ic' fits no",
    "CREATE TABLE c AS SELECT * FROM card UNION ALL SELECT * FROM card WHERE card_id = 'X'; DROP TABLE card;"
    "CREATE TABLE card AS SELECT * FROM c": "card X: it is listed 2 times",
}

ORDER = "INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('1', 'X', 5); UPDATE card SET production_qty = 0"
ORDERED = f"{ORDER}; UPDATE card_order SET"
ERRORS |= {
    f"{ORDERED} due_at = '4.1.2027'": "card_order 1, X: due_at '4.1.2027' is not a date",
    f"{ORDERED} due_at = '2027-02-30'": "due_at '2027-02-30' is not a date",
    f"{ORDERED} due_at = '2027-01-04 24:00'": "due_at '2027-01-04 24:00' is not a date",
    f"{ORDERED} due_at = '2027-01-04 06:00+01:00'": "due_at '2027-01-04 06:00+01:00' is not a date",
    f"{ORDERED} due_at = 46391": "due_at '46391' is not a date",
    f"{ORDERED} due_at = 'now'": "due_at 'now' is not a date",
    f"{ORDERED} due_at = ''": "due_at '' is not a date",
    f"{ORDERED} due_at = '2027-01-04 06:00:30'": "has seconds",
    f"{ORDERED} release_at = '9999-12-31'": "release_at '9999-12-31' is not between 1990 and 2099",
    f"{ORDERED} done_front = 6": "card_order 1, X: done_front 6 is more than the 5 boards",
    f"{ORDERED} order_id = ' '": "card_order row 1: order_id ' ' is blank",
    f"{ORDERED} card_id = 'Z'": "card_order 1, Z: card_id 'Z' is not in the table card",
    f"{ORDERED} line_id = 'C'": "card_order 1, X: line_id 'C' is not in the table line",
    f"{ORDERED} line_id = 'B'; INSERT INTO card_line VALUES ('X', 'A', 1)": "line_id 'B' holds the order to a line",
    f"{ORDER}; DELETE FROM component_card": "card_order 1, X: order_qty 5 asks for a card that has no bill",
    f"{ORDER}; DELETE FROM placement_rule WHERE component_size = 'ic'": "can place this part of card X",
    "INSERT INTO shift VALUES (NULL, 0, '06:00', '14:00')": "shift every line, 0, 06:00: weekday 0 is too small",
    "INSERT INTO shift VALUES ('A', 1, '6:00', '14:00')": "starts '6:00' is not a time of day",
    "INSERT INTO shift VALUES ('A', 1, '06:00', '24:30')": "ends '24:30' is not a time of day",
    "INSERT INTO shift VALUES ('C', 1, '06:00', '14:00')": "shift C, 1, 06:00: line_id 'C' is not in the table line",
    "INSERT INTO downtime VALUES ('C', '2027-01-04', '2027-01-04', NULL)": "downtime C, 2027-01-04: line_id 'C'",
    "INSERT INTO downtime VALUES ('A', '2027-01-05', '2027-01-04', NULL)": "ends_at '2027-01-04' is not after",
    "INSERT INTO downtime VALUES ('A', 'Monday', '2027-01-04', NULL)": "starts_at 'Monday' is not a date",
    "UPDATE line SET efficiency = 85 WHERE line_id = 'A'": "efficiency 85.0 is too large. Give a share",
    "UPDATE line SET offline_crew = 0 WHERE line_id = 'A'": "line A: offline_crew 0 is too small",
    "UPDATE card SET boards_per_panel = 0 WHERE card_id = 'X'": "card X: boards_per_panel 0 is too small",
    "UPDATE card SET boards_per_panel = 9999; UPDATE component_card SET component_qty = 11 WHERE card_id = 'Y'": (
        "gives a panel 109,989 placements of R"
    ),
    "UPDATE card SET setup_class = '' WHERE card_id = 'X'": "card X: setup_class '' is blank",
    "INSERT INTO mounted_feeder VALUES ('A9', 'R', 0)": "mounted_feeder A9, R: machine_id 'A9' is not in the table",
    "INSERT INTO mounted_feeder VALUES ('A1', 'Q', 0)": "mounted_feeder A1, Q: component_id 'Q' is not in the table",
    "INSERT INTO mounted_feeder VALUES ('A1', 'R', 0); INSERT INTO component_mach VALUES ('R', 'A1', 1, 1, 1, 0)": (
        "mounted_feeder A1, R: component_id 'R' is a part that this machine cannot place"
    ),
    "INSERT INTO mounted_feeder VALUES ('A1', 'R', 0), ('A1', 'U', 1); UPDATE machine SET total_slots = 2": (
        "mounted_feeder A1: the feeders take 3 slots, and the machine has 2"
    ),
    "UPDATE component SET attrition = 2 WHERE component_id = 'R'": "attrition 2.0 is too large. Give a share from 0 to",
    "UPDATE card SET min_lot = 0 WHERE card_id = 'X'": "card X: min_lot 0 is too small",
    "UPDATE line SET only_class = ' ' WHERE line_id = 'A'": "line A: only_class ' ' is blank",
    "UPDATE component_card SET step = 0 WHERE card_id = 'Y'": "component_card Y, R, F: step 0 is too small",
    f"{ORDERED} on_hold = 'yes'": "card_order 1, X: on_hold 'yes' is neither 0 nor 1",
    f"{ORDER}; INSERT INTO step_done VALUES ('1', 'X', 'FB', 1, 2)": "step_done 1, X, FB, 1: side 'FB' is not a side",
    "INSERT INTO delivery VALUES ('Q', '2027-01-04', 5, 'PO-1')": "delivery Q, 2027-01-04, PO-1: component_id 'Q' is",
    "INSERT INTO delivery VALUES ('R', 'week 2', 5, NULL)": "delivery R, week 2: arrives_at 'week 2' is not a date",
    "INSERT INTO extra_shift VALUES ('C', '2027-01-09', '2027-01-09', NULL)": "extra_shift C, 2027-01-09: line_id 'C'",
    "INSERT INTO extra_shift VALUES (NULL, '2027-01-09 14:00', '2027-01-09 06:00', NULL)": "is not after the start",
    "INSERT INTO line_state (line_id, card_id) VALUES ('A', 'Z')": "line_state A: card_id 'Z' is not in the table card",
    "INSERT INTO line_state (line_id, side) VALUES ('A', 'top')": "line_state A: side 'top' is not a side",
    "INSERT INTO card_pace VALUES ('X', 'A', 120)": "card_pace X, A: time_factor 120.0 is too large. Give a factor",
    "INSERT INTO card_pace VALUES ('X', 'C', 1.2)": "card_pace X, C: line_id 'C' is not in the table line",
}

SHIFTS = "INSERT INTO shift VALUES (NULL, 1, '06:00', '14:00')"
STOCKED = "UPDATE component SET stock_qty = 1000; INSERT INTO delivery VALUES"
IN_STEPS = f"{ORDER}; UPDATE component_card SET step = 2 WHERE component_id = 'U'; INSERT INTO step_done VALUES"
SATURDAY = "INSERT INTO extra_shift VALUES ('A', '2099-01-03 06:00', '2099-01-03 14:00', NULL)"

WARNINGS = {
    "INSERT INTO shift VALUES ('A', 1, '06:00', '14:00')": "line B: it has no shifts while other lines have",
    "UPDATE machine SET time_to_change_feeder = 0 WHERE line_id = 'B'": "line B: it has no setup times",
    f"{STOCKED} ('R', '2020-01-04', 500, 'PO-1')": "delivery R, 2020-01-04, PO-1: arrives_at '2020-01-04' is overdue",
    f"{STOCKED} ('R', '2098-01-04', 5, NULL); INSERT INTO booking VALUES (1, '2098-01-05 06:00', '')": "is overdue at",
    "INSERT INTO delivery VALUES ('R', '2099-01-04', 5, NULL)": "component R: stock_qty is not known, so no plan waits",
    "INSERT INTO component (component_id, placed_by_hand) VALUES ('J', 1);"
    "INSERT INTO delivery VALUES ('J', '2099-01-04', 5, NULL)": "component J: it is placed by hand, so no plan waits",
    "UPDATE line SET only_class = 'leaded' WHERE line_id = 'A'": "line A: only_class 'leaded' is the class of no card",
    "UPDATE line SET class_change_time = 9; INSERT INTO line_state (line_id, setup_class) VALUES ('A', 'Pb')": "'Pb'",
    "UPDATE line SET max_lot = 50; UPDATE card SET min_lot = 51 WHERE card_id = 'X'": "card X: min_lot 51 is more than",
    SATURDAY: "extra_shift A, 2099-01-03 06:00: it adds no time, as a line without shifts works round the clock",
    f"{SHIFTS}; {SATURDAY}; INSERT INTO downtime VALUES (NULL, '2099-01-01', '2099-01-03', NULL)": "the downtime from",
    f"{ORDERED} on_hold = 1": "every order is finished or on hold",
    f"{IN_STEPS} ('2', 'X', 'F', 1, 3)": "step_done 2, X, F, 1: order_id '2' is no order of this card",
    f"{IN_STEPS} ('1', 'X', 'F', 2, 3)": "step_done 1, X, F, 2: done_qty 3 counts for nothing",
    f"{IN_STEPS} ('1', 'X', 'F', 1, 6)": "done_qty 6 is more than the 5 boards",
    f"{ORDER}; UPDATE card SET production_qty = 3": "card X: production_qty 3 is not used, nor is that of 1 more",
    f"{ORDERED} done_front = 5": "every order is finished",
    f"{ORDERED} done_back = 2": "card_order 1, X: done_back 2 counts for nothing",
    f"{ORDERED} release_at = '2027-01-05', due_at = '2027-01-04'": "due_at '2027-01-04' is before the order's release",
    f"{ORDER}; INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('1 ', 'X', 5)": "order_id '1 ' differs",
    "UPDATE card SET setup_class = iif(card_id = 'X', 'Leaded', 'leaded')": "setup_class 'leaded' differs from",
    f"{SHIFTS}, ('A', 7, '22:00', '06:30'), ('A', 1, '06:00', '14:00')": "shift A, 1, 06:00: it overlaps",
    "INSERT INTO shift VALUES (NULL, 2, '06:00', '14:00'), (NULL, 2, '06:00', '14:00')": "overlaps the shift from",
    "UPDATE card SET production_qty = 0": "nothing to plan",
    "UPDATE component SET placed_by_hand = 1 WHERE component_id = 'R'": "Y: all its parts are placed by hand",
    "INSERT INTO card_line VALUES ('X', 'A', 0), ('X', 'B', 0)": "card_line X: the card is barred from every line",
    "UPDATE machine SET machine_type = 'Slow' WHERE line_id = 'B'": "B1: machine_type 'Slow' has no placement rule",
    "UPDATE line SET capacity_hours = 0 WHERE line_id = 'A'": "line A: capacity_hours 0.0 leaves the line no time",
    "INSERT INTO component (component_id) VALUES ('r ')": "component_id 'r ' differs from 'R' only in case or spaces",
    "DELETE FROM placement_rule WHERE time_to_place = 4;"
    "INSERT INTO component_mach VALUES ('U', 'B1', NULL, 3, NULL, 1)": "component_mach U, B1: slots_used is empty",
    "UPDATE card SET production_qty = 0 WHERE card_id = 'X';"
    "DELETE FROM placement_rule WHERE component_size = 'ic'": "component U: component_size 'ic' has no placement rule",
}


def faults(path, severity=None):
    with open_database(path) as db:
        return checks.find_faults(db, severity)


def test_a_sound_plant_has_no_faults(small_db, plant_db, tmp_path, cli):
    other_spellings = """
        UPDATE card_order SET due_at = '2027-01-06T12:00:00', release_at = '2027-01-06' WHERE order_id = 'WO-3';
        INSERT INTO shift VALUES (NULL, 1, '14:00:00', '24:00'), (NULL, 2, '00:00', '06:00');
        UPDATE card_order SET line_id = 'A' WHERE order_id = 'WO-0'  -- barred, but finished
    """
    for path in (small_db, plant_db("T"), make_busy_plant(tmp_path / "busy.db", other_spellings)):
        outcome = cli("check", path)
        assert (outcome.exit_code, outcome.stderr) == (0, "")
        assert "has no faults" in outcome.stdout


@pytest.mark.parametrize("change", ERRORS, ids=ERRORS.values())
def test_an_error_is_reported_once(small_db, change):
    (fault,) = faults(edit(small_db, change), checks.Severity.ERROR)
    assert ERRORS[change] in str(fault)
    assert fault.remedy


@pytest.mark.parametrize("change", WARNINGS, ids=WARNINGS.values())
def test_a_warning_is_reported_once_and_is_no_error(small_db, change):
    (fault,) = faults(edit(small_db, change))
    assert fault.severity == "warning"
    assert WARNINGS[change] in str(fault)


def test_the_schema_and_the_checks_refuse_the_same_values_in_every_number_column(small_db):
    edit(
        small_db,
        """INSERT INTO card_line VALUES ('X', 'A', 1); INSERT INTO component_mach VALUES ('R', 'A1', 1, 1, 1, 1);
        INSERT INTO card_order (order_id, card_id, order_qty) VALUES ('1', 'X', 5);
        INSERT INTO shift VALUES ('A', 1, '06:00', '14:00'); INSERT INTO mounted_feeder VALUES ('A1', 'R', 0);
        INSERT INTO step_done VALUES ('1', 'X', 'F', 1, 2); INSERT INTO delivery VALUES ('R', '2027-01-04', 5, NULL);
        INSERT INTO line_state (line_id) VALUES ('A'); INSERT INTO card_pace VALUES ('X', 'A', 1.2)""",
    )
    with open_database(small_db) as db, db.transaction() as connection:
        for table in INPUT_TABLES:
            columns = connection.execute("SELECT name, type FROM pragma_table_info(?) WHERE type <> 'TEXT'", [table])
            for column, kind in columns.fetchall():
                for value in [
                    "many",
                    b"1",
                    *([] if column == "stock_qty" else [-1]),
                    *([1.5] if kind == "INTEGER" else []),
                ]:
                    with pytest.raises(sqlite3.IntegrityError):
                        connection.execute(f"UPDATE {table} SET {column} = ?", [value])
                    connection.execute("SAVEPOINT sound")
                    connection.execute("PRAGMA ignore_check_constraints = ON")
                    connection.execute(f"UPDATE {table} SET {column} = ?", [value])
                    found = checks.find_faults(db, checks.Severity.ERROR)
                    assert (table, column) in {(fault.table, fault.column) for fault in found}, value
                    connection.execute("PRAGMA ignore_check_constraints = OFF")
                    connection.execute("ROLLBACK TO sound")


def test_check_and_run_list_every_error_at_once_and_store_nothing(small_db, cli):
    edit(
        small_db, "UPDATE card SET production_qty = 'lots'; INSERT INTO line (line_id, capacity_hours) VALUES ('C', 0)"
    )
    checked, planned = cli("check", small_db), cli("run", small_db)
    assert (checked.exit_code, planned.exit_code) == (2, 2)
    for place in ("card X: production_qty 'lots'", "card Y: production_qty 'lots'", "line C: it has no machines"):
        assert place in checked.stdout
        assert place in planned.stderr
    assert "3 errors and 1 warning" in checked.stdout
    assert rows(small_db, "SELECT * FROM run") == []


def test_check_names_the_orders_that_a_run_would_leave_out(small_db, cli):
    edit(
        small_db,
        """UPDATE card SET production_qty = 0; INSERT INTO card (card_id) VALUES ('Z');
        UPDATE component SET stock_qty = 3 WHERE component_id = 'U';
        INSERT INTO card_order (order_id, card_id, order_qty, on_hold)
        VALUES ('1', 'X', 5, 0), ('2', 'Y', 5, 0), ('3', 'Z', 5, 0), ('4', 'Z', 5, 1)""",
    )
    strict = cli("check", small_db)
    assert (strict.exit_code, "1 error and 0 warnings" in strict.stdout) == (2, True)
    assert strict.stdout.endswith("--leave-out\n")
    lenient = cli("check", small_db, "--leave-out", "--wait-for-parts", "--json")
    document = json.loads(lenient.stdout)
    assert (lenient.exit_code, document["errors"], document["warnings"]) == (0, 0, 2)
    assert {order["order_id"]: order["reason"] for order in document["left_out"]} == {"1": "parts", "3": "no BOM"}
    assert "short by 2 of U" in lenient.stdout


def test_a_delivery_is_overdue_once_its_day_is_over(small_db, cli):
    edit(small_db, f"{STOCKED} ('R', '2098-01-04', 5, NULL), ('U', '2098-01-04 10:00', 5, NULL)")
    starts = ("2098-01-04 10:00", "2098-01-04 10:01", "2098-01-05")
    assert [cli("check", small_db, "--start", start).stdout.count("is overdue") for start in starts] == [0, 1, 2]


def test_check_as_json(small_db, cli):
    outcome = cli("check", edit(small_db, "UPDATE card SET two_pass = 2 WHERE card_id = 'X'"), "--json")
    document = json.loads(outcome.stdout)
    assert (outcome.exit_code, document["errors"], document["warnings"]) == (2, 1, 0)
    assert [document["faults"][0][name] for name in ("table", "key", "column", "value")] == [
        "card",
        "X",
        "two_pass",
        "2",
    ]


def test_a_flood_of_one_fault_is_cut_short_and_counted(small_db, monkeypatch):
    monkeypatch.setattr(checks, "MOST_OF_A_KIND", 1)
    found = faults(edit(small_db, "UPDATE component_card SET side = 'top'"))
    assert [fault.problem for fault in found] == ["is not a side", "2 more faults of this kind are not listed"]


@pytest.mark.parametrize(
    ("statement", "count", "message"),
    [
        (
            "INSERT INTO card (card_id, production_qty) VALUES (?, 1)",
            4999,
            "5,001 cards in demand, and the limit is 5,000",
        ),
        (
            "INSERT INTO card_order (order_id, card_id, order_qty) VALUES (?, 'X', 1)",
            20_001,
            "20,001 unfinished orders, and the limit is 20,000",
        ),
        ("INSERT INTO line (line_id) VALUES (?)", 199, "201 lines, and the limit is 200"),
        ("INSERT INTO machine VALUES (?1, NULL, 'A', ?1 + 2, NULL, 0, 0, 0)", 32, "33 machines in one line"),
    ],
)
def test_a_plant_past_a_limit_is_refused_before_anything_else_is_checked(small_db, statement, count, message):
    with closing(sqlite3.connect(small_db)) as connection, connection:
        connection.executemany(statement, ([number] for number in range(count)))
    (fault,) = faults(small_db)
    assert message in str(fault)
