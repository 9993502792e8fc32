"""What a design file says of its parts, laid out as the sheet that a BOM export would have been."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import prod
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.ingest.bom.table.columns import role_named
from lineassign.ingest.bom.table.contents import is_part_number
from lineassign.ingest.sheets.sheet import Row, Sheet, trimmed

# A design holds hundreds of properties. These are the kinds that say what a part is.
_USEFUL = {"value", "number", "description", "rating", "dnp", "fitted"}
MOST_PROPERTIES = 100


@dataclass
class Part:
    """`mounting` is SMT, THT or empty. `name` is the part's name in the design's library, which may be its number."""

    designator: str
    package: str = ""
    name: str = ""
    side: str = ""
    mounting: str = ""
    fitted: bool = True
    properties: dict[str, str] = field(default_factory=dict)
    x: str = ""
    y: str = ""


@dataclass(frozen=True)
class BoardFile:
    """A file's sheets. A design file also knows its panel, and an ODB++ job has a `name`, which may be empty."""

    sheets: list[Sheet]
    boards_per_panel: int | None = None
    has_board_on_each_sheet: bool = False
    name: str | None = None


def design_sheet(path: Path, name: str | None, parts: list[Part]) -> Sheet:
    names = dict.fromkeys(name for part in parts for name in part.properties)
    useful = [name for name in names if role_named(name) in _USEFUL][:MOST_PROPERTIES]
    numbers = sum(is_part_number(part.name) and "_" not in part.name for part in parts if part.name)
    name_header = "Part code" if numbers > 0.8 * len(parts) else "Part name"
    header = ["Designator", "Footprint", name_header, "Side", "X", "Y", "Mounting", "Skip", *useful]
    cells = (
        [
            *(part.designator, part.package, part.name, part.side, part.x, part.y, part.mounting),
            "" if part.fitted else "yes",
            *(part.properties.get(name, "") for name in useful),
        ]
        for part in parts
    )
    rows = [Row(number, [trimmed(cell) for cell in row]) for number, row in enumerate(cells, 1)]
    return Sheet(path, name, [Row(0, header), *rows])


def design_source(
    path: Path, kind: str, boards: Mapping[str, list[Part]], repeats: Iterable[tuple[str, str, int]] = ()
) -> BoardFile:
    """A sheet for each step that has parts. `repeats` says which step holds which other one how many times."""
    boards = {step: parts for step, parts in boards.items() if parts}
    if not boards:
        raise InputError(f"{path} is {kind} without components. Ask for an export that includes the assembly data.")
    largest = max(boards, key=lambda step: len(boards[step]))
    order = sorted(boards, key=lambda step: step != largest)
    sheets = [design_sheet(path, step if len(boards) > 1 else None, boards[step]) for step in order]
    return BoardFile(sheets, _copies_on_panel(largest, repeats))


def repeat_count(across: str, down: str) -> int:
    """How often a panel repeats a step."""
    return prod(int(text) if re.fullmatch(r"[0-9]{1,4}", text) else 1 for text in (across, down))


def _copies_on_panel(board: str, repeats: Iterable[tuple[str, str, int]]) -> int | None:
    """On the smallest panel that holds the board. Larger ones are the board maker's, and are cut up before assembly."""
    copies: dict[str, int] = {}
    for panel, step, count in repeats:
        if step.casefold() == board.casefold():
            copies[panel] = copies.get(panel, 0) + count
    return min((count for count in copies.values() if count > 1), default=None)
