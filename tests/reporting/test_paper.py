"""What the paper says, against the plans that week.py and floor.py make by hand."""

import csv
from collections import Counter
from datetime import date, datetime
from itertools import pairwise

import openpyxl
import pytest

import lineassign
from lineassign.reporting.paper import stack, worksheets
from lineassign.reporting.paper.form import Noted, Paper
from lineassign.reporting.reports import Reports
from lineassign.reporting.table import csv_text
from lineassign.services.report import Selection, paper_choices, paper_html, read_report
from tests.reporting.floor import MANY, P1, P2, PARTS
from tests.reporting.week import W2, make_week, store_week
from tests.support.small_plant import edit, rows

MON, TUE = "2027-01-04", "2027-01-05"


def forms(path, kind, run=1, **selection):
    with lineassign.open_database(path) as db:
        bundles = stack.make_stack(Reports(db, run), [Paper(kind)], Selection(**selection)).bundles
    return [form for bundle in bundles for form in bundle.forms]


def cells(grid, *headings):
    """A remark follows its cell's text in brackets."""

    def text(cell):
        return cell if not isinstance(cell, Noted) else f"{cell.text} ({cell.note})" if cell.note else cell.text

    places = [[column.heading for column in grid.columns].index(heading) for heading in headings]
    return [tuple(text(row.cells[at]) for at in places) for row in grid.rows]


def test_a_first_sheet_starts_from_what_is_mounted_and_counts_the_pieces(week):
    sheet = forms(week, "setups")[0]
    assert (sheet.title, sheet.when) == ("A1", f"{MON} 06:00")
    assert cells(sheet.grids[0], "Do", "Part number", "Package", "Slots", "Pieces") == [
        ("Remove", "old", "chip", 1, None),
        ("Keep, fixed", "R", "chip", 1, 3608),
        ("Keep", "C", "chip", 1, 1804),
        ("Add", "U", "chip", 1, 1804),
    ]
    assert cells(sheet.grids[2], "Part number", "X") == [("C", 4), ("R", 8), ("U", 4), ("In all", 16)]


def test_a_family_setup_starts_from_the_fixed_feeders(week):
    sheet = forms(week, "setups", 2, group=2)[0]
    assert sheet.notes == ["First take off every feeder but the fixed ones."]
    assert cells(sheet.grids[0], "Do", "Part number") == [("Keep, fixed", "R"), ("Add", "C"), ("Add", "U")]


def test_only_placers_get_a_sheet_and_a_reel_is_followed_to_its_next_machine(floor):
    sheets = forms(floor, "setups")
    assert [sheet.title for sheet in sheets] == [P1, P2, P1, P2]
    assert cells(sheets[2].grids[0], "Do", "Part number") == [
        ("Remove (for P2)", "C"),
        ("Remove", "Q"),
        ("Remove", "R"),
    ]
    assert (f"Add (from {P1})", "C") in cells(sheets[3].grids[0], "Do", "Part number")


def test_placements_have_a_column_for_each_side_that_the_machine_places(floor):
    first, second, _, crowded = forms(floor, "setups")
    sides = [[(column.heading, column.note) for column in sheet.grids[2].columns[1:]] for sheet in (first, second)]
    assert sides == [[("Main", "back"), ("Main", "front"), ("Flip", "back")], [("Main", "front"), ("Flip", "front")]]
    assert [[column.heading for column in grid.columns[1:]] for grid in crowded.grids[2:]] == [MANY[:7], MANY[7:]]


def test_a_pass_is_cut_at_the_end_of_each_day(week):
    monday, tuesday = (form.grids[0] for form in forms(week, "dispatch", line="A"))
    assert cells(monday, "From", "To", "Panels", "Boards")[2:] == [
        (f"{MON} 06:40", f"{MON} 11:41", 301, 1204),
        (f"{MON} 11:41", f"{MON} 13:00", None, None),
        (f"{MON} 13:00", f"{MON} 14:00", 60, 240),
    ]
    assert cells(tuesday, "From", "Order", "Work", "Panels") == [
        (f"{TUE} 06:00", W2, "X, front (150 panels in all: 60 earlier · The order is 8.5 h late as planned)", 90),
        (f"{TUE} 07:00", None, "The line is down (Oven <service>)", None),
    ]


