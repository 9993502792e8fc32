"""Read the rows of a BOM or a placement file whose columns' roles are known."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.designators import expand, looks_like_designators
from lineassign.ingest.bom.identity import real_number
from lineassign.ingest.bom.items import UNNAMED, Item, Listing
from lineassign.ingest.bom.roles import Roles
from lineassign.ingest.headers import normalise
from lineassign.ingest.layout import TOTAL
from lineassign.ingest.sheet import Row, Sheet
from lineassign.ingest.values import NO, YES, CellError, Numbers, side_of

MOST_DESIGNATORS = 200_000


def side_in_name(path: Path) -> str | None:
    words = set(re.split(r"[^a-z]+", path.name.lower()))
    return BACK if words & {"bottom", "bot", "back", "mnb"} else FRONT if words & {"top", "front", "mnt"} else None


class TableReader:
    """Reads rows in order, as a caption such as "PTH parts, bottom side" holds for the rows under it."""

    def __init__(self, sheet: Sheet, header: Row, roles: Roles) -> None:
        self.header, self.roles, self._sheet = header, roles, sheet
        self._listing = Listing(sheet.path, has_positions="x" in roles)
        self._side = side_in_name(sheet.path) if "x" in roles else None
        self._by_hand: bool | None = None
        self._numbers = Numbers(
            (row.cell(at) for row in sheet.rows for at in roles.get("quantity", [])), sheet.separator
        )
        self._counts: list[tuple[Row, int, float]] = []  # designators, and the quantity given
        self._skipped: list[int] = []

    def read(self, row: Row) -> None:
        cell = self._cell(row, "designator")
        if _is_remark(row):
            return
        if _is_caption(row, cell):
            self._read_caption(row.first)
            return
        try:
            cell, marked = marks.without_marks(cell)
            names = expand(cell) if "designator" in self.roles else self._made_up(row)
            if not names or cell.upper() in ("PCB", "PWB") or cell.startswith("- "):  # a dash marks an accessory
                self._skipped.append(row.number)
            else:
                self._listing.items += self._items(row, names, marked)
        except ValueError as error:
            self._listing.faults.append(f"{self._sheet.place(row)}: {error}".rstrip(".") + ".")
        if len(self._listing.items) > MOST_DESIGNATORS:
            raise InputError(
                f"{self._sheet} has more than {MOST_DESIGNATORS:,} designators, which is the limit. Check its ranges."
            )

    def finish(self) -> Listing:
        ratios = [given / count for _, count, given in self._counts]
        batch = max(set(ratios), key=ratios.count) if len(ratios) > 3 else 1  # some tools count for a batch of boards
        for row, count, given in self._counts:
            if given not in (count, count * batch):
                self._listing.warnings.append(
                    f"{self._sheet.place(row)}: the quantity is {given:g}, but there are {count} "
                    "designators, which count."
                )
        if self._skipped:
            self._listing.warnings.append(
                f"{self._sheet}: left out the rows without a designator of their own: "
                f"{', '.join(map(str, self._skipped))}."
            )
        return self._listing

    def _read_caption(self, text: str) -> None:
        if marks.says_by_hand(text) or re.search(r"\bSM[DT]\b|SURFACE", text.upper()):
            self._by_hand, self._side = marks.says_by_hand(text), None
        if sides := [side for word in re.findall(r"\w{3,}", text) if (side := side_of(word))]:
            self._side = sides[0] if len(set(sides)) == 1 and len(text.split()) < 6 else self._side

    def _made_up(self, row: Row) -> list[str]:
        cell = self._cell(row, "quantity")
        try:
            count = self._numbers.read(cell, whole=True) if cell else 0
            if not isinstance(count, int) or not 0 <= count <= MOST_DESIGNATORS:
                raise CellError(f"is not a whole number from 0 to {MOST_DESIGNATORS:,}. Correct it.")
        except CellError as error:
            raise CellError(f"the quantity {cell!r} {error}") from None
        identified = self._cell(row, "number") or self._cell(row, "value")
        return [f"{UNNAMED}{row.number}.{copy}" for copy in range(count if identified else 0)]

    def _items(self, row: Row, names: list[str], marked: set[str]) -> Iterator[Item]:
        value = self._cell(row, "value")
        ratings = [row.cell(at) for at in self.roles.get("rating", [])]
        description = " ".join(filter(None, [self._cell(row, "description"), *ratings]))
        if "value" not in self.roles:
            value = self._cell(row, "name") or (description if "package" not in self.roles else "")
        elif not value and not re.match(r"[RCL]\d", names[0]):
            value = self._cell(row, "name")
        numbers = (real_number(row.cell(at)) for at in self.roles.get("number", []))
        number = next(filter(None, numbers), None)
        unfitted, side = marked | self._unfitted(row, names, value), self._side_of(row)
        place, package, by_hand = self._sheet.place(row), self._cell(row, "package"), self._hand(row)
        for name in names:
            yield Item(name, place, value, package, number, description, side, by_hand, fitted=name not in unfitted)

    def _unfitted(self, row: Row, names: list[str], value: str) -> set[str]:
        passed_over = {*self.roles.get("designator", []), *self.roles.get("ignored", [])}
        unfitted = marks.not_fitted(names, value, [cell for at, cell in enumerate(row.cells) if at not in passed_over])
        if (mark := self._cell(row, "dnp")) and mark.casefold() not in {*NO, "~", "fit", "fitted"}:
            unfitted |= marks.named_in(mark, names) or set(names)
        if self._cell(row, "fitted").casefold() in NO:
            return set(names)
        with suppress(CellError):  # the designators outrank it anyway
            given = self._numbers.read(self._cell(row, "quantity"), whole=True)
            if given == 0:
                return set(names)
            if not unfitted:
                self._counts.append((row, len(names), given))
        return unfitted

    def _side_of(self, row: Row) -> str | None:
        cell = self._cell(row, "side")
        if "side" in self.roles and "mirror" in normalise(self.header.cell(self.roles["side"][0])):
            return BACK if cell.casefold() in {*YES, "m"} else FRONT
        if cell and not side_of(cell):
            if self._listing.has_positions:
                raise CellError(f"{cell!r} is no side. Give top or bottom.")
            self._listing.warnings.append(
                f"{self._sheet.place(row)}: {cell!r} is not one side. Add the placement file, with --card."
            )
        return side_of(cell) or self._side

    def _hand(self, row: Row) -> bool | None:
        if (smd := self._cell(row, "smd").casefold()) in YES | NO:
            return smd in NO
        mounting = self._cell(row, "mounting").upper()
        if mounting == "TH" or marks.says_by_hand(mounting):
            return True
        return False if re.match("SM[DT]|SURFACE", mounting) else self._by_hand

    def _cell(self, row: Row, role: str) -> str:
        return next((str(cell) for at in self.roles.get(role, []) if (cell := row.cell(at)) not in ("", "~")), "")


def _is_remark(row: Row) -> bool:
    """A comment, a label, a total or a rule of dashes."""
    return bool(
        row.first.startswith(("##", "//"))
        or row.first.endswith(":")
        or TOTAL.fullmatch(row.first)
        or not re.search(r"\w", "".join(row.cells))
    )


def _is_caption(row: Row, designators: str) -> bool:
    if designators and looks_like_designators(designators):
        return False
    return row.filled == 1 or (row.filled == 2 and bool(re.search(r"\b(SM[DT]|PTH|THT)\b", row.first)))
