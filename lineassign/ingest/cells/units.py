"""Find the unit that a header or a cell names."""

import re
import unicodedata
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from lineassign.ingest.cells.headers import BRACKETS, words_of
from lineassign.ingest.cells.words import Words, plain
from lineassign.ingest.vocabulary import Entry, cached, definitions, vocabulary


class Dimension(Enum):
    TIME = auto()  # in seconds
    WORKING_TIME = auto()  # days, shifts and weeks, whose hours depend on the plant; in seconds of the clock
    RATE = auto()  # per hour
    LENGTH = auto()  # in millimetres
    PIECES = auto()
    PANELS = auto()
    SLOTS = auto()
    SHARE = auto()
    RANK = auto()  # 1 is the most urgent
    WEIGHT = auto()  # a greater number is more urgent
    OTHER = auto()  # known to be a unit, and of no use


class Unit(NamedTuple):
    """`period` is "day" or "shift" for an amount that is given per day or per shift."""

    dimension: Dimension
    size: float = 1
    period: str = ""


class Heading(NamedTuple):
    """A header, taken apart. `label` is without brackets and unit; `remark` has the unknown words in brackets."""

    label: str
    unit: Unit | None
    in_brackets: bool  # the unit
    remark: list[str]


_UNITS = {name: Unit(Dimension[what.upper()], size) for name, (what, size) in definitions("measures")["units"].items()}
_SCALES = definitions("measures")["scales"]
_PER, _DAY, _SHIFT, _HARMLESS = Words("per"), Words("day"), Words("shift"), Words("no unit")
_NO_UNIT = re.compile(r"\d+ ?mm|h+:mm(:ss)?|mm?:ss|\b(wk|week|kw|cw) ?\d+", re.IGNORECASE)


@vocabulary("units", required=("unit", "words"))
def _names(entries: list[Entry]) -> dict[str, str]:
    """For each word, its key in _UNITS or _SCALES."""
    return {plain(word): entry.among("unit", _UNITS | _SCALES) for entry in reversed(entries) for word in entry.words}


def unit_named(text: str) -> Unit | None:
    """The unit of a text that names nothing else, such as "min", "parts/h" or "1000 pcs"."""
    unit, rest = _unit_among(words_of(text))
    return None if set(rest) - {"in"} else unit


@cached
def heading(header: str) -> Heading:
    """A unit in brackets outranks one among the header's own words: "Hours (min)" is in minutes."""
    text = _NO_UNIT.sub(" ", unicodedata.normalize("NFKC", header))
    bracketed, remark = _unit_among(words_of(" ".join(BRACKETS.findall(text))))
    own, label = _unit_among(words_of(BRACKETS.sub(" ", text)))
    if bracketed and own and own.period:
        bracketed = bracketed._replace(period=own.period)
    unknown = [word for word in remark if word not in _HARMLESS and word.isalpha()]
    return Heading("".join(word for word in label if word != "in"), bracketed or own, bool(bracketed), unknown)


def _unit_among(words: list[str]) -> tuple[Unit | None, list[str]]:
    """The unit, and the words that are no part of it."""
    units: list[Unit] = []
    scale, period, rest = 1.0, "", []
    for before, word in pairwise(["", *words]):
        name = _names().get(word, "")
        unit = _UNITS.get(name)
        if before in _PER and (word in _DAY or word in _SHIFT):
            period = "day" if word in _DAY else "shift"
        elif before in _PER and unit and unit.dimension == Dimension.TIME:
            is_rate = unit.size == 3600 or before != "/" or any(each.dimension == Dimension.PIECES for each in units)
            units = [Unit(Dimension.RATE, 3600 / unit.size) if is_rate else unit]  # "Cycle / s" is in seconds
        elif before in _PER and (unit or units):
            continue  # what the amount is for, as in "s per panel"
        elif name in _SCALES:
            scale = _SCALES[name]
        elif unit:
            units.append(unit)
        elif word not in _PER:
            rest.append(word)
    telling = [unit for unit in units if unit.dimension != Dimension.PIECES] or units  # as in "Board load s"
    if not telling and scale == 1 and not period:
        return None, rest
    unit = telling[-1] if telling else Unit(Dimension.PIECES)
    return Unit(unit.dimension, unit.size * scale, period), rest
