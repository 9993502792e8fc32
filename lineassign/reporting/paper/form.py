"""A piece of paper for one person: what it says, whatever it is printed from."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from lineassign.domain.errors import InputError
from lineassign.domain.message import Message


class Paper(StrEnum):
    """The kinds of paper."""

    SETUPS = "setups"
    DISPATCH = "dispatch"
    LOADING = "loading"
    PICK = "pick"

    @classmethod
    def named(cls, name: str) -> list["Paper"]:
        """The kinds that go by this name on the command line, where "paper" is all of them."""
        kinds = {kind.value: [kind] for kind in cls} | {"kitting": [cls.PICK], "paper": list(cls)}
        if name not in kinds:
            raise InputError(
                Message(
                    "There is no paper named {!r}. Name setups, dispatch, loading or pick, or paper for all four. With "
                    "no name and no filter, `--html` and `--xlsx` hold every report whole.",
                    name,
                )
            )
        return kinds[name]

    @property
    def noun(self) -> str:
        return "setup sheet" if self == Paper.SETUPS else f"{self} list"


class Style(Enum):
    """What a column holds."""

    TICK = auto()  # a box to tick, where the cell is True
    WORD = auto()  # a short text, which stays on one line
    PART = auto()  # the number of a part or an order, which does too
    TEXT = auto()  # takes the width that is left
    COUNT = auto()
    DECIMAL = auto()
    MOMENT = auto()  # 'YYYY-MM-DD HH:MM', or a date alone
    CLOCK = auto()  # the same, shown without its date
    BLANK = auto()  # is filled in by hand


class Column(NamedTuple):
    heading: str
    style: Style
    note: str = ""  # under the heading


class Noted(NamedTuple):
    """A cell with a remark under its text."""

    text: str
    note: str | None


class Row(NamedTuple):
    """`tone` sets it off from the others: remove, add, setup, minor or alert."""

    cells: tuple[object, ...]
    tone: str = ""


@dataclass(frozen=True)
class Grid:
    """A table with a title. In a matrix, each column after the first holds the counts of one card."""

    title: str
    columns: list[Column]
    rows: list[Row]
    is_matrix: bool = False


@dataclass(frozen=True)
class Form:
    """Its header, from `title` to `when`, is repeated on each of its pages. `when` is None in a run without dates."""

    title: str
    subtitle: str
    when_label: str
    when: str | None
    notes: list[str]
    grids: list[Grid]
    signed_by: tuple[str, ...]


@dataclass(frozen=True)
class Bundle:
    """The forms that are printed together: those of one setup, or of one line's day."""

    kind: Paper
    title: str
    about: str
    line: str
    days: list[str]
    group: int | None
    forms: list[Form]
