"""The grids, and the review of parts."""

import pytest
from playwright.sync_api import expect

from lineassign.services.editing import read_table
from lineassign.web.grids import GRIDS, columns_of, shown
from tests.support.site import press, press_and_wait
from tests.support.small_plant import edit, inputs

ORDER = "SELECT order_qty, due_at, priority FROM card_order WHERE order_id = 'WO-4102'"


def cell(page, column, row="WO-4102, RAIL-7"):
    return page.get_by_label(f"{column} of {row}", exact=True)


def version(site, table, name=None):
    row = next(row for row in read_table(site.database, table).rows if name in (None, row.name))
    return {"table": table, **row.version._asdict()}


def test_cells_are_typed_as_in_a_spreadsheet(page, shop):
    page.goto(shop.address + "edit")
    cell(page, "Boards", "WO-4101, PUMP-100").focus()
    for key in ("Enter", "5", "0", "Tab", "Tab", *"9 Jan 2080", "Tab", "x", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#cell-note")).to_contain_text("“Priority” 'x' is not a number")
    expect(cell(page, "Priority")).to_be_focused()
    expect(cell(page, "Due")).to_have_value("2080-01-09")
    page.keyboard.press("Escape")
    expect(cell(page, "Priority")).to_have_value("1")
    assert shop.rows(ORDER) == [(50, "2080-01-09", 1)]

    page.get_by_label("Search").fill("rail 4102")
    expect(page.locator("#grid tbody tr")).to_have_count(1)
    press_and_wait(page, "Remove WO-4102, RAIL-7")
    expect(page.locator("#grid")).to_contain_text("No order matches “rail 4102”")
    assert shop.rows(ORDER) == []


def test_a_row_that_was_changed_meanwhile_is_not_overwritten(page, shop):
    seen = version(shop, "card_order", "WO-4102, RAIL-7")
    page.goto(shop.address + "edit")
    edit(shop.database, "UPDATE card_order SET order_qty = 77 WHERE order_id = 'WO-4102'")
    cell(page, "Boards").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator("#said")).to_contain_text("Someone else has changed")
    expect(cell(page, "Boards")).to_have_value("77")
    assert "Someone else" in shop.refusal("remove-row", sure="on", **seen)
    assert shop.rows(ORDER)[0][0] == 77


def test_a_fault_shows_at_its_cell_until_it_is_corrected(page, shop):
    edit(shop.database, "PRAGMA ignore_check_constraints = ON; UPDATE line SET efficiency = -1 WHERE line_id = 'SMT 2'")
    page.goto(shop.address + "edit?table=line")
    expect(page.locator("td.error input")).to_have_attribute("aria-label", "Efficiency of SMT 2")
    cell(page, "Efficiency", "SMT 2").fill("90 %")
    page.keyboard.press("Enter")
    expect(page.locator("#faults")).to_contain_text("The data has no faults")
    expect(page.locator("td.error")).to_have_count(0)

    press(page, "Remove SMT 3")
    expect(page.locator("#question")).to_contain_text("Machines:")
    assert shop.rows("SELECT efficiency FROM line WHERE line_id > 'SMT 1'") == [(0.9,), (0.8,)]
    press_and_wait(page, "Remove")
    assert shop.rows("SELECT * FROM machine WHERE line_id = 'SMT 3'") == []


def test_what_a_grid_shows_reads_back_as_the_same_value(shop):
    shop.do("add-row", table="downtime", starts_at="2080-02-01", ends_at="2080-02-02 10:00")
    shop.do("add-row", table="mounted_feeder", machine_id="Placer 1A", component_id="IR2104STRPBF", fixed=1)
    shop.do("add-row", table="extra_shift", starts_at="2080-01-06 06:00", ends_at="2080-01-06 14:00")
    shop.do("add-row", table="delivery", component_id="IR2104STRPBF", arrives_at="3 Jan 2080", delivery_qty="2 000")
    shop.do("add-row", table="line_state", line_id="SMT 1", setup_class="leaded", card_id="RAIL-7", side="both")
    shop.do("add-row", table="card_pace", card_id="RAIL-7", line_id="SMT 1", time_factor="120 %")
    shop.do("add-row", table="step_done", order_id="WO-4102", card_id="RAIL-7", side="top", step=1, done_qty=5)
    before = inputs(shop.database)
    for table in GRIDS:
        row = read_table(shop.database, table).rows[0]
        assert shop.http.get("edit", params={"table": table}).text.count("data-rowid") >= 1
        for column in columns_of(table)[-3:]:
            shop.do("edit-cell", column=column.name, text=shown(row.cells[column.name]), **version(shop, table))
    assert inputs(shop.database) == before


def test_a_shift_is_added_for_each_day_and_a_new_name_is_passed_on(shop):
    shop.do("add-row", table="shift", line_id="SMT 2", weekday="6 7", starts="8", ends="12:30")
    shop.do("edit-cell", column="line_id", text="Flex", **version(shop, "line", "SMT 2"))
    shifts = shop.rows("SELECT * FROM shift WHERE weekday > 5")
    assert shifts == [("Flex", 6, "08:00", "12:30"), ("Flex", 7, "08:00", "12:30")]


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("order_qty", "", "“Boards” cannot be empty"),
        ("order_qty", "-5", "“Boards” -5"),
        ("due_at", "03/04/2080", "“Due” '03/04/2080'"),
        ("card_id", "NOPE", "“Card” 'NOPE'"),
        ("priority = 0 --", "1", "have no column"),
    ],
)
def test_a_bad_cell_is_refused_in_the_grids_words(serve, busy_db, column, text, message):
    site, before = serve(busy_db), inputs(busy_db)
    assert message in site.refusal("edit-cell", column=column, text=text, **version(site, "card_order"))
    assert inputs(busy_db) == before


def test_long_tables_are_sorted_and_paged(shop):
    first, second = (shop.http.get("rows", params={"table": "component", "first": at}).text for at in (0, 50))
    assert first.count("data-rowid") + second.count("data-rowid") == len(shop.rows("SELECT * FROM component")) > 50
    by_boards = shop.http.get("rows", params={"table": "card_order", "sort": "order_qty"}).text
    assert by_boards.index("WO-4102") < by_boards.index("WO-4101")


def test_packages_are_classed_and_look_alikes_joined(page, shop):
    bom = "Ref,Value,Package,MPN\nY1,A,Blob SMD,595-ZZ4171K\nY2,A,Blob SMD,595-ZZ4171KR\n"
    shop.do("accept", **shop.upload({"Lamp.csv": bom}))
    page.goto(shop.address + "import")
    page.get_by_role("link", name="review the parts").click()
    page.get_by_label("Answer for 595-ZZ4171KR").select_option("QFP")
    press_and_wait(page, "Save these answers")
    page.get_by_label("one part?").select_option("Yes, join them")
    press_and_wait(page, "Save the answers")
    parts = "SELECT component_size, component_qty FROM component_card JOIN component USING (component_id)"
    assert shop.rows(f"{parts} WHERE card_id = 'Lamp'") == [("QFP", 2)]
