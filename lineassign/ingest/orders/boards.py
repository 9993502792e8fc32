"""Turn a list's quantities into boards, and hold them against each other."""

from collections.abc import Mapping
from typing import Any

from lineassign.domain.errors import Remedy
from lineassign.ingest.cells.units import Dimension, Unit, unit_named
from lineassign.ingest.cells.values import tidy
from lineassign.ingest.tables.columns import COLUMNS, Kind
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import Panels
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import option


def count_boards(context: Context, source: Source, records: list[Record], ordered: str) -> list[Record]:
    """Return the records whose quantities could be made boards. `ordered` is the column of the whole quantity."""
    layout, cards = source.layout, context.stored("card")
    counted = [meaning for meaning in layout.columns if COLUMNS[meaning].kind == Kind.BOARDS]
    told = {meaning for meaning in counted if layout.answers.peek("unit", layout.heading(meaning))}
    good = []
    for record in records:
        values = record.values
        size = _panel_size(values, cards.get(values.get("card_id"), {}))
        if "panel_qty" in values:
            _take_panel_count(context, source, record, ordered, size)
        present = [meaning for meaning in (*counted, ordered) if values.get(meaning) is not None]
        if all(_convert(context, source, record, meaning, size, is_told=meaning in told) for meaning in set(present)):
            good.append(record)
    return good


def _panel_size(values: Mapping[str, Any], card: Mapping[str, Any]) -> float | None:
    """A stored 1 is only the default, so it says nothing."""
    stored = card.get("boards_per_panel")
    return values.get("boards_per_panel") or (stored if isinstance(stored, int) and stored > 1 else None)


def _take_panel_count(context: Context, source: Source, record: Record, ordered: str, size: float | None) -> None:
    """It gives the quantity where nothing else does. Else it is a check on that."""
    panels, boards = record.values.pop("panel_qty"), record.values.get(ordered)
    if boards is None:
        record.values[ordered] = panels
        return
    if not panels or isinstance(boards, Panels) or (size and (abs(panels * size - boards) < size or panels == size)):
        return
    header = source.layout.heading("panel_qty")
    if "boards_per_panel" in record.values and size:
        context.fault(
            record,
            f"{panels:g} panels of {size:g} are not {boards:g} boards. Correct one of them, or give "
            f"{option('--column', f'ignore={header}')}.",
        )
    else:
        context.findings.warn(
            "quantities",
            f"{record.sheet}: {header} does not fit the cards' panel sizes, and is not used. If it is the number of "
            f"boards on a panel, give {option('--column', f'boards_per_panel={header}')}.",
        )


def _convert(context: Context, source: Source, record: Record, meaning: str, size: float | None, is_told: bool) -> bool:
    values, header = record.values, source.layout.heading(meaning) or source.layout.heading("panel_qty")
    amount, word = values[meaning], None if is_told else values.get("unit")
    unit = unit_named(word) if word else Unit(Dimension.PIECES)
    if unit is None or unit.dimension not in (Dimension.PIECES, Dimension.PANELS):
        context.findings.fault(
            f"{record.place}: the unit {word!r} is neither boards nor panels. Correct it, or say what {header} counts "
            f"with {option('--unit', f'{header}=boards')}.",
            Remedy(f"{header} counts boards", "--unit", f"{header}=boards"),
        )
        return False
    in_panels = isinstance(amount, Panels) or unit.dimension == Dimension.PANELS
    if in_panels and not size:
        context.fault(
            record,
            f"{header} is {amount:g} panels, and the panel size of card {values.get('card_id')} is not known. Add a "
            "column Boards per panel, or import the card's boards_per_panel first.",
        )
        return False
    values[meaning] = tidy(round(amount * unit.size * (size if in_panels and size else 1), 6))
    return True


def check_total(context: Context, source: Source) -> None:
    """A stated total that differs shows that rows were cut off or misread."""
    for total in source.totals[-1:]:
        for meaning, stated in total.values.items():
            found = sum(record.values.get(meaning) or 0 for record in source.records)
            if stated and abs(found - stated) > 0.5 and not total.row.first.lower().startswith("sub"):
                context.findings.warn(
                    "quantities",
                    f"{total.place}: the total of {source.layout.heading(meaning)} is {stated:,.10g}, but the rows add "
                    f"up to {found:,.10g}. Check that none is missing.",
                )


def count_share_done(record: Record, whole: float | None) -> None:
    """A percentage stands in where no column counts the boards. A board that is partly built is still to build."""
    values = record.values
    is_counted = any(values.get(meaning) is not None for meaning in ("open_qty", "completed_qty"))
    if whole is not None and values.get("completed_share") is not None and not is_counted:
        values["completed_qty"] = int(round(whole * values["completed_share"], 6))


def boards_left(context: Context, record: Record, ordered: str) -> float | None:
    """What the row itself says is still to be built. The open quantity outranks the others."""
    whole, left, completed = (record.values.get(meaning) for meaning in (ordered, "open_qty", "completed_qty"))
    if left is None and completed is None and whole and "open_qty" in record.values:
        context.findings.warn("quantities", f"{record.sheet}: a row with no open quantity was taken as not yet begun.")
    if left is None:
        return tidy(max(whole - completed, 0)) if whole is not None and completed else whole
    if whole is not None and (left > whole or (completed is not None and max(whole - completed, 0) != max(left, 0))):
        done = f" and {completed:g} completed" if completed is not None else ""
        context.findings.warn(
            "quantities",
            f"{record.place}: {left:g} are open of {whole:g} ordered{done}, which does not add up. "
            "The open quantity will be built.",
        )
    return tidy(max(left, 0))  # below 0, more were built than ordered
