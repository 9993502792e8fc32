"""Import the working week, from a sheet of shifts or from columns beside the lines."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lineassign.domain.message import Message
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
    days_text,
    is_off,
    starts_and_ends,
    time_of_day,
)
from lineassign.ingest.cells.words import Words
from lineassign.ingest.grouping import grouped
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import Measure
from lineassign.ingest.tables.records import Record, Source

FEWEST_HOURS = 15  # a week; a list with fewer may be one of breaks

Weeks = dict[str | None, list[Stretch]]  # by the line_id of their rows
WEEK_COLUMNS = ("weekday", "starts", "ends", "shifts", "hours_per_shift", "hours_per_day")
USUAL_START = 6 * 60  # minutes of the day
USUAL_SHIFT_HOURS = 8

_COUNT = re.compile(
    r"([0-4])(?:\.0)?(?:[ -]?(?:shifts?|schicht\w*|turn[oi]s?|équipes?))?"
    r"(?: ?[x\u00d7*] ?(\d{1,2}(?:[.,]\d+)?) ?h?)?"
)
_ONE_DAY = Words("one day")


def import_shifts(context: Context) -> None:
    """A sheet of shifts replaces those of each line and day that it names. A line's own row gives its whole week."""
    sources, before = context.sources["shift"], _stored_weeks(context)
    records = [shift for source in sources for shift in _shifts_of(context, source)]
    days = {(record.values["line_id"], record.values["weekday"]) for record in records}
    if sources:
        shifts = [record for record in records if not record.removes]
        context.writers["shift"].write_in_place_of(
            shifts, lambda row: context.request.replace or (row["line_id"], row["weekday"]) in days
        )
    for source in (source for source in context.sources["line"] if source.has(*WEEK_COLUMNS)):
        _import_beside_lines(context, source, {line for line, _ in days})
    if not all(source.layout.is_export for source in [*sources, *context.sources["line"]]):
        _tell_weeks(context, before, days)


def _shifts_of(context: Context, source: Source) -> Iterator[Record]:
    reader, known = WeekReader(context, source), context.names("line_id")
    for record in source.records:
        with context.reading(record):
            stretches = reader.read(record)
            for line in lines_in(context, record, known):
                yield from _rows(record, line, stretches)
                off = set(reader.days(record)) - _days(stretches)
                yield from (record.but(line_id=line, weekday=day)._replace(removes=True) for day in off)
    reader.warn_of_assumptions()


def _rows(record: Record, line: str | None, stretches: list[Stretch]) -> list[Record]:
    return [
        record.but(line_id=line, weekday=day, starts=clock_text(starts), ends=clock_text(ends))
        for days, starts, ends in stretches
        for day in days
    ]


def _import_beside_lines(context: Context, source: Source, in_own_sheet: set[str | None]) -> None:
    """Mere numbers of shifts never replace stored shifts that have as many hours, as those say more."""
    reader, weeks = WeekReader(context, source), _stored_weeks(context)
    rows: list[Record] = []
    for record in source.records:
        line = record.values["line_id"]
        if not line or not any(map(record.values.get, WEEK_COLUMNS)):
            continue
        if in_own_sheet & {line, None}:
            context.note("shifts", source, "its shifts are not used, as a sheet of shifts gives them.")
        elif not reader.gives_hours(record):
            context.warn("shifts", source, f"the days of {line} are not used, as no hours go with them.")
        else:
            with context.reading(record):
                stretches = reader.read(record)
                if reader.gives_times(record) or _hours(stretches) != _hours(weeks.get(line) or weeks.get(None, [])):
                    rows += _rows(record, line, stretches)
    reader.warn_of_assumptions()
    if lines := {row.values["line_id"] for row in rows}:
        context.writers["shift"].write_in_place_of(rows, lambda row: row["line_id"] in lines)


def _stored_weeks(context: Context) -> Weeks:
    weeks = defaultdict(list)
    for row in context.stored("shift").values():
        with suppress(CellError):  # `check` reports what is no time
            starts, ends = (time_of_day(str(row[column])) for column in ("starts", "ends"))
            weeks[row["line_id"]].append(Stretch((row["weekday"],), starts, ends))
    return dict(weeks)


def _hours(stretches: Iterable[Stretch]) -> float:
    return sum(stretch.minutes * len(stretch.days) for stretch in stretches) / 60


def _days(stretches: Iterable[Stretch]) -> set[int]:
    return {day for stretch in stretches for day in stretch.days}


def _tell_weeks(context: Context, before: Weeks, given: set[tuple[str | None, int]]) -> None:
    """Say what came of it, so that a misreading shows."""
    for line, week in _stored_weeks(context).items():
        if week == before.get(line):
            continue
        who = line or "Each line without shifts of its own"
        context.findings.tell(
            "shifts",
            f"{who} works {_hours(week):.4g} h a week: {_week_text(week)}.",
            is_warning=_hours(week) < FEWEST_HOURS,
        )
        if not (named := {day for its, day in given if its == line}):
            continue
        if line not in before and (lost := _days(before.get(None, [])) - named):
            text = f"{line} now has shifts of its own, and no longer works the common ones on {days_text(lost)}."
            context.findings.warn("shifts", text)
        elif staying := _days(week) - named:
            text = f"{who} keeps its shifts on {days_text(staying)}, which the list leaves out. "
            context.findings.warn("shifts", text + Message("`--replace` removes them."))


def _week_text(week: list[Stretch]) -> str:
    on_day = grouped(sorted(week, key=lambda each: (str(each.days), each.starts)), lambda each: each.days[0])
    alike = grouped(
        on_day, lambda day: ", ".join(f"{clock_text(starts)}-{clock_text(ends)}" for _, starts, ends in on_day[day])
    )
    return "; ".join(f"{days_text(days)} {hours}" for hours, days in alike.items())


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
