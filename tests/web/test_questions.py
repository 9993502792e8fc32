"""The questions that an import asks before it destroys something, and the dispatch list by shift, on the page."""

from playwright.sync_api import expect

from tests.support.site import press_and_wait


def test_a_list_without_rows_clears_the_orders_only_when_that_is_confirmed(page, shop):
    batch = shop.upload({"open.csv": "Work Order,Assembly,Qty,Due Date\n"})
    shop.do("answer", replace="on", **batch)
    assert "it has no rows" in shop.refusal("accept", **batch)
    page.goto(shop.address + "import")
    press_and_wait(page, "Clear the stored rows")
    press_and_wait(page, "Accept")
    assert shop.rows("SELECT * FROM card_order") == []


def test_a_guess_that_would_cut_an_order_is_confirmed_with_a_button(page, shop):
    ((order, card),) = shop.rows("SELECT order_id, card_id FROM card_order LIMIT 1")
    shop.upload({"open.csv": f"Work Order,Assembly,Määrä,Due Date\n{order},{card},1,2080-01-04\n"})
    page.goto(shop.address + "import")
    expect(page.get_by_role("button", name="Accept")).to_be_disabled()
    with page.expect_navigation():
        page.get_by_role("button", name="Take Määrä as").first.click()
    press_and_wait(page, "Accept")
    assert shop.rows("SELECT min(order_qty) FROM card_order") == [(1,)]


def test_the_print_screen_gives_a_list_for_one_shift(page, shop):
    page.goto(shop.address + "print")
    page.get_by_label("Dispatch lists for").select_option(index=2)
    shift = page.get_by_label("Dispatch lists for").input_value()
    assert f"shift {shift}" in shop.text("sheets", run=1, kind="dispatch", shift=shift)
