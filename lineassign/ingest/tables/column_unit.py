"""Settle the unit of a column's bare numbers, and ask where neither its header nor its size shows it."""

import math
import re

from lineassign.domain.errors import Remedy
from lineassign.domain.message import Message
from lineassign.ingest.cells.headers import normalise, without_brackets
from lineassign.ingest.cells.units import Dimension, Unit, heading, unit_named
from lineassign.ingest.findings import Findings
from lineassign.ingest.matching.names import is_name
from lineassign.ingest.questions import ask
from lineassign.ingest.tables.columns import COLUMNS, Kind
from lineassign.ingest.tables.measures import TAPE_WIDTHS, USUAL, Measure, accepts
from lineassign.ingest.tables.recognising import Recognised

_TITLE_UNIT = re.compile(r"\b(?:in|en) (thousands|1000s?|000s|k|tsd|tausend|panels|nutzen)\b", re.IGNORECASE)
_STORED_UNITS = {Kind.SECONDS: "s", Kind.HOURS: "h", Kind.RATE: "CPH", Kind.SLOTS: "slots"}


class ColumnUnit:
    def __init__(self, layout: Recognised, measure: Measure, cells: set[str], findings: Findings) -> None:
        self._layout, self._measure, self._cells, self._findings = layout, measure, cells, findings
        self._meaning, self._header = measure.meaning, layout.heading(measure.meaning)
        self._kind, self._usual = COLUMNS[measure.meaning].kind, USUAL[measure.meaning]
        self._name = f"{layout.sheet}: {self._header}"

    def settle(self, below: str) -> None:
        """Give the measure its unit. `below` is the column's cell in a row of units under the header."""
        measure, answer = self._measure, self._layout.answers.ask("unit", self._header)
        unit = unit_named(answer) if answer else self._stated() or unit_named(below)
        if unit and not accepts(self._meaning, unit):
            self._ask(Message("is in a unit that does not fit `{}`", self._meaning))
        elif self._kind == Kind.SHARE:
            self._settle_fractions(is_answered=bool(answer))
        elif answer or self._layout.is_own(self._meaning):
            measure.unit = unit
        elif not heading(self._header).in_brackets and (remark := self._unknown_remark()):
            self._ask(f"has the word {remark!r}, which may be a unit that lineassign does not know")
        else:
            measure.unit = unit or self._by_size()
            self._doubt_extremes()

    def _settle_fractions(self, is_answered: bool) -> None:
        measure, limit = self._measure, self._usual.all_fractions
        if limit and not (self._layout.is_export or self._header == self._meaning):
            are_fractions = not is_answered and max(measure.bare_values(self._cells), default=0) <= limit
            measure.fraction = limit if are_fractions else 0
        if (most := max(measure.values(self._cells), default=0)) > self._usual.most and not self._layout.is_export:
            text = (
                f"{self._name} was read as up to {most * 100:.4g} %, which is much. If it is not, add % to its cells."
            )
            self._findings.warn("units", text)

    def _stated(self) -> Unit | None:
        """A word such as "card" or "lot" that is part of the column's name is no unit."""
        _, unit, in_brackets, _ = heading(self._header)
        if self._meaning == "panel_qty" and not (unit and unit.dimension == Dimension.PANELS):
            return Unit(Dimension.PANELS)
        if unit is None or in_brackets:
            return unit
        if unit in (Unit(Dimension.PIECES), Unit(Dimension.SLOTS)):
            return None
        is_usual = is_name(self._layout.form, without_brackets(self._header)[0])
        is_named = is_usual or self._layout.answers.peek("column", self._header)
        return None if is_named and not accepts(self._meaning, unit) else unit

    def _unknown_remark(self) -> str:
        """One unknown word in brackets, or a unit in a title. More words are taken for a comment."""
        layout, header = self._layout, self._header
        remark = [] if is_name(layout.form, header) else heading(header).remark
        if len(remark) > 1:
            self._findings.warn(
                "units", f"{self._name} has words in brackets that were taken for a comment, not a unit."
            )
        titles = [" ".join(row.cells) for row in layout.sheet.rows[:10] if row.number < layout.header.number]
        stated = _TITLE_UNIT.search(" ".join(titles))
        if stated and self._kind == Kind.BOARDS and not heading(header).unit:
            return stated[0]
        return remark[0] if len(remark) == 1 else ""

    def _by_size(self) -> Unit | None:
        """Numbers with no unit are in the stored one, unless they would be most unusual in it."""
        if self._usual.most == math.inf or not (values := self._measure.bare_values(self._cells)):
            return None
        are_tapes = self._kind == Kind.SLOTS and set(values) <= set(TAPE_WIDTHS) and values[-1] >= 8
        if are_tapes and "slot" not in self._header.lower():
            self._findings.note("units", f"{self._name} was taken for the tape's width in mm.")
            return unit_named("mm")
        is_unusual = values[-1] < self._usual.least or values[len(values) // 2] > self._usual.most
        is_our_name = normalise(self._header) == normalise(self._meaning) and self._meaning in self._layout.form.stored
        as_stored = f"{values[-1]:g} {_STORED_UNITS[self._kind]}"
        if is_unusual and is_our_name:
            likeliest = self._usual.units.split()[0]
            advice = Message("If that is wrong, give the unit, as in `--unit {}={}`.", self._header, likeliest)
            self._findings.warn("units", f"{self._name} has no unit, so it was read as {as_stored}. " + advice)
        elif is_unusual:
            self._ask(f"{values[-1]:g} has no unit, and {as_stored} would be unusual")
        elif self._kind == Kind.SECONDS:
            self._findings.note("units", f"{self._name} has no unit, and was taken to be in seconds.")
        return None

    def _doubt_extremes(self) -> None:
        """Such as a cycle time that was typed as 0:25, and that Excel took for 25 minutes."""
        longest = max(self._measure.values(self._cells), default=0) if self._kind == Kind.SECONDS else 0
        if longest > self._usual.most:
            self._findings.warn("units", f"{self._name} has a time of {longest:,.0f} s, which is very long. Check it.")

    def _ask(self, problem: str) -> None:
        header, place = self._header, self._layout.sheet.place(self._layout.header)
        remedies = (
            Remedy(f"{header} is in {unit}", "--unit", f"{header}={unit}") for unit in self._usual.units.split()
        )
        question = Message("{}: {} {}. Put its unit in the header, or give", place, header, problem)
        self._findings.report(ask(question, remedies))
