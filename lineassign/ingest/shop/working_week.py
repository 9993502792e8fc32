"""Work out the shifts that a row describes: by their hours, or by their number and length."""

import re

from lineassign.domain.wording import listed
from lineassign.ingest.cells.units import heading
from lineassign.ingest.cells.values import CellError, Numbers
from lineassign.ingest.cells.week import (
    DAY,
    EVERY_DAY,
    WORKING_DAYS,
    Stretch,
    Weekdays,
    clock_text,
    is_off,
    starts_and_ends,
    time_of_day,
)
from lineassign.ingest.cells.words import Words
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import Measure
from lineassign.ingest.tables.records import Record, Source

WEEK_COLUMNS = ("weekday", "starts", "ends", "shifts", "hours_per_shift", "hours_per_day")
USUAL_START = 6 * 60  # minutes of the day
USUAL_SHIFT_HOURS = 8

_COUNT = re.compile(
    r"([0-4])(?:\.0)?(?:[ -]?(?:shifts?|schicht\w*|turn[oi]s?|équipes?))?"
    r"(?: ?[x\u00d7*] ?(\d{1,2}(?:[.,]\d+)?) ?h?)?"
)
_ONE_DAY = Words("one day")


class WeekReader:
    def __init__(self, context: Context, source: Source) -> None:
        self._context, self._source, self._layout = context, source, source.layout
        self._assumed: list[str] = []
        cells = {column: [each.values.get(column) or "" for each in source.records] for column in ("weekday", "shifts")}
        self._weekdays = Weekdays([*cells["weekday"], *cells["shifts"]])
        # Under "Days", a 5 is Monday to Friday. Under "Day" it is Friday.
        is_plural = self._layout.heading("weekday") not in _ONE_DAY
        self._counts_days = is_plural and not any(cell in ("1", "2", "3") for cell in cells["weekday"])

    def gives_hours(self, record: Record) -> bool:
        return any(record.values.get(column) for column in ("ends", "shifts", "hours_per_shift", "hours_per_day"))

    def gives_times(self, record: Record) -> bool:
        shifts = record.values.get("shifts")
        return bool(record.values.get("starts") or (shifts and not _COUNT.fullmatch(shifts.lower())))

    def days(self, record: Record) -> tuple[int, ...]:
        """Those of the row's own column of days."""
        if not (cell := record.values.get("weekday")):
            return ()
        if self._counts_days and cell in ("4", "5", "6", "7"):
            return EVERY_DAY[: int(cell)]
        return self._source.cell(record, "weekday", self._weekdays.read)

    def read(self, record: Record) -> list[Stretch]:
        """Each stretch has its days. A CellError's message begins with the column and the value."""
        stretches = self._stretches(record)
        days = self.days(record)
        if not days and not all(stretch.days for stretch in stretches):
            if self._layout.is_own("weekday"):
                raise CellError("weekday is empty. Give a day, or days such as Mon-Fri.")
            self._assumed.append("the lines work Monday to Friday")
        stretches = [stretch._replace(days=stretch.days or days or WORKING_DAYS) for stretch in stretches]
        return self._less_breaks(record, stretches) if record.values.get("breaks") else stretches

    def _stretches(self, record: Record) -> list[Stretch]:
        values = record.values
        starts, ends, shifts = (values.get(column) for column in ("starts", "ends", "shifts"))
        if "works" in values and not values["works"]:
            return []
        if any(cell and cell != "0" and is_off(cell) for cell in (starts, ends)) or not (
            starts or self.gives_hours(record)
        ):
            return []
        for column in (column for column in ("starts", "ends") if values.get(column)):
            self._source.cell(record, column, time_of_day)
        if starts and ends:
            return [Stretch((), *starts_and_ends(starts, ends))]
        count = _COUNT.fullmatch(shifts.lower()) if shifts else None
        if shifts and not count:
            return self._source.cell(record, "shifts", self._weekdays.stretches)
        if ends or not self.gives_hours(record):
            raise CellError("the shift needs both a start and an end. Fill them in.")
        minutes = round(60 * self._hours_a_day(record, count))
        if not 0 <= minutes <= DAY:
            raise CellError(f"{minutes / 60:g} hours do not fit in a day. Correct the shifts or their length.")
        if not starts and minutes:
            self._assumed.append(f"work starts at {clock_text(USUAL_START)}")
        first = time_of_day(starts) % DAY if starts else USUAL_START
        return [Stretch((), first, (first + minutes) % DAY)] if minutes else []

    def _hours_a_day(self, record: Record, count: re.Match[str] | None) -> float:
        values = record.values
        if values.get("hours_per_day") is not None:
            return float(values["hours_per_day"])
        length = float(count[2].replace(",", ".")) if count and count[2] else values.get("hours_per_shift")
        if length is None:
            self._assumed.append(f"a shift lasts {USUAL_SHIFT_HOURS} hours")
        return (int(count[1]) if count else 1) * (length or USUAL_SHIFT_HOURS)

    def _less_breaks(self, record: Record, stretches: list[Stretch]) -> list[Stretch]:
        """A break with times splits its shift. One with only a length is taken in the middle."""
        cell = record.values["breaks"]
        if not re.search(r"\d.*[-–].*\d", cell):
            unit = heading(self._layout.heading("breaks")).unit
            measure = Measure("changeover_time", Numbers([cell], None), unit or heading("min").unit)
            minutes = round((self._source.cell(record, "breaks", measure.read) or 0) / 60)
            return [
                part
                for each in stretches
                for part in _without(each, each.starts + (each.minutes - minutes) // 2, minutes)
            ]
        for pause in self._source.cell(record, "breaks", self._weekdays.stretches):
            stretches = [part for each in stretches for part in _without(each, pause.starts, pause.minutes)]
        return stretches

    def warn_of_assumptions(self) -> None:
        """Once, after all the rows are read."""
        if self._assumed:
            text = f"it does not say everything about the working week, so it was assumed that {listed(self._assumed)}."
            self._context.warn("shifts", self._source, f"{text} A sheet with Days, Start and End can say otherwise.")


def _without(stretch: Stretch, starts: int, minutes: int) -> list[Stretch]:
    """The stretch less a break. What is left after midnight is on the next days."""
    before = (starts - stretch.starts) % DAY
    if minutes <= 0 or before + minutes > stretch.minutes:
        return [stretch]
    resumes = stretch.starts + before + minutes
    days = tuple(day % 7 + 1 for day in stretch.days) if resumes >= DAY else stretch.days
    first = [stretch._replace(ends=starts % DAY)] if before else []
    return first + ([Stretch(days, resumes % DAY, stretch.ends)] if before + minutes < stretch.minutes else [])
