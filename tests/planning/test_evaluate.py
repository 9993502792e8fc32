"""How good is the planner's own assignment? On tests/support/small_plant.py and busy_plant.py."""

import pytest

from tests.support.busy_plant import START
from tests.support.small_plant import edit, rows
from tests.support.split_plan import make_split_plant, store_split_plan

ORDERS = """INSERT INTO card_order (order_id, card_id, order_qty, due_at)
VALUES ('WO-1', 'X', 10, '2027-01-09'), ('WO-2', 'X', 5, '2027-01-05'), ('WO-3', 'Y', 20, NULL)"""
RUNNING_ORDER = """SELECT {} FROM assignment JOIN card_group USING (run_id, group_id)
WHERE run_id = (SELECT max(run_id) FROM run) ORDER BY card_group.line_id, sequence, position"""


def running_order(database, column="card_id"):
    return [name for (name,) in rows(database, RUNNING_ORDER.format(column))]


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
        ("INSERT INTO card_line VALUES ('X', 'B', 0)", "Card,Line\nX,B\nY,A", "row 2: card X may not run on line B"),
        (
            """UPDATE machine SET total_slots = 3; INSERT INTO component VALUES ('C', NULL, 'chip', 0, NULL, 0);
            INSERT INTO component_card VALUES ('Y', 'C', 'F', 1, 1)""",
            "Card,Line,Group\nX,A,big\nY,A,big",
            "setup big (X, Y) does not fit. It needs 4 slots and line A has 3",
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
    assert cli("evaluate", database, tmp_path / "cards.csv").exit_code == 0
    allocation = "SELECT card_id, side, component_id, machine_id, placements FROM allocation WHERE run_id = {}".format
    assert sorted(rows(database, allocation(2))) == sorted(rows(database, allocation(1)))
    cli("runs", database, "--delete", 1)
    for strategy in ("family", "sequence"):
        assert cli("evaluate", database, tmp_path / "cards.csv", "--strategy", strategy).exit_code == 0
        assert referee(database)["total_time"] <= planned["total_time"] * 1.01


def test_the_order_within_a_group_is_kept(small_db, evaluate):
    evaluate("Card,Line,Group,Order\nX,A,f,2\nY,A,f,1")
    assert running_order(small_db) == ["Y", "X"]
    evaluate("Card,Line,Group\nY,A,f\nX,A,f")
    assert running_order(small_db) == ["Y", "X"]


def test_a_groups_name_may_be_in_either_case(evaluate):
    outcome = evaluate("Card,Line,Group\nX,A,ALPHA\nY,A,Alpha", "--json")
    assert (outcome.json()["total_time"], "ALPHA and Alpha on line A were taken" in outcome.stderr) == (180, True)


def test_quantities_that_are_not_the_databases_are_named(evaluate):
    outcome = evaluate("Card,Line,Qty\nX,A,10\nY,A,25", "--json")
    assert "database's: Y (25 in the file, 20 in the database)." in outcome.stderr
    assert outcome.json()["total_time"] == 190


def test_a_front_waits_for_its_back_and_the_planner_is_told(small_db, evaluate):
    edit(small_db, "INSERT INTO component_card VALUES ('X', 'R', 'B', 1, 1)")
    for group in ("", "f"):
        outcome = evaluate(f"Card,Line,Side,Group\nX,A,F,{group}\nY,A,,{group}\nX,A,B,{group}")
        assert running_order(small_db, "card_id || side") == ["YF", "XB", "XF"]
        assert "The front of X stands before its back" in outcome.stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Card,Line\nY,A\nX,A", ["WO-3", "WO-2", "WO-1"]),
        ("Work order,Line\nWO-1,A\nWO-3,A\nWO-2,A", ["WO-1", "WO-3", "WO-2"]),
        ("Order,Line,Sequence\nWO-1,A,3\nWO-3,A,2\nWO-2,A,1", ["WO-2", "WO-3", "WO-1"]),
        ("Card,Line,Order\nX,A,2\nY,A,1", ["WO-3", "WO-2", "WO-1"]),
        ("Card,Order no.,Line\nX,,A\nY,,A\nX,WO-2,B", ["WO-1", "WO-3", "WO-2"]),
    ],
)
def test_a_row_names_an_order_or_a_whole_card(small_db, evaluate, text, expected):
    edit(small_db, ORDERS)
    assert evaluate(text, "--start", START, "--json").json()["start_at"] == START
    assert running_order(small_db, "order_id") == expected


