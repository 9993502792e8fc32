"""Read dates in any usual form. Whether the day or the month comes first is settled by the file, and never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone

from lineassign.ingest.cells.headers import words_of
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.week import Weekdays, month_named, time_of_day
from lineassign.ingest.cells.words import Words

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
NEAR_DAYS = 3 * 365  # a date in a plan is no further from today

_FILLERS = Words("date filler")
_TIME = re.compile(
    r"(?P<mark>[\s,@]+(?:at |um )?|(?<=\d)t)"
    r"(?P<time>\d{1,2}[:h]\d\d(?P<seconds>:\d\d(?:\.\d+)?)?(?: ?[ap]\.?m\.?| uhr)?|\d{1,2} ?[ap]m)"
    r"(?P<utc> ?(?:z|utc|gmt))?(?: ?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?$"
)
_NUMERIC = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{1,2}) ?([-./]) ?(\d{1,2})(?: ?\2 ?(\d{4}|\d\d))?\.?")
_WEEK = re.compile(
    r"(?:(?P<year>\d{4})[-/ ]*)?(?:w|wk|ww|week|cw|kw|s|sem|semaine|semana|woche)\.?[- ]*(?P<week>\d{1,2})"
    r"(?:(?(year)[-.]?0?|[-.])(?P<weekday>[1-7])|[-/., ']+(?P<later_year>\d{4}|\d\d))?"
)
_PLACEHOLDER = re.compile(r"[0./: -]+|.*\b(0001|1753|1899|1900|9999|2999|4712)\b.*|99991231")  # ERP systems' "no date"
_FIRST_SERIAL, _LAST_SERIAL = 36_526, 73_050  # the years 2000 to 2099, as Excel counts days
_NO_DATE = "is not a date. Give it as in 2027-01-31, or 2027-01-31 14:00."


class UnsettledDateError(CellError):
    """A date such as 03/04/2027, which nothing in its file shows to be in March or April."""


class Dates:
    """Reads the dates of one file. `order` is the key of ORDERS that its dates show, if they show one."""

    def __init__(self, cells: Iterable[str], today: date) -> None:
        self.today = today
        parts = {found.groups() for cell in cells if (found := _NUMERIC.fullmatch(_without_time(cell)[0]))}
        triples = [(int(first), int(second), third) for first, mark, second, third in parts if third or mark == "/"]
        self.order = self._order_shown(triples)
        self.is_mixed = any(first > 12 for first, _, _ in triples) and any(second > 12 for _, second, _ in triples)

    def read(self, cell: str) -> date | None:
        """A datetime where it has a time of day. A calendar week with no day stands for its Friday."""
        text, clock = _without_time(cell)
        if _PLACEHOLDER.fullmatch(text):
            return None
        try:
            day = self._day(text)
        except (OverflowError, ValueError) as error:
            raise error if isinstance(error, CellError) else CellError(_NO_DATE) from None
        if not 1990 <= day.year < 2100:
            raise CellError(_NO_DATE)
        return _local_time(day, clock) if clock else day

    def is_date(self, cell: str) -> bool:
        try:
            self.read(cell)
        except CellError as error:
            return isinstance(error, UnsettledDateError)
        return True

    def _day(self, text: str) -> date:
        if re.fullmatch(r"\d{5}([.,]\d+)?", text) and _FIRST_SERIAL <= int(text[:5]) <= _LAST_SERIAL:
            minutes = round(float(text.replace(",", ".")) * 24 * 60)
            moment = datetime(1899, 12, 30) + timedelta(minutes=minutes)
            return moment if minutes % (24 * 60) else moment.date()
        if re.fullmatch(r"20\d{6}", text):
            return date.fromisoformat(text)
        if week := _WEEK.fullmatch(text):
            number, weekday = int(week["week"]), int(week["weekday"] or 5)
            return self._nearest(
                week["year"] or week["later_year"], lambda year: date.fromisocalendar(year, number, weekday)
            )
        if found := _NUMERIC.fullmatch(text):
            return self._numeric(int(found[1]), int(found[3]), found[4], found[2])
        return self._spelled(text)

    def _numeric(self, first: int, second: int, third: str | None, mark: str) -> date:
        if order := self.order or ("dmy" if mark == "." else None):  # no country puts the month first with points
            return self._in_order(order, first, second, third)
        readings = self._readings(first, second, third)
        if len(days := sorted({readings[order] for order in ("dmy", "mdy") if order in readings})) == 2:
            raise UnsettledDateError(f"could be {days[0].day} {days[0]:%B} or {days[1].day} {days[1]:%B}.")
        if not days:
            raise CellError(_NO_DATE)
        return days[0]

    def _spelled(self, text: str) -> date:
        """With a month's name, or with the year first. A weekday's name may stand before or after it."""
        words = [word for word in words_of(re.sub(r"[.,'/]", " ", text)) if word not in _FILLERS]
        names = [word for word in words if not word.isdecimal()]
        is_outside = names and names[0] in (words[0], words[-1])
        if is_outside and (len(names) > 1 or not month_named(names[0])) and Weekdays(names[:1]).names_days(names[0]):
            del names[0]
        numbers = [word for word in words if word.isdecimal()]
        if not names and len(numbers) == 3 and len(numbers[0]) == 4:
            return date(*map(int, numbers))
        if not names and len(numbers) == 2 and "月" in text and "年" not in text:
            return self.on(None, int(numbers[0]), int(numbers[1]))
        if len(names) == 1 and (month := month_named(names[0])) and len(numbers) in (1, 2):
            day, *year = numbers[::-1] if len(numbers[0]) == 4 else numbers
            return self.on(year[0] if year else None, month, int(day))
        raise CellError(_NO_DATE)

    def _in_order(self, order: str, first: int, second: int, third: str | None) -> date:
        if order == "ymd" and third:
            return self.on(f"{first:02}", second, int(third))
        return self.on(third, second, first) if order == "dmy" else self.on(third, first, second)

    def _readings(self, first: int, second: int, third: str | None) -> dict[str, date]:
        readings = {}
        for order in ORDERS:
            with suppress(ValueError):
                readings[order] = self._in_order(order, first, second, third)
        return readings

    def _order_shown(self, triples: list[tuple[int, int, str | None]]) -> str | None:
        """The one order in which all the dates exist. The year is first only if nothing else puts them near today."""
        readings = [each for triple in triples if (each := self._readings(*triple))]
        possible = [order for order in ORDERS if all(order in each for each in readings)]
        near = [order for order in possible if all(self.is_near(each[order]) for each in readings)]
        if near == ["ymd"]:
            return "ymd"
        usual = [order for order in possible if order != "ymd"]
        return usual[0] if len(usual) == 1 else None

    def is_near(self, day: date) -> bool:
        return abs(day.toordinal() - self.today.toordinal()) <= NEAR_DAYS

    def on(self, year: str | None, month: int, day: int) -> date:
        """The year may have two digits, or be missing."""
        return self._nearest(year, lambda number: date(number, month, day))

    def _nearest(self, year: str | None, day_in: Callable[[int], date]) -> date:
        """With no year given, it is the one that brings the day nearest to today."""
        if year:
            return day_in(int(year) + 2000 * (len(year) == 2))
        days = []
        for number in range(self.today.year - 1, self.today.year + 2):
            with suppress(ValueError):
                days.append(day_in(number))
        return min(days, key=lambda day: abs(day - self.today))


def is_week(cell: str) -> bool:
    found = _WEEK.fullmatch(cell.lower())
    return bool(found and not found["weekday"])


def order_named(header: str) -> str | None:
    """The order that a header such as "Due (dd/mm/yyyy)" states."""
    found = re.search(r"\b(?:(dd?|tt|jj)[-./]mm?|mm?[-./]dd?)[-./](?:yy|jj|aa)", header.lower())
    return ("dmy" if found[1] else "mdy") if found else None


def first_and_last(cell: str) -> list[str]:
    """The two ends of a cell such as "24/12/2026 - 02/01/2027", or else the cell alone."""
    ends = re.split(r"\s+(?:-|to|until|bis|au|al)\s+|\s*(?:–|\.\.)\s*", cell)
    return ends if len(ends) == 2 and all(ends) else [cell]


def date_text(day: date) -> str:
    """As the tables hold it."""
    return f"{day:%Y-%m-%d %H:%M}" if isinstance(day, datetime) else day.isoformat()


def at_time(day: str, clock: str) -> str:
    """A day as the tables hold it, at the time of day that a cell gives."""
    return date_text(datetime.fromisoformat(day[:10]) + timedelta(minutes=time_of_day(clock)))


def _without_time(cell: str) -> tuple[str, re.Match[str] | None]:
    text = unicodedata.normalize("NFKC", cell[:80]).lower()
    found = _TIME.search(text)
    return (text[: found.start()] if found else text), found


def has_offset(cell: str) -> bool:
    """Whether its time says how far it is from UTC, as with Z or +08:00."""
    clock = _without_time(cell)[1]
    return bool(clock and (clock["utc"] or clock["sign"]))


def _local_time(day: date, clock: re.Match[str]) -> datetime:
    """A time with an offset becomes that of this computer's time zone."""
    moment = datetime(day.year, day.month, day.day) + timedelta(minutes=time_of_day(clock["time"]))
    if not (clock["utc"] or clock["sign"]):
        return moment
    if clock["sign"] == "-" and not (clock["utc"] or clock["seconds"] or clock["mark"] == "t"):
        raise CellError("could be two times, or one with its offset from UTC. Give one local time, such as 14:00.")
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    return (
        moment.replace(tzinfo=timezone(-offset if clock["sign"] == "-" else offset)).astimezone().replace(tzinfo=None)
    )
