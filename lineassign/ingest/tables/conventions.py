"""Settle how a sheet writes its numbers, units and dates, and ask where it does not show."""

import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, time

from lineassign.domain.errors import Remedy
from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.cells.dates import (
    ORDERS,
    Dates,
    UnsettledDateError,
    date_text,
    first_and_last,
    has_offset,
    order_named,
)
from lineassign.ingest.cells.headers import normalise, without_brackets
from lineassign.ingest.cells.units import Dimension, Unit, heading, unit_named
from lineassign.ingest.cells.values import CellError, Numbers, UnsettledNumberError
from lineassign.ingest.cells.words import Words
from lineassign.ingest.findings import Findings
from lineassign.ingest.matching.names import is_name
from lineassign.ingest.sheets.sheet import Date, Number, Row
from lineassign.ingest.tables.columns import COLUMNS, COUNTS, NUMBERS, Kind
from lineassign.ingest.tables.measures import NOTHING, TAPE_WIDTHS, USUAL, Measure, accepts
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.request import DECIMAL_MARKS

EVIDENCE_ROWS = 2_000  # of the columns that are not used
_AT_ONCE, _NOT_YET = Words("at once"), Words("not yet known")
_TITLE_UNIT = re.compile(r"\b(?:in|en) (thousands|1000s?|000s|k|tsd|tausend|panels|nutzen)\b", re.IGNORECASE)
_UNITS_OF = {Kind.BOARDS: "boards panels thousands", Kind.SHARE: "%", Kind.PRIORITY: "weight rank"}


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
        measure.unit = self._unit(measure)

        def read(cell: str) -> float | None:
            try:
                return measure.read(cell)
            except UnsettledNumberError as error:
                remedies = [Remedy(f"The decimal mark is a {name}", "--decimal", name) for name in DECIMAL_MARKS]
                advice = Message(
                    "{} Or say which mark is the decimal one: `--decimal point` or `--decimal comma`.", error
                )
                self._ask_once("decimal", meaning, cell, advice, remedies)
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
        if cell in NOTHING or (is_unknown and meaning in ("due_at", "release_at")):
            return None
        if cell in _AT_ONCE:
            return self._dates.today
        try:
            return self._dates.read(cell)
        except UnsettledDateError as error:
            reason = "the file has dates in both orders" if self._dates.is_mixed else "no other date shows which"
            problem = f"{str(error).removesuffix('.')}, and {reason}. "
            advice = problem + Message("Give `--dates dmy` for the day first, or `--dates mdy`.")
            remedies = [Remedy(f"Dates have the {ORDERS[order]}", "--dates", order) for order in ("dmy", "mdy")]
            self._ask_once("dates", meaning, cell, advice, remedies)
            return self._dates.today

    def _ask_once(self, topic: str, meaning: str, cell: str, advice: str, remedies: list[Remedy]) -> None:
        if topic not in self._asked:
            self._asked.add(topic)
            row = next(
                (row for row in self._rows if cell in row.cell(self._layout.columns[meaning])), self._layout.header
            )
            place = self._layout.sheet.place(row)
            self._findings.fault(f"{place}: {self._layout.heading(meaning)} {cell!r} " + advice, *remedies)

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
        if len(marks) == 1 and self._has_plain_quantity():
            return "." if marks == {","} else ","
        return None

    def _has_plain_quantity(self) -> bool:
        quantities = [meaning for meaning in self._of_kind(*COUNTS) if meaning.endswith("_qty")]
        return any(re.fullmatch(r"[1-9]\d{0,2}", cell) for cell in self._cells(*quantities))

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

    def _unit(self, measure: Measure) -> Unit | None:
        """The unit of a column's bare numbers."""
        layout, meaning = self._layout, measure.meaning
        header = layout.heading(meaning)
        answer = layout.answers.ask("unit", header)
        below = self._unit_row.cell(layout.columns[meaning]) if self._unit_row else ""
        unit = unit_named(answer) if answer else self._stated_unit(meaning) or unit_named(below)
        if unit and not accepts(meaning, unit):
            self._question(meaning, Message("is in a unit that does not fit `{}`", meaning))
            return None
        if meaning == "completed_share" and not answer:  # a workbook holds 75 % as 0.75
            is_fraction = max(measure.bare_values(self._cells(meaning)), default=0) <= 1
            return Unit(Dimension.SHARE) if is_fraction else unit_named("%")
        if answer or layout.is_own(meaning):
            return unit
        if not heading(header).in_brackets and (remark := self._unknown_remark(meaning)):
            self._question(meaning, f"has the word {remark!r}, which may be a unit that lineassign does not know")
            return None
        unit = unit or self._bare_unit(measure)
        self._doubt_extremes(measure, unit)
        return unit

    def _stated_unit(self, meaning: str) -> Unit | None:
        """A word such as "card" or "lot" that is part of the column's name is no unit."""
        header = self._layout.heading(meaning)
        _, unit, in_brackets, _ = heading(header)
        if meaning == "panel_qty" and not (unit and unit.dimension == Dimension.PANELS):
            return Unit(Dimension.PANELS)
        if unit is None or in_brackets:
            return unit
        is_called = is_name(self._layout.form, without_brackets(header)[0]) or self._layout.answers.peek(
            "column", header
        )
        return (
            None
            if unit in (Unit(Dimension.PIECES), Unit(Dimension.SLOTS)) or (is_called and not accepts(meaning, unit))
            else unit
        )

    def _unknown_remark(self, meaning: str) -> str:
        """One unknown word in brackets, or a unit in a title. More words are taken for a comment."""
        layout, header = self._layout, self._layout.heading(meaning)
        remark = [] if is_name(layout.form, header) else heading(header).remark
        if len(remark) > 1:
            self._findings.warn(
                "units", f"{layout.sheet}: the words in brackets in {header!r} were taken for a comment, not a unit."
            )
        titles = [" ".join(row.cells) for row in layout.sheet.rows[:10] if row.number < layout.header.number]
        stated = _TITLE_UNIT.search(" ".join(titles))
        if stated and COLUMNS[meaning].kind == Kind.BOARDS and not heading(header).unit:
            return stated[0]
        return remark[0] if len(remark) == 1 else ""

    def _bare_unit(self, measure: Measure) -> Unit | None:
        """Numbers with no unit are in the stored one, unless they would be most unusual in it."""
        meaning, kind = measure.meaning, COLUMNS[measure.meaning].kind
        if kind == Kind.SHARE:
            return unit_named("%")
        usual = USUAL.get(meaning)
        if not usual or not (values := measure.bare_values(self._cells(meaning))):
            return None
        header = self._layout.heading(meaning)
        if kind == Kind.SLOTS and set(values) <= set(TAPE_WIDTHS) and values[-1] >= 8 and "slot" not in header.lower():
            self._findings.note("units", f"{self._layout.sheet}: {header} was taken for the tape's width in mm.")
            return unit_named("mm")
        middle = values[len(values) // 2]
        is_unusual = values[-1] < usual.least or middle > usual.most
        if is_unusual and normalise(header) == normalise(meaning) and meaning in self._layout.form.stored:
            taken = f"{self._layout.sheet}: {header} has no unit, so it was read as {_as_stored(values[-1], meaning)}. "
            advice = Message("If that is wrong, give the unit, as in `--unit {}={}`.", header, usual.units.split()[0])
            self._findings.warn("units", taken + advice)
        elif is_unusual:
            self._question(
                meaning, f"{values[-1]:g} has no unit, and {_as_stored(values[-1], meaning)} would be unusual"
            )
        elif kind == Kind.SECONDS:
            self._findings.note("units", f"{self._layout.sheet}: {header} has no unit, and was taken to be in seconds.")
        return None

    def _doubt_extremes(self, measure: Measure, unit: Unit | None) -> None:
        """Such as a cycle time that was typed as 0:25, and that Excel took for 25 minutes."""
        meaning, usual = measure.meaning, USUAL.get(measure.meaning)
        if not usual or COLUMNS[meaning].kind != Kind.SECONDS or meaning in self._asked:
            return
        trial = Measure(meaning, self._numbers, unit)
        for cell in sorted(self._cells(meaning)):
            try:
                value = trial.read(cell)
            except CellError:
                continue
            if value and value > usual.most:
                header = self._layout.heading(meaning)
                text = f"{self._layout.sheet}: {header} has a time of {value:,.0f} s, which is very long. Check it."
                self._findings.warn("units", text)
                return

    def _question(self, meaning: str, problem: str) -> None:
        layout, header = self._layout, self._layout.heading(meaning)
        self._asked.add(meaning)
        units = (USUAL[meaning].units if meaning in USUAL else _UNITS_OF.get(COLUMNS[meaning].kind, "pieces")).split()
        advice = Message(". Say which unit it is in, as in `--unit {}={}`, or put it in the header.", header, units[0])
        advice += f" The usual ones are {listed(units)}."
        self._findings.fault(
            f"{layout.sheet.place(layout.header)}: {header} " + problem + advice,
            *(Remedy(f"{header} is in {unit}", "--unit", f"{header}={unit}") for unit in units),
        )


def _as_stored(value: float, meaning: str) -> str:
    unit = {Kind.SECONDS: "s", Kind.HOURS: "h", Kind.RATE: "CPH", Kind.SLOTS: "slots"}[COLUMNS[meaning].kind]
    return f"{value:g} {unit}"
