"""Dates in any usual form."""

import pytest

from lineassign.ingest.cells.dates import Dates, UnsettledDateError, date_text
from lineassign.ingest.cells.values import CellError
from tests.support.shop import TODAY

FORMS = {
    "2027-01-31": "2027/1/31|31.01.2027|31.1.27|1/31/27|31-01-2027|20270131|46418|31-JAN-27|Sunday, January 31st, 2027|"
    "31. Januar 2027|31 janv. 2027|31 de enero de 2027|2027年1月31日|2027-Jan-31|31Jan2027|Jan 31|31.1.|So 31.01.27",
    "2027-01-31 14:30": "2027-01-31T14:30:00.000|2027-W04-7T14:30|1/31/2027 2:30 PM|31.01.2027 14:30 Uhr|46418.604167",
    "2027-01-13": "2027-W02-3|2027W023|W02-3|2027-KW2.3|13 stycznia 2027|13 января 2027|2027-01-13 (Wed)",
    "2027-02-05": "KW 5|2027-W05|wk5/27|27/02/05",
    "2027-03-03": "03/03/2027|3. März 2027|mar 3 mar 2027",
}


@pytest.mark.parametrize("expected", FORMS)
def test_a_date_is_read_in_any_usual_form(expected):
    cells = FORMS[expected].split("|")
    assert {cell: date_text(Dates([cell], TODAY).read(cell)) for cell in cells} == dict.fromkeys(cells, expected)


def test_an_erp_systems_placeholder_is_no_date():
    assert {Dates([], TODAY).read(cell) for cell in ("00.00.0000", "1753-01-01", "12/31/9999", "0")} == {None}


def test_the_order_of_day_and_month_is_never_guessed():
    for others, day in ((["13/04/2027"], "2027-04-03"), (["4/13/2027 8:00"], "2027-03-04")):
        assert date_text(Dates(["03/04/2027", *others], TODAY).read("03/04/2027")) == day
    for others in ([], ["13/04/2027", "04/13/2027"]):
        with pytest.raises(UnsettledDateError):
            Dates(["03/04/2027", *others], TODAY).read("03/04/2027")


@pytest.mark.parametrize(
    "cell",
    [
        "30.02.2027",
        "next week",
        "12",
        "January 2027",
        "KW 54",
        "1.1.2027 25:00",
        "1²",
        "2027-W02-8",
        "2027-M02-3",
        "2027-01-04 08:00-12:00",
    ],
)
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(CellError):
        Dates([cell], TODAY).read(cell)
