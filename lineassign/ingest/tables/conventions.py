"""Settle how a sheet writes its numbers and dates, and ask where it does not show."""

import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import cache

from lineassign.domain.errors import Remedy
from lineassign.ingest.cells.dates import (
    ORDERS,
    Dates,
    UnsettledDateError,
    date_text,
    first_and_last,
    has_offset,
    order_named,
)
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.units import heading
from lineassign.ingest.cells.values import NOTHING, Numbers, UnsettledNumberError
from lineassign.ingest.cells.words import Words
from lineassign.ingest.findings import Findings
from lineassign.ingest.questions import ask
from lineassign.ingest.sheets.sheet import Date, Number, Row
from lineassign.ingest.tables.column_unit import ColumnUnit
from lineassign.ingest.tables.columns import COLUMNS, COUNTS, NUMBERS, Kind
from lineassign.ingest.tables.measures import Measure
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.request import DECIMAL_MARKS

EVIDENCE_ROWS = 2_000  # of the columns that are not used
_AT_ONCE, _NOT_YET = Words("at once"), Words("not yet known")


class Conventions:
    """Gives a reader for each column of numbers or dates. `unit_row` is the row of units under the header, if any."""

    def __init__(
        self, layout: Recognised, rows: list[Row], unit_row: Row | None, today: date, findings: Findings
    ) -> None:
        self._layout, self._rows, self._unit_row, self._findings = layout, rows, unit_row, findings
        self._asked: set[str] = set()
        self._numbers = self._settle_numbers()
        self._dates = self._settle_dates(today)

    def number_reader(self, meaning: str) -> Callable[[str], object]:
        measure = Measure(meaning, self._numbers)
        below = self._unit_row.cell(self._layout.columns[meaning]) if self._unit_row else ""
        ColumnUnit(self._layout, measure, self._cells(meaning), self._findings).settle(below)

        def read(cell: str) -> float | None:
            try:
                return measure.read(cell)
            except UnsettledNumberError as error:
                remedies = [Remedy(f"The decimal mark is a {name}", "--decimal", name) for name in DECIMAL_MARKS]
                self._ask_once("decimal", meaning, cell, f"{error} Or say which mark is the decimal one:", remedies)
                return 1

        return read

    def date_reader(self, meaning: str) -> Callable[[str], object]:
        """An ERP system that adds 00:00 to every date means the days.

        A stop's start is a list, as it may hold its end.
        """
        means_days = not self._layout.is_own(meaning) and not any(
            re.search(r"\d:\d\d", re.sub(r"\b(00?:00(:00)?|12:00(:00)? ?am)", "", cell.lower()))
            for cell in self._cells(meaning)
        )

        ends = (end for cell in self._cells(meaning) for end in first_and_last(cell))
        example = min(filter(has_offset, ends), default=None)

        @cache
        def read(cell: str) -> str | None:
            day = self._day(meaning, cell)
            if day and cell == example:
                self._findings.warn(
                    "dates",
                    f"{self._layout.sheet}: the times of {self._layout.heading(meaning)} have an offset from UTC, and "
                    f"were converted to this computer's local time, so {cell} is {date_text(day)}.",
                )
            if isinstance(day, datetime) and means_days and day.time() == time():
                day = day.date()
            return date_text(day) if day else None

        if meaning == "starts_at":
            return lambda cell: [read(end) for end in first_and_last(cell)]
        return read

    def _day(self, meaning: str, cell: str) -> date | None:
        is_unknown = cell in _NOT_YET or not normalise(cell)
        if cell in NOTHING or (is_unknown and meaning in ("due_at", "release_at", "arrives_at")):
            return None
        if cell in _AT_ONCE:
            return self._dates.today
        try:
            return self._dates.read(cell)
        except UnsettledDateError as error:
            reason = "the file has dates in both orders" if self._dates.is_mixed else "no other date shows which"
            problem = f"{str(error).removesuffix('.')}, and {reason}. Say whether the day or the month is first:"
            remedies = [Remedy(f"Dates have the {ORDERS[order]}", "--dates", order) for order in ("dmy", "mdy")]
            self._ask_once("dates", meaning, cell, problem, remedies)
            return self._dates.today

    def _ask_once(self, topic: str, meaning: str, cell: str, problem: str, remedies: list[Remedy]) -> None:
        if topic not in self._asked:
            self._asked.add(topic)
            at = self._layout.columns[meaning]
            row = next((row for row in self._rows if cell in row.cell(at)), self._layout.header)
            place = f"{self._layout.sheet.place(row)}: {self._layout.heading(meaning)}"
            self._findings.report(ask(f"{place} {cell!r} {problem}", remedies))

    def _cells(self, *meanings: str) -> set[str]:
        places = [self._layout.columns[meaning] for meaning in meanings]
        return {row.cell(at) for row in self._rows for at in places} - {""}

    def _of_kind(self, *kinds: Kind) -> list[str]:
        return [meaning for meaning in self._layout.columns if COLUMNS[meaning].kind in kinds]

    def _unused_cells(self) -> Iterator[str]:
        used = set(self._layout.columns.values())
        return (cell for row in self._rows[:EVIDENCE_ROWS] for at, cell in enumerate(row.cells) if at not in used)

    def _settle_numbers(self) -> Numbers:
        """By the numbers that are used, else as the planner says, else by the prices and the like beside them."""
        separator = self._layout.sheet.separator
        numbers = Numbers(self._cells(*self._of_kind(*NUMBERS)), separator)
        if not numbers.mark and (answer := self._layout.answers.ask("decimal")):
            numbers.mark = DECIMAL_MARKS[answer]
        amounts = (cell for cell in self._unused_cells() if re.fullmatch(r"[\d.,]+[.,]\d\d", cell))
        numbers.mark = numbers.mark or Numbers(amounts, separator).mark or self._mark_of_counts()
        return numbers

    def _mark_of_counts(self) -> str | None:
        """Where some quantities have no decimals, 2,000 has none either."""
        cells: set[str] = set()
        for meaning in self._of_kind(*COUNTS):
            unit = heading(self._layout.heading(meaning)).unit
            if not unit or unit.size == 1:
                cells |= {cell for cell in self._cells(meaning) if not isinstance(cell, Number)}
        marks = {found[1] for cell in cells if (found := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell))}
        quantities = self._cells(*(meaning for meaning in self._of_kind(*COUNTS) if meaning.endswith("_qty")))
        if len(marks) == 1 and any(re.fullmatch(r"[1-9]\d{0,2}", cell) for cell in quantities):
            return "." if marks == {","} else ","
        return None

    def _settle_dates(self, today: date) -> Dates:
        """The file's own dates outrank an answer, which may have been given for another file."""
        meanings = self._of_kind(Kind.DATE)
        cells = self._cells(*meanings)
        others = (cell for cell in self._unused_cells() if re.match(r"\d\d?([-./])\d\d?\1\d\d", cell)) if cells else ()
        dates = Dates([*(end for cell in cells for end in first_and_last(cell)), *others], today)
        if cells and not dates.order and not dates.is_mixed:
            named = (order_named(self._layout.heading(meaning)) for meaning in meanings)
            dates.order = self._layout.answers.ask("dates") or next(filter(None, named), None)
        held = [cell for cell in cells if isinstance(cell, Date)]
        if dates.order and held and len(held) < len(cells) and all(cell[8:10] <= "12" for cell in held):
            self._findings.warn(
                "dates",
                f"{self._layout.sheet}: some dates are text and others, such as {min(held)}, are Excel's. Check that "
                "Excel has not swapped the day and the month in those.",
            )
        return dates
