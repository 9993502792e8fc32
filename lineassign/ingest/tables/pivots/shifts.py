"""Working hours with a column for each weekday, each line or each shift."""

import re

from lineassign.ingest.cells.values import is_number
from lineassign.ingest.cells.week import Weekdays, gives_hours, is_off
from lineassign.ingest.tables.pivots.grid import Grid, Pivot, may_mean


def shifts(grid: Grid) -> Pivot | None:
    if may_mean(grid.labels.values(), "card_line", "card_id"):
        return None
    return _by_weekday(grid) or _by_line_or_shift(grid)


def _by_weekday(grid: Grid) -> Pivot | None:
    """A cell has the hours, or their number, or the number of shifts, or a mark where the row has the hours."""
    days = Weekdays(grid.labels.values())
    across = {at: [cell] for at, cell in grid.labels.items() if cell[0].isalpha() and days.names_days(cell)}
    kept = grid.others(across)
    if len(across) < 2 or not may_mean(kept.values(), "shift", "line_id", "shift_name"):
        return None
    if may_mean(kept.values(), "shift", "starts") or any(map(gives_hours, grid.cells(*kept))):
        return Pivot(across, ["Day"], "Works", kept, "shifts with a mark for each weekday", empty="no")
    cells = grid.cells(*across)
    are_hours = all(map(is_number, cells)) and not all(re.fullmatch("[0-3]", cell) for cell in cells)
    return Pivot(across, ["Day"], "Hours per day" if are_hours else "Shifts", kept, "working hours by weekday")


def _by_line_or_shift(grid: Grid) -> Pivot | None:
    timed = {
        at: label
        for at, label in grid.labels.items()
        if any(map(gives_hours, grid.cells(at)))
        and grid.holds(at, lambda cell: is_off(cell) or gives_hours(cell))
        and not may_mean([label], "shift", "breaks")
    }
    kept = grid.others(timed)
    if timed and all(map(grid.known["line_id"].find, timed.values())):
        return Pivot({at: [line] for at, line in timed.items()}, ["Line"], "Shifts", kept, "working hours by line")
    return Pivot({at: [] for at in timed}, [], "Shifts", kept, "a shift in each column") if len(timed) > 1 else None
