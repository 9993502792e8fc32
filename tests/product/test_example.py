"""The example shop, as files and as a database."""

from datetime import date, timedelta

import pytest

from lineassign.database.tables import INPUT_TABLES
from lineassign.example.shop import working_day
from tests.support.small_plant import rows


def test_init_gives_what_importing_the_files_gives(cli, tmp_path):
    imported, made = tmp_path / "imported.db", tmp_path / "made.db"
    monday, friday = (str(date.fromisocalendar(date.today().year + 1, 9, day)) for day in (1, 5))  # never overdue
    assert cli("example", tmp_path, "--start", monday).exit_code == 0
    outcomes = [
        cli("import", imported, tmp_path / "shop.xlsx"),
        cli("import-bom", imported, tmp_path / "boms"),
        cli("import", imported, tmp_path / "orders.xlsx", tmp_path / "stock.csv"),
        cli("check", imported),
    ]
    warnings = [line for each in outcomes for line in (each.stdout + each.stderr).splitlines() if "Warning" in line]
    assert [each.exit_code for each in outcomes] == [0, 0, 0, 0]
    assert all("rated" in warning for warning in warnings), warnings
    assert "3 lines, 12 cards" in cli("init", made, "--example", "--start", monday).stdout
    for table in INPUT_TABLES:
        assert rows(made, f"SELECT * FROM {table}") == rows(imported, f"SELECT * FROM {table}")
    assert rows(made, "SELECT min(due_at), max(due_at) FROM card_order") == [(monday, friday)]


def test_by_default_the_orders_are_due_in_the_coming_days(cli, tmp_path):
    cli("init", tmp_path / "plant.db", "--example")
    ((first, last),) = rows(tmp_path / "plant.db", "SELECT min(due_at), max(due_at) FROM card_order")
    assert str(date.today()) < first < last < str(date.today() + timedelta(days=9))


@pytest.mark.parametrize(("start", "days"), [(1, [1, 2, 3, 4, 5]), (4, [4, 5, 8, 9, 10]), (6, [8, 9, 10, 11, 12])])
def test_its_week_skips_the_weekend(start, days):
    assert [working_day(date(2027, 3, start), number).day for number in range(5)] == days


def test_a_file_in_the_way_stops_all_of_it(cli, tmp_path):
    (tmp_path / "stock.csv").write_text("mine")
    refusal = cli("example", tmp_path)
    assert (refusal.exit_code, [path.name for path in tmp_path.iterdir()]) == (2, ["stock.csv"])
    assert "--force" in refusal.stderr
    assert cli("example", tmp_path, "--force").exit_code == 0


@pytest.mark.parametrize(
    "options", [["--sample", "--example"], ["--start", "2027-03-01"], ["--example", "--start", "x"]]
)
def test_init_refuses_options_that_do_not_fit(cli, tmp_path, options):
    assert cli("init", tmp_path / "plant.db", *options).exit_code == 2
    assert list(tmp_path.iterdir()) == []
