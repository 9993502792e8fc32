"""The planner's own words."""

import re

import pytest
import xlsxwriter

from lineassign.ingest.vocabulary import FOLDER_VARIABLE, pattern_of, refresh
from lineassign.services.import_boms import BomRequest, import_boms
from tests.support.shop import Shop

ORDERS = "Los,Item,Soll-Stk,Qty,Due\nW1,Plaits,100,7,2027-01-04"


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "words").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(tmp_path / "words"))
        yield tmp_path / "words"
    refresh()


def test_own_headers_come_before_the_shipped_ones_until_the_file_is_gone(shop, folder):
    (folder / "headers.csv").write_text(
        "Meaning;Header\norder id;Los\norder_qty;Plan-Stk;Soll*\n", encoding="utf-8-sig"
    )
    shop.load(ORDERS)
    assert shop.orders() == [("W1", "Plaits", 100, "2027-01-04")]
    assert any("Your own words in" in remark.text for remark in shop.account.remarks)
    (folder / "headers.csv").unlink()
    shop.load(ORDERS)
    assert shop.orders() == [("W1", "Plaits", 7, "2027-01-04")]


def test_a_workbook_can_name_the_columns_of_boms_and_have_one_ignored(shop, folder):
    with xlsxwriter.Workbook(folder / "Headers.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["Meaning", "Lists", "Header"], ["number", "BOM", "Koodi"], ["ignore", "", "MPN"]]):
            sheet.write_row(at, 0, row)
    bom = shop.file("Designator,Value,MPN,Koodi\nR1,10k,AB-123,K-77\n", "board")
    import_boms(shop.path, [bom], BomRequest())
    assert shop.rows("SELECT component_id FROM component_card WHERE card_id = 'board'") == [("K-77",)]


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        (
            "headers.csv",
            "Meaning,Header\ndue_att,Frist",
            "row 2: the meaning cannot be 'due_att'. Did you mean due_at?",
        ),
        ("headers.csv", "Meaning,Header\ndue_at,", "row 2: the header is empty"),
        ("headers.csv", "Meaning,Header\ndue_at,*", "row 2: the header '*' has no letter"),
        ("headers.csv", "due_at,Frist\norder_id,Los", "needs the headers meaning and header"),
        ("headers.csv", "Meaning,Lists,Header\ndue_at,machine,Frist", "row 2: machine has no column due_at"),
        ("headers.csv", "Meaning,Rank,Header\ndue_at,first,Frist", "row 2: the rank cannot be 'first'"),
        ("header.csv", "Meaning,Header\ndue_at,Frist", "is no vocabulary"),
    ],
)
def test_a_bad_file_stops_the_import_and_is_named(shop, folder, name, text, told):
    (folder / name).write_text(text, encoding="utf-8")
    message = str(shop.refusal(ORDERS))
    assert told in message
    assert str(folder / name) in message


@pytest.mark.parametrize(
    ("word", "fits", "misses"),
    [
        ("Part No.", "partno", "partnox"),
        ("Job{ no|}*", "jobnox", "xjob"),
        ("Qty (a|b", "qtyab", "b"),
        ("a.+", "a", "ab"),
    ],
)
def test_only_asterisks_and_paired_braces_are_special(word, fits, misses):
    assert re.fullmatch(pattern_of(word), fits)
    assert not re.fullmatch(pattern_of(word), misses)
