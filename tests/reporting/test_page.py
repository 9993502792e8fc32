"""The pages, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tests.reporting.conftest import NASTY
from tests.reporting.week import W2

# What a reader does: search for a card, and follow it to its sheet.
READER = """<script>
const search = document.querySelector("#cards input");
search.value = "1+1"; search.dispatchEvent(new Event("input", { bubbles: true }));
const shown = [...document.querySelectorAll("#cards tbody tr")].filter((row) => row.offsetHeight);
shown[0].querySelector("a").click();
document.title = JSON.stringify({
  cards: shown.map((row) => row.cells[0].textContent),
  open: [...document.querySelectorAll(".sheet[open] td b")].map((cell) => cell.textContent),
  fits: document.documentElement.scrollWidth <= innerWidth,
});
</script>"""


@pytest.fixture
def browser(tmp_path):
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking "
        "disable-component-update disable-sync"
    )
    command = [program, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    return lambda page, option: subprocess.run(
        [*command, option, page.as_uri()], capture_output=True, check=True, timeout=120
    ).stdout.decode()


def visit(browser, page, script):
    """What the script saw, which it leaves in the title."""
    page.write_text(page.read_text(encoding="utf-8") + script, encoding="utf-8")
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", browser(page, "--dump-dom"))[1]))


def test_a_search_finds_a_card_and_leads_to_its_sheet(planned, tmp_path, cli, browser):
    page = tmp_path / "plan.html"
    cli("report", planned, "--run", 1, "--html", page)
    assert visit(browser, page, READER) == {"cards": [NASTY], "open": [NASTY], "fits": True}


def test_each_setup_prints_on_a_page_of_its_own(planned, tmp_path, cli, browser):
    cli("report", planned, "--run", 3, "--html", tmp_path / "plan.html")
    browser(tmp_path / "plan.html", f"--print-to-pdf={tmp_path / 'plan.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())) == 1 + 2


@pytest.mark.parametrize("command", [("report", "--run", 4), ("compare", 4, 5)])
def test_a_page_needs_no_other_file_and_shows_overtime(planned, tmp_path, cli, command):
    assert cli(command[0], planned, *command[1:], "--html", tmp_path / "page.html").exit_code == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert not re.search(r'src=|href="[^#]|url\(|@import', page)
    assert "A by 0.04 h" in page
    assert NASTY not in page


@pytest.mark.parametrize(("run", "removals"), [(1, []), (3, ["U"])])
def test_only_a_changeover_sheet_lists_what_to_remove(planned, tmp_path, cli, run, removals):
    cli("report", planned, "--run", run, "--html", tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert re.findall(r'Remove \d+</h5>\s*<div class="gone"><span>(\w+)', page) == removals
    assert ("Remove" in page) == bool(removals)


# What a planner does: enlarge the timeline, and find the late order in it.
PLANNER = """<script>
const width = () => document.querySelector(".line .late").getBoundingClientRect().width;
const before = width();
document.querySelector("[data-zoom='2']").click();
document.querySelector("#orders .is-late td").click();
document.title = JSON.stringify({
  zoom: Math.round(width() / before),
  found: [...document.querySelectorAll(".line a.focus b")].map((label) => label.textContent),
  days: [...document.querySelectorAll(".axis.days span")].map((day) => day.innerText),
  down: document.querySelector(".line .down").innerText,
  fits: document.documentElement.scrollWidth <= innerWidth,
});
</script>"""


def test_the_timeline_enlarges_and_finds_an_order(week, tmp_path, cli, browser):
    page = tmp_path / "plan.html"
    cli("report", week, "--run", 1, "--html", page)
    assert W2 not in page.read_text(encoding="utf-8")
    seen = visit(browser, page, PLANNER)
    assert seen == {"zoom": 2, "found": [W2] * 3, "days": ["Mon 4", "Tue 5"], "down": "Oven <service>", "fits": True}
