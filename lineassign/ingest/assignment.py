"""Read the planner's own assignment: card and line, and perhaps side, group and order."""

from collections.abc import Callable, Collection
from pathlib import Path

from lineassign.domain.assignment import Choice
from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean
from lineassign.domain.plant import BOTH, Plant
from lineassign.ingest.headers import normalise
from lineassign.ingest.layout import HEADER_ROWS, Layout, match_header, names_of
from lineassign.ingest.reader import read_sheets
from lineassign.ingest.records import Findings
from lineassign.ingest.sheet import Row
from lineassign.ingest.values import CellError, Numbers, side

NAMES = (
    names_of("card_id", "line_id", "side")
    | dict.fromkeys(["group", "groupid", "groupno", "family", "familyid", "setup", "setupno", "setupgroup"], "group")
    | dict.fromkeys(["order", "sequence", "seq", "position", "step", "runorder"], "order")
)


def read_assignment(
    path: Path, plant: Plant, idle_cards: Collection[str], notify: Callable[[str], None]
) -> list[Choice]:
    """`idle_cards` exist but are not to be built; their rows are passed over."""
    layout, findings = _layout(path), Findings()

    def skip(row: Row, what: str) -> None:
        notify(f"{layout.sheet.place(row)}: ignored, as it looks like {what}.")

    rows = list(layout.data_rows(plant.cards.__contains__, skip))
    numbers = Numbers((row.cell(layout.columns.get("order")) for row in rows), layout.sheet.separator)
    choices, idle = [], []
    for row in rows:
        if (card := row.cell(layout.columns["card_id"])) in idle_cards:
            idle.append(card)
        elif choice := _choice(layout, row, plant, numbers, findings):
            choices.append(choice)
    findings.raise_faults()
    if idle:
        notify(f"Left out, as there is nothing to build or place for them: {', '.join(dict.fromkeys(idle))}.")
    return choices


def _layout(path: Path) -> Layout:
    sheets = sorted(read_sheets(path), key=lambda sheet: normalise(sheet.name or "") != "cards")  # of our own workbook
    for sheet in sheets:
        for row in sheet.rows[:HEADER_ROWS]:
            layout = match_header(sheet, "assignment", row, NAMES)
            if twice := [name.removesuffix(" twice") for name in layout.columns if name.endswith(" twice")]:
                raise InputError(f"{sheet.place(row)}: two columns could be {twice[0]}. Rename or delete one.")
            if {"card_id", "line_id"} <= layout.columns.keys():
                return layout
    raise InputError(
        f"{path} has no header with the columns card and line. Name them so; side, group and order may follow."
    )


def _choice(layout: Layout, row: Row, plant: Plant, numbers: Numbers, findings: Findings) -> Choice | None:
    card, line, sides, group, order = (
        row.cell(layout.columns.get(name)) for name in ("card_id", "line_id", "side", "group", "order")
    )
    place, before = layout.sheet.place(row), len(findings.faults)
    for what, name, known in (("card", card, plant.cards.keys()), ("line", line, plant.lines.keys())):
        if name not in known:
            findings.fault(
                f"{place}: there is no {what} {name!r}.{did_you_mean(name, known)} Correct it, or delete the row."
            )
    try:
        sides = BOTH if normalise(sides) in ("fb", "both") else sides and side(sides)
    except CellError as error:
        findings.fault(f"{place}: {sides!r} {error}")
    try:
        turn = numbers.read(order) if order else None
    except CellError as error:
        findings.fault(f"{place}: {order!r} {error}")
    if len(findings.faults) > before:
        return None
    return Choice(str(card), str(line), sides or None, str(group) or None, turn, place)
