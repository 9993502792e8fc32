"""Read the names of days and months, times of day and whole working weeks. Times are minutes of the day."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from babel import Locale, UnknownLocaleError

from lineassign.domain.wording import listed
from lineassign.ingest.cells.headers import normalise, words_of
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.words import Words
from lineassign.ingest.sheets.sheet import Number
from lineassign.ingest.vocabulary import Entry, vocabulary

Names = frozenset[tuple[int, str]]  # each with its number, from 1 for January or Monday

_POLISH_DAYS = "pn wt śr cz pt sb nd"  # usual, though Babel lacks them
DAY = 24 * 60
WORKING_DAYS = (1, 2, 3, 4, 5)
EVERY_DAY = (*WORKING_DAYS, 6, 7)
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_SPANS = ((Words("weekdays"), WORKING_DAYS), (Words("every day"), EVERY_DAY), (Words("weekend"), (6, 7)))
_TO = r"\s*(?:[-–—~至]|\.\.+|\s(?:to|thru|through|till|until|bis|au|al|à|a|tot|t/m|do)\s)\s*"
_FILLERS, _OFF = Words("days filler"), Words("off")
_CLOCK = r"(\d{1,2})(?:[:.h]?(\d\d)(?::\d\d(?:\.\d+)?)?)?\s*(?:([ap])\.?m\b\.?|([ap])\b|uhr\b|hrs?\b|h\b)?"
_STRETCH = re.compile(rf"(?<![\d:])(?P<starts>{_CLOCK}){_TO}(?P<ends>{_CLOCK})(?![\d:])")
_WORKBOOK_TIME = re.compile(r"(\d+\.\d{4}) s")


class Language(NamedTuple):
    months: Names
    days: Names


@vocabulary("languages", required=("languages",))
def languages(entries: list[Entry]) -> list[Language]:
    return [_language(entry, code) for entry in entries for code in entry.words]


def _language(entry: Entry, code: str) -> Language:
    try:
        locale = Locale.parse(code.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        raise entry.error(f"there is no language {code!r}. Give a code such as cs, tr or hu.") from None
    forms = [(use, width) for use in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    months = [pair for use, width in forms for pair in locale.months[use][width].items()]
    days = [(day + 1, name) for use, width in forms for day, name in locale.days[use][width].items()]
    days += enumerate(_POLISH_DAYS.split(), 1) if locale.language == "pl" else ()
    return Language(_normalised(months), _normalised(days))


def _normalised(names: Iterable[tuple[int, str]]) -> Names:
    return frozenset((number, normalise(name)) for number, name in names if not name[0].isdigit())


@lru_cache(4096)
def number_in(names: Names, word: str) -> int | None:
    """The number of the only name that begins with the word, or that it is the plural of."""
    numbers = {number for number, name in names if name.startswith(word) or (len(name) > 4 and word == f"{name}s")}
    return numbers.pop() if len(numbers) == 1 else None


def month_named(word: str) -> int | None:
    """From its name or the first three or more letters of it."""
    word = normalise(word)
    months = (number_in(language.months, word) for language in languages() if len(word) >= 3)
    return next(filter(None, months), None)


class Stretch(NamedTuple):
    """`days` is empty where the text does not name them."""

    days: tuple[int, ...]
    starts: int
    ends: int

    @property
    def minutes(self) -> int:
        return (self.ends - self.starts) % DAY or DAY


class Weekdays:
    """Reads the days of one column, whose words together tell the language: "Do" is Thursday or Sunday."""

    def __init__(self, cells: Iterable[str]) -> None:
        words = {word for cell in cells for word in words_of(cell)}
        names = (language.days for language in languages())
        self._names = max(names, key=lambda days: sum(number_in(days, word) is not None for word in words))

    def read(self, cell: str) -> tuple[int, ...]:
        """Such as "Mon-Thu, Sat", "weekdays" or "1-5". 1 is Monday."""
        if days := self._days(cell):
            return days
        raise CellError("names no days. Give them as in Mon-Fri, or from 1 for Monday to 7 for Sunday.")

    def names_days(self, cell: str) -> bool:
        return bool(self._days(cell))

    def _days(self, text: str) -> tuple[int, ...]:
        if span := _span(text):
            return span
        days: list[int] = []
        for at, part in enumerate(re.split(_TO, re.sub(r"(?i)-feira", "", text).lower())):
            found = [self._day(word) for word in words_of(part) if word not in _FILLERS and word != "/"]
            if not found or 0 in found:
                return ()
            while at and days[-1] != found[0]:
                days.append(days[-1] % 7 + 1)
            days += found
        return tuple(dict.fromkeys(days))

    def _day(self, word: str) -> int:
        return int(word) if re.fullmatch("[1-7]", word) else number_in(self._names, word) or 0

    def stretches(self, cell: str) -> list[Stretch]:
        """Such as "Mon-Fri 6:00-14:00, 14:00-22:00; Sat 6am-12pm". "Off" has none."""
        text = unicodedata.normalize("NFKC", cell).lower()
        if is_off(text):
            return []
        if endless := re.fullmatch(r"24 ?(?:h|hrs|hours)?(?: ?[/x] ?([5-7]))?", text):
            return [Stretch(EVERY_DAY[: int(endless[1] or 0)], 0, 0)]
        found = list(_STRETCH.finditer(text))
        if not found:
            raise CellError("gives no hours. Write them as in Mon-Fri 06:00-14:00.")
        edges = [0, *(edge for each in found for edge in each.span()), len(text)]
        between = [self._days_among(text[first:last]) for first, last in zip(edges[::2], edges[1::2], strict=True)]
        if between[0] and between[-1]:
            raise CellError("has days with no hours. Write it as in Mon-Fri 06:00-14:00; Sat 06:00-12:00.")
        step = -1 if between[-1] else 1  # the days stand after their hours, or before them
        stretches: list[Stretch] = []
        for each, days in zip(found[::step], between[::step], strict=False):
            days = days or (stretches[-1].days if stretches else ())
            stretches.append(Stretch(days, *starts_and_ends(each["starts"], each["ends"])))
        return stretches[::step]

    def _days_among(self, text: str) -> tuple[int, ...]:
        """The days in the text between two stretches, which may also hold a shift's name."""
        text = re.sub(r"\d+ ?(shifts?|x)|(shift|schicht) ?\d", " ", text)
        words = [word for word in words_of(text) if _span(word) or number_in(self._names, word)]
        bare = re.sub(r"[^\W\d_]+", lambda word: word[0] if self._belongs(word[0]) else " ", text)
        if not words or (days := self._days(bare.strip(" ,;:()-"))):
            return days if words else ()
        raise CellError("has days that cannot be read. Write it as in Mon-Fri 06:00-14:00.")

    def _belongs(self, word: str) -> bool:
        return bool(_span(word) or number_in(self._names, normalise(word)) or re.fullmatch(_TO, f" {word} "))


