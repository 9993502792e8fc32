"""The manual's lines for sqlite-utils and Datasette work on a plant."""

import json
import re
import shlex
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner
from sqlite_utils.cli import cli as sqlite_utils

from tests.support.places import REPOSITORY
from tests.support.small_plant import rows

MANUAL = (REPOSITORY / "docs/database.md").read_text(encoding="utf-8")


def lines_of(tool):
    return [shlex.split(line) for line in re.findall(f"^{tool} (.*)", MANUAL, re.MULTILINE)]


def test_sqlite_utils_reads_and_edits_a_plant(small_db, cli, monkeypatch):
    monkeypatch.chdir(small_db.parent)
    cards, order, hours = lines_of("sqlite-utils")
    assert "production_qty" in CliRunner().invoke(sqlite_utils, cards).output
    assert CliRunner().invoke(sqlite_utils, order).exit_code == 0
    assert cli("run", small_db, "--strategy", "unique").exit_code == 0
    assert rows(small_db, "SELECT order_id, quantity FROM assignment") == [("WO-7", 50)]
    assert CliRunner().invoke(sqlite_utils, hours).output.splitlines()[1].startswith("1,A,0.088")


def test_datasette_shows_a_plant_with_its_views(small_db, monkeypatch):
    datasette = pytest.importorskip("datasette.cli", reason="Datasette comes with the extra `test`").cli
    monkeypatch.chdir(small_db.parent)
    (arguments,) = lines_of("datasette")
    one_page = [*arguments, "--get", "/plant/open_order.json?_shape=array"]  # and so no server
    with ThreadPoolExecutor(1) as thread:  # Datasette wants an event loop, and Playwright may hold this thread's
        page = thread.submit(CliRunner().invoke, datasette, one_page).result()
    assert [(row["card_id"], row["order_qty"]) for row in json.loads(page.stdout)] == [("X", 10), ("Y", 20)]
