"""What a file of any CAD tool is read into."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from lineassign.ingest.account import Account

UNNAMED = "?"  # follows the letter in the made-up designators of a BOM that has only quantities: R?7.1
_MADE_UP = re.compile(r"[RCL]?\?(\d+)\.")


def is_made_up(designator: str) -> bool:
    return bool(_MADE_UP.match(designator))


def label(designator: str) -> str:
    """How a message names it."""
    return f"the part in row {found[1]}" if (found := _MADE_UP.match(designator)) else designator


@dataclass(slots=True)
class Item:
    """One designator. `by_hand` and `side` are None where the file does not say."""

    designator: str
    place: str  # the file and the row
    value: str = ""
    package: str = ""
    numbers: tuple[str, ...] = ()  # part numbers, the one that counts first
    description: str = ""
    name: str = ""  # in the CAD tool's library
    kind: str = ""  # what a column of types says, such as Fiducial
    side: str | None = None
    by_hand: bool | None = None
    fitted: bool = True
    position: str = ""  # its coordinates as the file gives them
    is_positioned: bool | None = None  # whether a placement file lists it, where the card has one and a BOM
    doubt: str = ""  # why it may not be fitted after all
    assembly: str = ""  # in a file that holds several
    caption: str = ""  # the last one above its row
    row_leader: str = ""  # the first designator of its row, where the row is of one part
    cells: tuple[str, ...] = ()  # its whole row
    component: str | None = None  # where it comes from the database, and not from a file

    @property
    def number(self) -> str | None:
        return self.numbers[0] if self.numbers else None

    @property
    def identity(self) -> tuple[str, ...]:
        """What the file says the part is. It is all empty where the file does not say."""
        return self.value, self.package, self.number or "", self.description, self.name

    @property
    def text(self) -> str:
        """A description for people."""
        return " ".join(dict.fromkeys(filter(None, [self.value, self.package.rpartition(":")[2], self.description])))

    @property
    def is_named(self) -> bool:
        return not is_made_up(self.designator)


@dataclass
class Listing:
    """One board as one file lists it. `assembly` names it where the file holds several.

    `name` is the file's, or else its assembly's or job's. `rows` counts the rows under its headers.
    """

    path: Path
    name: str
    has_positions: bool
    items: list[Item] = field(default_factory=list)
    account: Account = field(default_factory=Account)
    boards_per_panel: int | None = None
    assembly: str | None = None
    rows: int = 0
