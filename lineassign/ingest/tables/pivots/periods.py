"""Quantities of cards with a column for each week, month or day. Each cell becomes an order."""

import re
from calendar import monthrange
from datetime import date
from typing import NamedTuple

from lineassign.domain.wording import listed
from lineassign.ingest.cells.dates import Dates, UnsettledDateError, is_week
from lineassign.ingest.cells.headers import normalise, word_set
from lineassign.ingest.cells.languages import month_named
from lineassign.ingest.cells.values import is_number
from lineassign.ingest.tables.pivots.grid import Grid, Pivot, may_mean

_OVERDUE = word_set("pastdue overdue backlog arrears rückstand retard")
_MONTH = re.compile(r"(?P<name>[^\W\d]+)\.?(?:[-/ ]*(\d{4})|[-/']+(\d\d))?|(\d{4})[-/](\d\d?)|(\d\d?)[-/.](\d{4})")
_BEFORE_DATE = re.compile(r"^(w/[ce]|week (of|ending|commencing)|qty|due)\s+", re.IGNORECASE)


class Period(NamedTuple):
    """`order` is empty for a single day, as an order with no number is named after its date."""

    order: str
    due: str


def periods(grid: Grid, today: date) -> Pivot | None:
    labels = {at: cell for at, cell in grid.labels.items() if not grid.is_name(cell)}
    dates = Dates(labels.values(), today)
    across = {at: due for at, cell in labels.items() if (due := _period(cell, dates)) and grid.holds(at, is_number)}
    if not across:
        return None
    if len(across) > 1 and all(period.due.endswith("-01") for period in across.values()):
        across = {at: _month(date.fromisoformat(period.due)) for at, period in across.items()}  # Excel's "Jan-27"
    kept = grid.others(across)
    sums = [
        at for at, cell in kept.items() if may_mean([cell], "card_order", "order_qty") and grid.holds(at, is_number)
    ]
    kept = {at: cell for at, cell in kept.items() if at not in sums}
    if (sums and len(across) < 2) or not _has_cards(grid, kept) or may_mean(kept.values(), "card_order", "due_at"):
        return None
    summary = f"an order for each of {listed(f'{labels[at]} (due {period.due})' for at, period in across.items())}"
    if may_mean(kept.values(), "card_order", "order_id"):
        return Pivot({at: [period.due] for at, period in across.items()}, ["Due"], "Qty", kept, summary, empty="0")
    return Pivot({at: list(period) for at, period in across.items()}, ["Order", "Due"], "Qty", kept, summary, empty="0")


def _has_cards(grid: Grid, columns: dict[int, str]) -> bool:
    return may_mean(columns.values(), "card", "card_id") or any(
        grid.cells(at) and grid.holds(at, grid.known["card_id"].find_card) for at in columns
    )


def _period(label: str, dates: Dates) -> Period | None:
    if normalise(label) in _OVERDUE:
        return Period("overdue", dates.today.isoformat())
    label = _BEFORE_DATE.sub("", label)
    try:
        in_month = _day_in_month(label, dates)
        day = in_month or (dates.read(label) if len(label) >= 5 or not is_number(label) else None)
    except UnsettledDateError:
        return Period("", label)  # it is asked about when the list is read
    except ValueError:  # a CellError too
        return None
    if not day or not dates.is_near(day):
        return None
    return _month(day) if in_month else Period(f"{day:%G-W%V}" if is_week(label) else "", f"{day:%Y-%m-%d}")


def _day_in_month(label: str, dates: Dates) -> date | None:
    """For a label such as "Jan", "Jan-27" or "2027-01". "Jan 27" is a day."""
    found = _MONTH.fullmatch(label)
    month = found and (month_named(found["name"]) if found["name"] else int(found[5] or found[6]))
    if not found or not month or month > 12:
        return None
    return dates.on(found[2] or found[3] or found[4] or found[7], month, 15)


def _month(day: date) -> Period:
    return Period(f"{day:%Y-%m}", day.replace(day=monthrange(day.year, day.month)[1]).isoformat())