def gives_hours(cell: str) -> bool:
    """Whether it surely has a stretch of hours, as "10-12" or a date does not."""
    found = _STRETCH.search(cell[:200].lower())
    is_date = re.search(r"\d[-./]\d+[-./]\d{4}|\d{4}-\d\d-", cell[:200])
    return bool(found and re.search(r"[:.]\d\d|[hap]|^0", found[0]) and not is_date)


def is_off(cell: str) -> bool:
    """Whether it says that nobody works."""
    return cell in _OFF or not normalise(cell)


def _span(text: str) -> tuple[int, ...]:
    """The days of a word such as "weekend"."""
    return next((days for words, days in _SPANS if text in words), ())


def time_of_day(cell: str) -> int:
    """Such as "6", "06:00", "6.30", "6h30", "0600" or "6 pm", or a workbook's time."""
    minutes: float | None = None
    if seconds := _WORKBOOK_TIME.fullmatch(cell):
        minutes = float(seconds[1]) / 60
    elif isinstance(cell, Number) and "." in cell:
        minutes = float(cell) * DAY if float(cell) < 1 else None  # 6.3 could be 6:30 or 6:18
    elif found := re.fullmatch(_CLOCK, re.sub(r"^1(899|900)-\d\d-\d\d ", "", cell.strip().lower())):
        hour, minute, half = int(found[1]), int(found[2] or 0), found[3] or found[4]
        if minute < 60 and not (half and hour > 12):
            minutes = (hour % 12 + 12 * (half == "p") if half else hour) * 60 + minute
    if minutes is None or not 0 <= minutes <= DAY:
        raise CellError("is not a time of day. Give it as in 06:00 or 14:30.")
    return round(minutes)


def starts_and_ends(starts: str, ends: str) -> tuple[int, int]:
    """A shift written "8-4:30" ends in the afternoon. One written "08:00-04:30" runs through the night."""
    first, last = time_of_day(starts), time_of_day(ends)
    if 5 * 60 <= first < 12 * 60 and last < first and re.fullmatch(r"[1-9]([:.]\d\d)?", ends.strip()):
        last += 12 * 60
    return first % DAY, last


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def days_text(days: Collection[int]) -> str:
    """Such as "Mon-Thu" or "Sat and Sun"."""
    names = [name for day, name in enumerate(DAY_NAMES, 1) if day in days]
    is_run = len(names) > 2 and " ".join(names) in " ".join(DAY_NAMES)
    return f"{names[0]}-{names[-1]}" if is_run else listed(names)
