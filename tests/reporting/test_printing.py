"""The paper in a real browser: that nothing overlaps or is cut off, and that what is asked for is printed."""

import shutil
import subprocess

import pytest

from tests.reporting.floor import ENDLESS, P2, PARTS

A4_WIDTH, LETTER_WIDTH = 710, 733  # pixels between the margins

# Cells cannot overlap, so no text does if each stays in its own cell, and each cell on the page.
FAULTS = """() => {
  const faults = [], range = document.createRange();
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode, box = text.parentElement.closest(".grid th, .grid td, .head > div, .form p");
    if (!box || !text.data.trim()) continue;
    range.selectNode(text);
    const own = range.getBoundingClientRect(), cell = box.getBoundingClientRect();
    const slack = parseFloat(getComputedStyle(text.parentElement).fontSize) / 5;
    const lines = new Set([...range.getClientRects()].map((line) => line.top)).size;
    if (own.left < cell.left - 1 || own.right > cell.right + 1) faults.push(["too wide", text.data]);
    if (own.top < cell.top - slack || own.bottom > cell.bottom + slack) faults.push(["too tall", text.data]);
    if (cell.right > innerWidth + 1 || !own.width) faults.push(["off the page", text.data]);
    if (box.matches("td.part") && lines > 1) faults.push(["broken", text.data]);
    if (box.matches("td.text") && cell.width < 90) faults.push(["squeezed", text.data]);
  }
  return faults;
}"""
# In place of the dialogue, which a browser without a window lacks.
PRINT = """() => { window.print = () => dispatchEvent(new Event("beforeprint")); }"""


def visit(page, cli, path, *words):
    assert cli("report", *words, "--html", path).exit_code == 0
    page.goto(path.as_uri())


def test_no_text_overlaps_or_is_clipped_and_part_numbers_stay_whole(floor, week, tmp_path, cli, page):
    page.emulate_media(media="print")
    for plant, expected in ((floor, {("broken", ENDLESS)}), (week, set())):
        visit(page, cli, tmp_path / "paper.html", plant, "paper")
        for width in (A4_WIDTH, LETTER_WIDTH):
            page.set_viewport_size({"width": width, "height": 1000})
            assert set(map(tuple, page.evaluate(FAULTS))) == expected


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler's pdftotext is not installed")
@pytest.mark.parametrize("size", ["A4", "Letter"])
def test_every_page_of_a_long_sheet_has_its_header_and_its_headings(floor, tmp_path, cli, page, size):
    visit(page, cli, tmp_path / "paper.html", floor, "setups", "--machine", P2, "--group", 2)
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=page.pdf(format=size), capture_output=True, check=True
    )
    pages = text.stdout.decode().split("\f")[:-1]
    assert len(pages) > 3
    for one in pages:
        assert "Line SMT 1, setup 2" in one
        assert "Part number" in one or "Cards, in running order" in one
    assert set(PARTS) <= set(" ".join(pages).split())


def test_the_plans_page_prints_the_paper_that_is_chosen(week, tmp_path, cli, page):
    def printed():
        page.emulate_media(media="print")
        seen = page.locator("h1:visible, .form h3:visible").all_text_contents()
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        page.emulate_media(media="screen")
        return seen

    visit(page, cli, tmp_path / "plan.html", week, "--run", 1)
    page.evaluate(PRINT)
    page.evaluate("print()")
    assert printed() == ["week production plan", "A1", "B1", "B1"]
    page.select_option("[name=kind]", "dispatch")
    page.select_option("[name=day]", "2027-01-04")
    page.click("text=Print these 2")
    assert printed() == ["Line A", "Line B"]
    page.click("#crew a >> nth=1")
    page.click("#setup-3 button")
    assert printed() == ["B1"]
