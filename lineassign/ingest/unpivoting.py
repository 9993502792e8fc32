"""Rewrite a sheet that has a column for each package, week or weekday as a list with a row for each cell."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

from lineassign.domain.wording import listed
from lineassign.ingest.dates import Dates, UnsettledDateError, month_named
from lineassign.ingest.forms import FORMS
from lineassign.ingest.headers import normalise, word_set
from lineassign.ingest.known import Known
from lineassign.ingest.layout import HEADER_ROWS, TOTAL
from lineassign.ingest.measures import NOTHING
from lineassign.ingest.sheet import Row, Sheet
from lineassign.ingest.shop.packages import standard_class
from lineassign.ingest.units import Dimension, heading
from lineassign.ingest.values import CellError, Numbers, is_number
from lineassign.ingest.week import Weekdays, is_off

SLOWEST_CPH = 1_000  # the middle of a matrix of speeds is above this, and that of one in milliseconds below
_OVERDUE = word_set("pastdue overdue backlog arrears rückstand retard")
_MONTH = re.compile(r"([^\W\d]+)\.?[-/ ']*(\d{4}|\d\d)?|(\d{4})[-/](\d\d?)|(\d\d?)[-/.](\d{4})")


class Pivot(NamedTuple):
    """The columns of `across` give their cells to a column `value`, and their labels to the columns `labels`."""

    across: dict[int, list[str]]
    labels: list[str]
    value: str
    kept: dict[int, str]  # the header of each other column that stays
    summary: str


def unpivoted(sheet: Sheet, known: Known, today: date) -> tuple[Sheet, str] | None:
    """The sheet as a list, and a sentence on how it was read."""
    for at, header in enumerate(sheet.rows[:HEADER_ROWS]):
        if header.filled < 2 or sum(map(is_number, header.cells)) > sum(map(_may_be_label, header.cells)):
            continue
        grid = _Grid(sheet, header, sheet.rows[at + 1 :], known, today)
        if grid.rows and (pivot := grid.speeds() or grid.periods() or grid.shifts()):
            return replace(sheet, rows=[*sheet.rows[:at], *_list_of(header, grid.rows, pivot)]), pivot.summary
        if any(map(is_number, header.cells)) and header.filled > 2:
            return None
    return None


def _may_be_label(cell: str) -> bool:
    return is_number(cell) and bool(standard_class(cell) or re.fullmatch(r"0\d{3,4}|\d{4}|\d{5}|20\d{6}", cell))


def _list_of(header: Row, rows: list[Row], pivot: Pivot) -> Iterator[Row]:
    yield Row(header.number, [*pivot.kept.values(), *pivot.labels, pivot.value])
    for row in rows:
        if TOTAL.fullmatch(row.first) or (row.filled == 1 and " " in row.first and row is rows[-1]):
            continue
        kept = [row.cell(at) for at in pivot.kept]
        yield from (
            Row(row.number, [*kept, *labels, row.cell(at) or "0" * (pivot.value == "Qty")])
            for at, labels in pivot.across.items()
        )


class _Grid:
    def __init__(self, sheet: Sheet, header: Row, rows: list[Row], known: Known, today: date) -> None:
        self.rows, self._sheet, self._header, self._known, self._today = rows, sheet, header, known, today
        self._labels = {at: cell for at, cell in enumerate(header.cells) if cell}

    def _cells(self, at: int) -> list[str]:
        return [cell for row in self.rows[:200] if (cell := row.cell(at)) and cell.lower() not in NOTHING]

    def _are(self, at: int, test: Callable[[str], object]) -> bool:
        cells = self._cells(at)
        return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def _others(self, across: dict[int, list[str]]) -> dict[int, str]:
        return {
            at: cell for at, cell in enumerate(self._header.cells) if at not in across and not TOTAL.fullmatch(cell)
        }

    def _means(self, form: str, header: str, *meanings: str) -> bool:
        return any(each.meaning in meanings for each in FORMS[form].candidates(header))

    def speeds(self) -> Pivot | None:
        """Models by package classes, either way round."""
        first = next((at for at in range(len(self._header.cells)) if self._cells(at)), 0)
        labels = {at: cell for at, cell in self._labels.items() if at > first and self._are(at, is_number)}
        beside = {at: cell for at, cell in labels.items() if FORMS["placement_rule"].knows(cell)}
        across = {at: [cell] for at, cell in labels.items() if at not in beside}
        if not across or any(
            self._means(form, cell, *FORMS[form].columns)
            for (cell,) in across.values()
            for form in ("machine",)
            if not self._is_type(cell)
        ):
            return None
        classes = sum(self._is_class(cell) for (cell,) in across.values())
        if classes >= max(2, len(across) / 2):
            down, label = "Model", "Package"
        elif (
            self._cells(first)
            and self._are(first, self._is_class)
            and not any(self._means("placement_rule", cell, "cph", "time_to_place") for cell in beside.values())
        ):
            if len(across) < 2 and not any(self._is_type(cell) for (cell,) in across.values()):
                return None
            down, label = "Package", "Model"
        else:
            return None
        value = self._speed_header([cell for at in across for cell in self._cells(at)])
        return Pivot(across, [label], value, {first: down, **beside}, f"a matrix of {value} by model and package")

    def _is_class(self, cell: str) -> bool:
        return bool(standard_class(cell)) or cell in self._known["component_size"]

    def _is_type(self, cell: str) -> bool:
        return bool(self._known["machine_type"].find(cell) or self._known["machine_id"].find(cell))

    def _speed_header(self, cells: list[str]) -> str:
        """The unit is in the corner or a title, or shows in the size of the numbers."""
        titles = [cell for row in self._sheet.rows if row.number <= self._header.number for cell in row.cells]
        for unit in filter(None, (heading(cell).unit for cell in [*reversed(titles), self._sheet.name or ""])):
            if unit.dimension == Dimension.RATE:
                return "Speed (kCPH)" if unit.size == 1000 else "CPH"
            if unit.dimension == Dimension.TIME and unit.size <= 1:
                return "Time (s)" if unit.size == 1 else "Time (ms)"
        numbers, values = Numbers(cells, self._sheet.separator), [0.0]
        for cell in cells:
            with suppress(CellError):
                values.append(numbers.measure(cell, whole=not any(each.startswith("0") for each in cells))[0])
        return "CPH" if median(values[1:] or values) >= SLOWEST_CPH else "Time"

    def periods(self) -> Pivot | None:
        """Quantities of cards by week, month or day."""
        dates = Dates(self._labels.values(), self._today)
        across = {
            at: due for at, cell in self._labels.items() if (due := _period(cell, dates)) and self._are(at, is_number)
        }
        kept = self._others(across)
        sums = [
            at for at, cell in kept.items() if self._means("card_order", cell, "order_qty") and self._are(at, is_number)
        ]
        has_cards = any(
            self._means("card", cell, "card_id")
            or (self._cells(at) and self._are(at, self._known["card_id"].find_card))
            for at, cell in kept.items()
        )
        if (
            len(across) <= bool(sums)
            or not has_cards
            or any(self._means("card_order", cell, "due_at") for cell in kept.values())
        ):
            return None
        kept = {at: cell for at, cell in kept.items() if at not in sums}
        summary = f"an order for each of {listed(f'{self._labels[at]} (due {due})' for at, (_, due) in across.items())}"
        if any(self._means("card_order", cell, "order_id") for cell in kept.values()):
            return Pivot({at: labels[1:] for at, labels in across.items()}, ["Due"], "Qty", kept, summary)
        return Pivot(across, ["Order", "Due"], "Qty", kept, summary)

    def shifts(self) -> Pivot | None:
        """Working hours with a column for each weekday, each line or each shift."""
        days = Weekdays(self._labels.values())
        timed = {
            at: cell
            for at, cell in self._labels.items()
            if self._are(at, lambda cell: is_off(cell) or days.gives_hours(cell))
        }
        by_day = {
            at: [cell]
            for at, cell in self._labels.items()
            if len(cell) > 1 and cell[0].isalpha() and days.names_days(cell)
        }
        if len(by_day) >= 2 and any(self._means("shift", cell, "line_id") for cell in self._others(by_day).values()):
            cells = [cell for at in by_day for cell in self._cells(at)]
            if any(self._means("card", cell, "card_id") for cell in self._labels.values()):
                return None
            is_hours = all(map(is_number, cells)) and any(not re.fullmatch("[0-3]", cell) for cell in cells)
            return Pivot(
                by_day, ["Day"], "Hours per day" if is_hours else "Shifts", self._others(by_day), "shifts by weekday"
            )
        timed = {
            at: cell
            for at, cell in timed.items()
            if any(map(days.gives_hours, self._cells(at))) and not self._means("shift", cell, "breaks")
        }
        if timed and all(map(self._known["line_id"].find, timed.values())):
            by_line = {at: [cell] for at, cell in timed.items()}
            return Pivot(by_line, ["Line"], "Shifts", self._others(by_line), "shifts by line")
        by_shift: dict[int, list[str]] = {at: [] for at in timed}
        return (
            Pivot(by_shift, [], "Shifts", self._others(by_shift), "a shift in each column") if len(timed) > 1 else None
        )


def _period(label: str, dates: Dates) -> list[str] | None:
    """The name and the due date of the order that a column stands for. A month ends on its last day."""
    if normalise(label) in _OVERDUE:
        return ["overdue", dates.today.isoformat()]
    if found := _MONTH.fullmatch(label):
        month = month_named(found[1]) if found[1] else int(found[4] or found[5])
        if month and month <= 12 and (len(found[2] or "") != 2 or label[len(found[1])] != " "):
            with suppress(CellError):
                middle = dates.read(
                    " ".join(["15", f"{date(2000, month, 1):%b}", found[2] or found[3] or found[6] or ""]).strip()
                )
                if middle and dates.is_near(middle):
                    last = (middle + timedelta(days=20)).replace(day=1) - timedelta(days=1)
                    return [f"{last:%Y-%m}", last.isoformat()]
    label = re.sub(r"(?i)^(w/[ce]|week (of|ending|commencing)|qty)\s+", "", label)
    try:
        day = dates.read(label) if not is_number(label) or len(label) >= 5 else None
    except UnsettledDateError:
        return ["", label]
    except CellError:
        return None
    if not day or not dates.is_near(day):
        return None
    return [
        f"{day:%G-W%V}" if label[0].isalpha() and day.isoweekday() == 5 and "w" in label.lower() else "",
        f"{day:%Y-%m-%d}",
    ]