@pytest.mark.parametrize(
    ("edits", "text", "message"),
    [
        ("", "Order no.,Line\nWO-1,A\nWO-3,A", "Order WO-2 of card X is missing"),
        ("", "Order no.,Line\nwo-1,A", "Did you mean WO-1?"),
        ("", "Order no.,Card,Line\nWO-1,Y,A", "order WO-1 is for X, not Y"),
        (
            "UPDATE card_order SET line_id = 'B'",
            "Card,Line\nX,A\nY,B",
            "may not run on line A: the order is held to line B",
        ),
        ("UPDATE card SET setup_class = card_id", "Card,Line,Group\nX,A,f\nY,A,f", "setup f mixes card X (X) with"),
    ],
)
def test_faults_in_orders_are_named(small_db, evaluate, edits, text, message):
    edit(small_db, f"{ORDERS}; {edits}")
    outcome = evaluate(text)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)


def test_a_mounted_feeder_is_used_where_it_is(small_db, evaluate):
    edit(
        small_db,
        """INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time,
                             time_to_change_feeder) VALUES ('A2', 'A', 2, 'fast', 10, 2, 1000);
        UPDATE machine SET time_to_change_feeder = 900 WHERE machine_id = 'A1';
        UPDATE card SET production_qty = 0 WHERE card_id = 'X'; INSERT INTO mounted_feeder VALUES ('A2', 'R', 0)""",
    )
    assert evaluate("Card,Line\nY,A", "--json").json()["total_time"] == 100


def test_sequenced_groups_stay_apart_and_keep_their_feeders(small_db, evaluate):
    found = evaluate("Card,Line\nX,A\nY,A", "--strategy", "sequence", "--json").json()
    assert (found["setups"], found["total_time"]) == (2, 180)


def test_a_card_is_found_by_the_name_in_its_file_name(small_db, evaluate):
    edit(
        small_db,
        "".join(f"UPDATE {table} SET card_id = 'bom_X' WHERE card_id = 'X';" for table in ("card", "component_card")),
    )
    assert "X was taken for the card bom_X" in evaluate("Card,Line\nX,A\nY,A").stderr
    assert running_order(small_db) == ["bom_X", "Y"]


@pytest.mark.parametrize("strategy", ["family", "sequence"])
def test_a_plant_with_every_feature_is_priced_and_read_back(busy_db, tmp_path, cli, referee, strategy):
    file, options = tmp_path / "ours.csv", ("--start", START, "--strategy", strategy)
    file.write_text("Card,Line,Group\nP,A,1\nQ,A,\nS,B,\nT,B,")
    cli("evaluate", busy_db, file, *options)
    first, passes = referee(busy_db), running_order(busy_db, "order_id || card_id || side")
    cli("report", busy_db, "--xlsx", tmp_path / "plan.xlsx")
    file.write_text(cli("report", busy_db, "cards", "--format", "csv").stdout)
    for again in (file, tmp_path / "plan.xlsx"):
        assert cli("evaluate", busy_db, again, *options).stderr == ""
        assert running_order(busy_db, "order_id || card_id || side") == passes
        assert referee(busy_db)["total_time"] == pytest.approx(first["total_time"], rel=0.01)


SPLIT = "UPDATE card SET min_lot = 3;"


@pytest.mark.parametrize(
    ("edits", "text", "expected"),
    [
        ("", "Card,Line,Qty\nX,A,7\nY,A,\nX,B,3", ["X1F7A", "Y1F20A", "X2F3B"]),
        ("UPDATE card SET boards_per_panel = 4", "Card,Line,Qty\nX,A,5\nY,A,\nX,A,5", ["X1F2A", "Y1F5A", "X2F1A"]),
        (
            "INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES ('X', 'R', 'B', 1)",
            "Card,Line,Side,Qty\nX,A,B,4\nX,A,B,6\nX,A,F,6\nX,A,F,4\nY,B,,",
            ["X1B4A", "X2B6A", "X2F6A", "X1F4A", "Y1F20B"],
        ),
        ("", "Card,Line,Lot,Qty\nX,A,5,4\nX,A,2,6\nY,B,,", ["X5F4A", "X2F6A", "Y1F20B"]),
    ],
)
def test_rows_with_quantities_are_lots(small_db, evaluate, referee, edits, text, expected):
    edit(small_db, SPLIT + edits)
    assert evaluate(text).stderr == ""
    assert running_order(small_db, "card_id || lot || side || quantity || assignment.line_id") == expected
    referee(small_db)