@pytest.mark.parametrize("shifts", ["DELETE FROM shift", "UPDATE shift SET starts = '22:00', ends = '05:17'", ""])
def test_each_days_panels_are_those_that_advance_books(tmp_path, shifts):
    edits = (
        f"UPDATE card_order SET order_qty = 12000 WHERE order_id = 'W1'; UPDATE line SET efficiency = 0.47; {shifts}"
    )
    path = make_week(tmp_path / "plant.db", edits)
    store_week(path, start="2027-01-08 09:13")  # a Friday
    with lineassign.open_database(path) as db:
        days = [row for row in lineassign.run_report(db, "dispatch") if row["order_id"] == "W1" and row["quantity"]]
        lineassign.advance(db, f"{days[2]['day_at']} 00:00")
    assert sum(day["boards"] for day in days) == 12000
    assert rows(path, "SELECT done_front FROM card_order WHERE order_id = 'W1'") == [(4 * days[1]["built_by_then"],)]
    assert (date.fromisoformat(days[-1]["day_at"]).weekday() in (5, 6)) == (shifts == "DELETE FROM shift")


# A late shift, and a night shift with a break after midnight.
LATE_AND_NIGHT = """
UPDATE card_order SET order_qty = 8000 WHERE order_id = 'W1';
UPDATE shift SET starts = '14:00', ends = '22:00';
INSERT INTO shift SELECT NULL, weekday, '22:00', '01:30' FROM shift UNION ALL
                  SELECT NULL, weekday + 1, '02:00', '06:00' FROM shift;
"""


def panels_by_shift(path, **selection):
    steps = read_report(path, "dispatch", selection=Selection(order="W1", **selection)).table
    return [(step["day_at"], step["shift"], step["quantity"]) for step in steps if step["activity"] == "build"]


def test_a_shift_has_one_list_through_midnight_and_its_break(tmp_path, cli):
    path = make_week(tmp_path / "plant.db", LATE_AND_NIGHT)
    store_week(path)
    late, night = "14:00-22:00", "22:00-06:00"
    assert panels_by_shift(path, shift="all") == [
        *[(MON, late, 440), (MON, night, 450), (TUE, late, 480), (TUE, night, 450)],
        ("2027-01-06", late, 180),
    ]
    for asked in ("Night", "22:00", "22", night):
        assert panels_by_shift(path, shift=asked, day=TUE) == [(TUE, night, 450)]
    assert paper_choices(path).shifts == [late, night]
    page = paper_html(path, "dispatch", selection=Selection(line="A", day=MON, shift="night"))
    assert (page.count("<h3>Line A, shift 22:00-06:00</h3>"), late in page) == (1, False)
    assert f"Its shifts are {late} and {night}" in cli("report", path, "dispatch", "--shift", "early").stderr


def test_a_run_that_starts_within_a_night_shift_has_that_list_on_the_day_before(tmp_path):
    path = make_week(tmp_path / "plant.db", LATE_AND_NIGHT)
    store_week(path, start=f"{TUE} 03:00")
    assert panels_by_shift(path, shift="night", day=MON) == [(MON, "22:00-06:00", 140)]


def test_work_outside_the_present_shifts_is_still_on_a_list(tmp_path):
    path = make_week(tmp_path / "plant.db")
    store_week(path)
    edit(path, "UPDATE shift SET starts = '08:00'")
    assert panels_by_shift(path, shift="all") == [(MON, "no shift", 80), (MON, "08:00-14:00", 221)]


def test_a_run_without_dates_has_no_shifts(planned, cli):
    assert "--shift does not apply" in cli("report", planned, "dispatch", "--shift", "all").stderr


def test_a_setup_that_takes_no_time_is_printed_with_the_work_after_it(tmp_path):
    path = make_week(tmp_path / "plant.db", "INSERT INTO mounted_feeder VALUES ('A1', 'U', 0)")
    store_week(path, start="2027-01-01 14:00")  # Friday's shift is over
    for kind in ("setups", "pick"):
        assert [form.when for form in forms(path, kind, line="A", day=MON)] == [f"{MON} 06:00"]
    assert [form.when for form in forms(path, "dispatch", line="A")] == [MON, TUE]


