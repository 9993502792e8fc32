"""Map the spelling of a package to a class, through the table package_rule."""

import re
import sqlite3
from fnmatch import fnmatchcase
from typing import NamedTuple

CATCH_ALL = "OTHER"
BY_HAND = "THT"

_INCHES = "01005|0201|0402|0603|0805|1008|1206|1210|1806|1812|2010|2220|2512"
_METRIC = {"0402": "01005", "0603": "0201", "1005": "0402", "1608": "0603", "2012": "0805", "2520": "1008",
           "3216": "1206", "3225": "1210", "4532": "1812", "5025": "2010", "6332": "2512", "6432": "2512"}  # fmt: skip
_IPC_CHIP = re.compile(r"\W*(?:RESC|CAPC|INDC|LEDC|DIOC|FUSC|BEADC)(\d{4})")
_INCH_CHIP = re.compile(rf"(?<!\d)({_INCHES})(?!\d|\s*METRIC)")
_METRIC_CHIP = re.compile(r"(?<!\d)(\d{4})\s*METRIC|^[RCL]?_?(1005|1608|2012|3216)M?$")
_CHIP_IN_PART_NUMBER = re.compile(rf"^(?:[A-Z]{{1,4}})?({_INCHES})(?=[A-Z0-9])")


class Package(NamedTuple):
    """`name` is the same for all spellings of one chip size."""

    name: str
    size: str
    by_hand: bool


def chip_size(text: str) -> str | None:
    """The size in inches. A spelling with two sizes gives inches first."""
    text = text.upper().strip()
    if text in ("201", "402", "603", "805"):  # Excel took the zero
        return f"0{text}"
    if ipc := _IPC_CHIP.match(text):
        return _METRIC.get(ipc[1]) or (ipc[1] if re.fullmatch(_INCHES, ipc[1]) else None)
    if inch := _INCH_CHIP.search(text):
        return inch[1]
    return _METRIC.get(metric[1] or metric[2]) if (metric := _METRIC_CHIP.search(text)) else None


class Packages:
    def __init__(self, connection: sqlite3.Connection) -> None:
        rows = connection.execute(
            "SELECT pattern, component_size, placed_by_hand FROM package_rule ORDER BY priority "
            "DESC, length(pattern) DESC, pattern"
        )
        self._rules = [
            (re.sub(r"[\s_.,]|-(?![^\[]*\])", "", str(pattern).upper()), str(size), bool(hand))
            for pattern, size, hand in rows
        ]

    def classify(self, spelling: str) -> Package | None:
        library, _, text = spelling.upper().rpartition(":")
        bare, chip = re.sub(r"[\W_]", "", text), chip_size(text)
        forms = [bare, re.sub(r"[\W_]", "", "".join(text.split()[:1])), *([f"CHIP{chip}{bare}"] if chip else [])]
        if re.search(r"(?<![A-Z])(THT|PTH|TH)(?![A-Z])", f"{library} {text}") and "SMD" not in bare:
            forms.append(f"THT{bare}")
        for pattern, size, by_hand in self._rules:
            if bare and any(fnmatchcase(form, pattern) for form in forms):
                return Package(chip or bare, size, by_hand)
        return None

    def find(self, description: str, part_number: str) -> Package | None:
        """For a part that has no package of its own: one that its description or its number names."""
        words = re.findall(r"[\w.-]+", description.upper())
        reversed_words = [re.sub(r"^(\d+)-?([A-Z]+)$", r"\2\1", word) for word in words]  # distributors write 8SOIC
        in_number = _CHIP_IN_PART_NUMBER.findall(part_number.upper())
        phrases = re.findall(r"THROUGH.HOLE|RADIAL|AXIAL|HEADER", description.upper())
        if re.search(r"\bSM[DT]\b|SURFACE", description.upper()):
            phrases = []
        candidates = [
            word for word in reversed_words if re.search(r"\d", word) and not re.fullmatch(r"\d{3}|\d+X\d+", word)
        ]
        found = (self.classify(word) for word in [*candidates, *in_number, *phrases])
        return next((package for package in found if package and package.size != CATCH_ALL), None)