@pytest.mark.parametrize(
    ("edits", "text", "message"),
    [
        ("", "Card,Line,Qty\nX,A,5\nX,B,5\nY,A,", "card X is split into lots. Give its card a min_lot"),
        (SPLIT, "Card,Line\nX,A\nX,B\nY,A", "two rows for the same work"),
        (SPLIT, "Card,Line,Qty\nX,A,5\nX,B,4\nY,A,", "add up to 9, and it has 10 boards to build"),
        (SPLIT, "Card,Line,Qty\nX,A,8\nX,B,2\nY,A,", "has a lot of less than 3 boards"),
        (
            SPLIT + "UPDATE line SET max_lot = 6",
            "Card,Line,Qty\nX,A,7\nX,B,3\nY,A,",
            "up to 6 (max_lot), and this one has 7",
        ),
        (
            "UPDATE card SET setup_class = 'leaded'; UPDATE line SET only_class = 'lead-free' WHERE line_id = 'B'",
            "Card,Line\nX,B\nY,A",
            "row 2: card X may not run on line B: the line builds only lead-free",
        ),
    ],
)
def test_faults_in_lots_are_named(small_db, evaluate, edits, text, message):
    edit(small_db, edits)
    outcome = evaluate(text)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True), outcome.stderr


def test_a_row_is_for_all_steps_unless_it_names_one(small_db, evaluate, referee):
    edit(small_db, "UPDATE component_card SET step = 2 WHERE component_id = 'U'")
    evaluate("Card,Line\nX,A\nY,A")
    assert running_order(small_db, "card_id || step") == ["X1", "X2", "Y1"]
    evaluate("Card,Line,Step,Setup\nX,A,1,a\nY,A,,a\nX,A,2,b")
    assert running_order(small_db, "card_id || step") == ["X1", "Y1", "X2"]
    referee(small_db)
    assert "or rows for F and F2" in evaluate("Card,Line,Step\nX,A,1\nY,A,").stderr
    assert "step 2 of card X is ordered before" in evaluate("Card,Line,Step,Position\nX,A,1,2\nX,A,2,1\nY,A,,3").stderr


def test_without_steps_a_column_step_is_the_position(small_db, evaluate):
    evaluate("Card,Line,Step\nX,A,2\nY,A,1")
    assert running_order(small_db) == ["Y", "X"]


def test_an_order_that_fits_no_line_need_not_be_in_the_file(small_db, evaluate, referee):
    edit(small_db, "UPDATE machine SET total_slots = 2; INSERT INTO delivery VALUES ('R', '2027-01-04', 1, NULL)")
    assert [(it["card_id"], it["reason"]) for it in evaluate("Card,Line\nY,A", "--json").json()["left_out"]] == [
        ("X", "no line")
    ]
    referee(small_db)
    assert "lineassign divide" in evaluate("Card,Line\nX,A\nY,A").stderr


def test_a_plan_with_lots_steps_and_waits_evaluates_to_itself(tmp_path, cli, referee):
    path = store_split_plan(make_split_plant(tmp_path / "split.db"))
    columns = "order_id || lot || step || quantity || start_time || end_time || coalesce(kit_time, '')"
    planned = running_order(path, columns)
    cli("report", path, "--xlsx", tmp_path / "plan.xlsx")
    cli("report", path, "cards", "--csv", tmp_path / "plan.csv")
    for file in ("plan.xlsx", "plan.csv"):
        assert cli("evaluate", path, tmp_path / file, "--start", START).stderr == ""
        assert running_order(path, columns) == planned
        referee(path)


def test_parts_go_to_the_lot_that_starts_first_unless_the_file_has_it_wait(tmp_path, cli, referee):
    path = make_split_plant(tmp_path / "split.db", "UPDATE card_order SET order_qty = 20 WHERE order_id = 'W1'")

    def waiting(*lines):
        (tmp_path / "ours.csv").write_text("\n".join(["Order no.,Line,Waits for,Delivery", "W2,A", "W3,A", *lines]))
        assert "W3 (left out)" in cli("evaluate", path, tmp_path / "ours.csv", "--start", START).stderr
        referee(path)
        return running_order(path, "iif(kit_time, order_id, '')")

    assert waiting("W1,B") == ["", "W1", ""]
    edit(path, "UPDATE line SET changeover_time = 0 WHERE line_id = 'B'")
    assert waiting("W1,B") == ["W2", "", ""]
    assert waiting("W1,B,U,2027-01-04 12:00") == ["", "W1", ""]