def test_a_plant_without_dates_has_one_list_for_each_line(planned):
    (form,) = forms(planned, "dispatch", 2)
    assert (form.when, cells(form.grids[0], "Boards")) == (None, [(None,), (20,), (10,)])


def test_the_crew_gets_only_what_it_loads(week):
    first, second = forms(week, "loading")
    assert (first.title, second.when) == ("Line B, setup 1", f"{MON} 06:15")
    assert cells(second.grids[0], "Part number", "Pieces") == [("R", 60), ("U", 60)]
    assert second.notes[1:] == [
        "The spare trolleys are free from Mon 4 Jan 06:10.",
        "As planned, the line waits 15 min for these feeders.",
    ]


def test_the_store_learns_what_to_bring_and_what_is_short(week):
    bring, mounted, hand = forms(week, "pick", line="A")[0].grids
    assert cells(bring, "Part number", "Description", "Pieces") == [
        ("U", " (Short by 118 in this plan: the stock runs out Tue 5 Jan 08:00.)", 1804)
    ]
    assert cells(mounted, "Part number", "Pieces") == [("C", 1804), ("R", 3608)]
    assert cells(hand, "Part number", "Pieces") == [("J", 1804)]
    assert forms(week, "pick", line="B")[1].when == f"{MON} 06:10"  # when the crew can begin
    assert cells(forms(week, "pick", 2, group=2)[0].grids[0], "For")[0] == ("A1 (in setup 1 too)",)


def test_a_split_part_needs_a_reel_for_each_new_feeder(floor):
    first, second = forms(floor, "pick")
    notes = {row.cells[1]: row.cells[4].note for row in first.grids[0].rows}
    assert notes == {"C": None, "D": None, "Q": "bring 2 reels", "R": "bring 1 reel", "U": None}
    assert cells(second.grids[1], "Part number") == [("C",)]


def test_designators_are_dealt_out_as_the_placements_are(floor):
    edit(floor, "DELETE FROM component_designator")  # the run has its own
    found = list(csv.DictReader(csv_text(read_report(floor, "designators").table).splitlines()))
    columns = ("machine_id", "side", "designator", "first_board", "last_board", "placements", "note")
    assert [tuple(row[key] for key in columns) for row in found if row["card_id"] == "Main"] == [
        (P1, "B", "R7", "1", "4", "4", ""),
        (P1, "F", "'=Q1", "1", "4", "4", ""),
        (P1, "F", "", "", "", "2", "The quantity is 2, but the BOM names =Q1."),
        (P1, "F", "R1", "1", "4", "4", ""),
        (P1, "F", "R2", "1", "3", "3", ""),
        (P2, "F", "", "", "", "4", "The quantity is 1, but the BOM names D1, D2."),
        (P2, "F", "", "", "", "2", "The quantity is 2, but the BOM names =Q1."),
        (P2, "F", "R2", "4", "4", "1", ""),
        (P2, "F", "R10", "1", "4", "4", ""),
        (P2, "F", "", "", "", "4", "The BOM has no designators for this part."),
    ]
    placements = Counter()
    for row in found:
        placements[row["card_id"], row["side"], row["component_id"], row["machine_id"]] += int(row["placements"])
    allocation = rows(floor, "SELECT card_id, side, component_id, machine_id, placements FROM allocation")
    assert placements == {row[:4]: row[4] for row in allocation}


