"""A matrix of speeds: models by package classes, either way round."""

import re
from statistics import median

from lineassign.ingest.cells.units import Dimension, heading
from lineassign.ingest.cells.values import is_number
from lineassign.ingest.matching.forms import FORMS
from lineassign.ingest.matching.names import meaning_of
from lineassign.ingest.shop.estimates import SLOWEST_CPH
from lineassign.ingest.shop.packages import standard_class
from lineassign.ingest.tables.pivots.grid import Grid, Pivot, may_mean


def speeds(grid: Grid) -> Pivot | None:
    first = next((at for at in range(len(grid.header.cells)) if grid.cells(at)), 0)
    numeric = {at: cell for at, cell in grid.labels.items() if at > first and grid.holds(at, is_number)}
    beside = {at: cell for at, cell in numeric.items() if may_mean([cell], "placement_rule", "slots_used")}
    across = {at: cell for at, cell in numeric.items() if at not in beside and not grid.is_name(cell)}
    if sum(_is_class(grid, label) for label in across.values()) >= max(2, len(across) / 2):
        down, label = "Model", "Package"
        across = {at: cell for at, cell in across.items() if not meaning_of(FORMS["machine"], cell)}
    elif _has_models_across(grid, first, list(across.values())):
        down, label = "Package", "Model"
    else:
        return None
    value = _value_header(grid, grid.cells(*across))
    summary = f"a matrix by model and package, with {value} in its cells"
    return Pivot({at: [cell] for at, cell in across.items()}, [label], value, {first: down, **beside}, summary)


def _is_class(grid: Grid, cell: str) -> bool:
    return bool(standard_class(cell)) or cell in grid.known["component_size"]


def _has_models_across(grid: Grid, first: int, labels: list[str]) -> bool:
    """Classes down the side, and numbers under the names of the plant's models, or under two or more other names."""
    if not grid.cells(first) or not grid.holds(first, lambda cell: _is_class(grid, cell)):
        return False
    if any(grid.known["machine_type"].find(label) or grid.known["machine_id"].find(label) for label in labels):
        return True
    return len(labels) > 1 and not any(meaning_of(form, label) for label in labels for form in FORMS.values())


def _value_header(grid: Grid, cells: list[str]) -> str:
    """The unit is in the corner or a title, or shows in the size of the numbers."""
    titles = [cell for row in grid.sheet.rows if row.number <= grid.header.number for cell in row.cells[:2]]
    for unit in filter(None, (heading(cell).unit for cell in [*reversed(titles), grid.sheet.name or ""])):
        if unit.dimension == Dimension.RATE:
            return "kCPH" if unit.size == 1000 else "CPH"
        if unit.dimension == Dimension.TIME and unit.size <= 1:
            return "Time (s)" if unit.size == 1 else "Time (ms)"
    if not cells or any(re.match(r"0[.,]", cell) for cell in cells):
        return "Time"
    whole = [int("0" + re.sub(r"[.,]\d{1,2}$|[.,]\d{4,}$|\D", "", cell)[:12]) for cell in cells]
    return "CPH" if median(whole) >= SLOWEST_CPH else "Time"
