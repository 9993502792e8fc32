"""A planner's day in a real browser, from an empty folder to the next morning's plan."""

import io
import re
from datetime import timedelta

import openpyxl
from playwright.sync_api import expect

from lineassign.services.example import write_example
from tests.support.site import MONDAY, drop, go_to, press, press_and_wait, stop_at_first_plan

TUESDAY = MONDAY + timedelta(days=1)


def test_from_an_empty_folder_to_a_printed_sheet_and_the_next_mornings_replan(page, serve, tmp_path, referee):
    files = tmp_path / "files"
    write_example(files, start=MONDAY)
    site, asked = serve(tmp_path / "plant.db"), []
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(site.address)
    press_and_wait(page, "Start a new plant")
    expect(page.locator("[aria-current=step]")).to_contain_text("Next: lines and machines")

    drop(page, *(files / name for name in ("shop.xlsx", "boms", "orders.xlsx")))
    expect(page.locator("#changes")).to_contain_text("Cards 12 added")
    assert site.rows("SELECT * FROM card") == []
    press_and_wait(page, "Accept")
    expect(page.locator("#changes")).to_contain_text("Orders 15 added")
    press_and_wait(page, "Accept")

    page.get_by_role("link", name="Go on to plan").click()
    page.get_by_label("Start at").fill(f"{MONDAY}T06:00")
    page.get_by_label("Search time").select_option("5 minutes")
    press_and_wait(page, "Make the plan")
    page.reload()
    expect(page.locator("#progress")).to_contain_text(re.compile(r"Gap\s*\d"), timeout=120_000)
    stop_at_first_plan(page, "**/read?run=1")
    assert site.rows("SELECT starts_at, ending FROM run") == [(f"{MONDAY} 06:00", "interrupted")]
    referee(site.database, 1)

    press(page, "WO-4104")
    expect(page.locator("#why")).to_contain_text("it runs here")
    page.keyboard.press("Escape")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the workbook").click()
    assert download.value.suggested_filename == "plant run 1.xlsx"
    assert len(openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()), read_only=True).sheetnames) > 5

    go_to(page, "Print")
    page.get_by_label("Line", exact=True).select_option("SMT 1")
    expect(page.get_by_label("Day", exact=True)).to_have_value(str(MONDAY))
    with page.expect_popup() as popup:
        press(page, "Open to print")
    ((part,),) = site.rows(
        "SELECT min(component_id) FROM feeder JOIN card_group USING (run_id, group_id) "
        "WHERE line_id = 'SMT 1' AND sequence = 1"
    )
    expect(popup.value.locator("body")).to_contain_text(part)
    assert popup.value.pdf().startswith(b"%PDF")
    popup.value.close()

    go_to(page, "Book the day")
    expect(page.get_by_label("Book up to")).to_have_value(f"{TUESDAY}T06:00")
    expect(page.locator("#booking")).to_contain_text("finished")
    press_and_wait(page, "Book it")
    drop(page, files / "urgent.csv")
    press_and_wait(page, "Accept")
    go_to(page, "Change")
    press_and_wait(page, "Replan")
    stop_at_first_plan(page, "**/change")
    expect(page.locator("main")).to_contain_text("Only run 2 builds order")
    press_and_wait(page, "Keep it")

    expect(page.locator(".heading").first).to_contain_text("Run 2. The plan starts Tue 2 Jan 2080 06:00")
    referee(site.database, 2)
    assert all(address.startswith(site.address) for address in asked)


def test_a_missing_file_offers_the_example_shop(serve, tmp_path):
    site = serve(tmp_path / "plant.db")
    assert site.http.get("read").headers["location"] == "./"
    assert "Open the example shop" in site.text("")
    assert not site.database.exists()
    site.do("start", example="on")
    assert "15 open orders" in site.text("plan")
    site.refusal("start")
    assert site.rows("SELECT count(*) FROM card_order") == [(15,)]


def test_every_screen_of_an_empty_plant_shows_the_next_step(serve, tmp_path):
    site = serve(tmp_path / "plant.db")
    site.do("start")
    for screen in ("import", "plan", "read", "print", "change", "book"):
        assert "Next: lines and machines" in site.text(screen)