def test_a_programmer_gets_a_file_for_one_machine(floor, tmp_path, cli):
    cli("report", floor, "designators", "--machine", P2, "--card", "Flip", "--csv", tmp_path / "P2.csv")
    with (tmp_path / "P2.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["line_id"], row["designator"]) for row in csv.DictReader(file)] == [("SMT 1", "R1")]


@pytest.mark.parametrize(
    ("kind", "selection", "titles"),
    [
        ("setups", {"card": "Flip"}, [P1, P2]),
        ("setups", {"machine": P2, "day": TUE}, [P2]),
        ("dispatch", {"order": "W1"}, ["Line SMT 1"]),
        ("dispatch", {"order": "W3"}, ["Line SMT 1"] * 2),
        ("pick", {"day": TUE}, ["Line SMT 1, setup 2"]),
    ],
)
def test_only_what_is_asked_for_is_printed(floor, kind, selection, titles):
    assert [form.title for form in forms(floor, kind, **selection)] == titles


def test_a_card_or_a_day_finds_its_rows_on_the_terminal(floor, cli):
    def groups(name, *options):
        return {row["group_id"] for row in cli("report", floor, name, *options, "--format", "json").json()}

    assert (groups("setups", "--card", "Flip"), groups("pick", "--card", MANY[3])) == ({1}, {2})
    assert (groups("setups", "--day", TUE), groups("designators", "--day", TUE)) == ({2}, {1, 2})
    assert PARTS[0] not in cli("report", floor, "setups", "--card", "Main").stdout


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        ("setups --line a", "nothing for --line a. Did you mean A?"),
        ("setups --run 1 --day 2027-02-01", f"Give a --day from {MON} to {TUE}"),
        ("setups --day 4.1.27", "Write it as 2027-01-04"),
        ("pick --part R", "printed whole"),
        ("orders", "Name setups, dispatch, loading or pick"),
        ("--line A", "paper --line A --html"),
    ],
)
def test_a_wrong_request_writes_nothing(week, tmp_path, cli, words, refusal):
    assert refusal in cli("report", week, *words.split(), "--html", tmp_path / "paper.html").refusal(2)
    assert not (tmp_path / "paper.html").exists()


def test_where_there_is_no_paper_the_files_say_why(floor, tmp_path, cli):
    outcome = cli("report", floor, "loading", "--html", tmp_path / "a.html", "--xlsx", tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A1"].value
    for text in (outcome.stderr, (tmp_path / "a.html").read_text(encoding="utf-8"), cell):
        assert "no line that works in it has an offline crew" in text
    assert (paper_choices(floor).kinds, paper_choices(floor).days) == (["setups", "dispatch", "pick"], [MON, TUE])


def test_a_large_plan_has_the_paper_of_its_first_setups_and_says_so(week, monkeypatch):
    monkeypatch.setattr(stack, "MOST_FEEDERS", 4)
    with lineassign.open_database(week) as db:
        found = stack.stack_of_plan(Reports(db, 1))
    assert [bundle.title for bundle in found.of_kind(Paper.SETUPS)] == ["Line A, setup 1", "Line B, setup 1"]
    assert (len(found.of_kind(Paper.DISPATCH)), "first 2 of its 3 setups" in found.remark) == (3, True)


def test_each_page_of_the_workbook_has_its_titles_and_fits(floor, tmp_path, cli, monkeypatch):
    monkeypatch.setattr(worksheets, "MOST_PAGES", 4)
    cli("report", floor, "paper", "--xlsx", tmp_path / "paper.xlsx")
    book = openpyxl.load_workbook(tmp_path / "paper.xlsx")
    assert {"Setup sheets", "Setup sheets 2", "Placements", "Dispatch lists", "Pick lists"} <= set(book.sheetnames)
    for sheet in book:
        assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
        spans = sheet.column_dimensions.values()
        scale = min(540 / sum(5.25 * one.width * (one.max - one.min + 1) for one in spans), 1)
        for first, last in pairwise([0, *(one.id for one in sheet.row_breaks.brk), sheet.max_row]):
            page = [row[0].value for row in sheet.iter_rows(first + 1, last)]
            assert page[0].startswith(sheet.title[:8])
            assert any(isinstance(value, datetime) for value in page[:3])
            assert scale * sum(sheet.row_dimensions[row + 1].height for row in range(first, last)) <= 720
    listed = {row[2] for sheet in book if sheet.title.startswith("Setup") for row in sheet.values}
    assert listed >= set(PARTS)
    assert datetime(2027, 1, 4, 6, 15) in [row[1] for row in book["Dispatch lists"].values]
