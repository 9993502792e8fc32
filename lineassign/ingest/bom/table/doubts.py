"""Cross-check a table, and say where it was not understood. Where the evidence conflicts, the import stops."""

from collections import Counter

from lineassign.domain.wording import counted, listed
from lineassign.ingest.account import Account
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.bom.table import contents
from lineassign.ingest.bom.table.contents import count_in
from lineassign.ingest.bom.table.rows import Tally
from lineassign.ingest.bom.table.unread import VARIANT, warn_of_rows_left_out, warn_of_unused_columns
from lineassign.ingest.cells.values import NO
from lineassign.ingest.matching.profile import Column
from lineassign.ingest.questions import ask_for_column
from lineassign.ingest.wording import rows_named


def cross_check(tally: Tally, account: Account) -> None:
    _check_variants(tally)
    batch = _check_quantities(tally, account)
    _check_totals(tally, batch, account)
    _check_sides(tally, account)
    _check_identities(tally)
    warn_of_rows_left_out(tally, account)
    warn_of_unused_columns(tally, account)
    _check_row_lengths(tally, account)


def _check_variants(tally: Tally) -> None:
    table, columns = tally.table, tally.table.columns
    if any(map(columns.is_told, [*columns.of("fitted"), *columns.of("dnp")])):
        return

    def left_off(column: Column) -> frozenset[int]:
        cells = ((row.number, row.cell(column.at)) for row in table.rows)
        return frozenset(number for number, cell in cells if cell in NO or marks.says_not_fitted(cell))

    fitted = columns.of("fitted")
    variants = [
        column for column in fitted if VARIANT.search(column.header) or any(map(marks.says_fitted, column.distinct))
    ]
    if len(set(map(left_off, variants))) > 1:
        headers = [column.header for column in variants]
        problem = (
            f"{table.place}: the columns {listed(headers)} do not agree on what is fitted. Choose the variant with"
        )
        raise ask_for_column(problem, "fitted", headers)


def _check_quantities(tally: Tally, account: Account) -> float:
    """Return the number of boards that the quantities are for, as some tools count for a batch."""
    table = tally.table
    ratios = Counter(given / count for _, count, given in tally.counts)
    usual, rows = ratios.most_common(1)[0] if ratios else (1.0, 0)
    batch = usual if usual > 1 and usual.is_integer() and rows > max(2, ratios.total() / 2) else 1
    odd = [(row, count, given) for row, count, given in tally.counts if given not in (count, count * batch)]
    if batch > 1:
        account.note(
            "quantities", f"{table.place}: the quantities are for {batch:g} boards, so the designators were counted."
        )
    if len(odd) > max(2, len(tally.counts) / 2) and not table.columns.is_told(table.columns.of("quantity")[0]):
        row, count, given = odd[0]
        problem = (
            f"{table.place}: in {len(odd)} of {len(tally.counts)} rows the quantity is not the number of designators. "
            f"Row {row.number} has the quantity {given} and {counted(count, 'designator')}. If the lists are cut "
            "short, export the file again. To count the designators all the same, give"
        )
        raise ask_for_column(problem, "quantity", [""])
    for row, count, given in odd:
        account.warn(
            "quantities",
            f"{table.sheet.place(row)}: the quantity is {given}, but the row has {counted(count, 'designator')}. "
            "The designators were counted.",
        )
    return batch


def _check_totals(tally: Tally, batch: float, account: Account) -> None:
    table, items = tally.table, tally.items
    if len(tally.totals) != 1 or not items:
        return
    row, total = tally.totals[0]
    given = sum(count_in(table.columns.cell(each, "quantity")) or 0 for each in table.rows if each.number < row.number)
    counts = {len(items), sum(item.fitted for item in items), len({item.designator for item in items})}
    if total not in {given, *counts, *(count * batch for count in counts)}:
        account.warn(
            "totals",
            f"{table.sheet.place(row)} gives a total of {total:,}, but the rows list {len(items):,} parts. "
            "Check that no rows are missing.",
        )


def _check_sides(tally: Tally, account: Account) -> None:
    columns = tally.table.columns
    if "side" not in columns:
        return
    at = columns.roles["side"][0]
    odd = {
        item.place: cell
        for item in tally.items
        if not item.side and item.fitted and is_part(item)
        for cell in item.cells[at : at + 1]
        if cell
    }
    for place, cell in odd.items():
        if "x" in columns:
            tally.faults.append(f"{place}: {cell!r} is not a side. Give top or bottom.")
        else:
            account.warn("sides", f"{place}: {cell!r} names no single side. Give the placement file too.")


def _check_identities(tally: Tally) -> None:
    table, columns = tally.table, tally.table.columns
    unknown = [item for item in tally.items if item.fitted and is_part(item) and not any(item.identity)]
    free = [column for column in columns.free() if column.fullness > 0.5 and column.share(contents.is_decimal) < 0.9]
    if "x" not in columns and free and 2 * len(unknown) > len(tally.items):
        problem = f"{table.place}: no column is known to say what the parts are. Name the one with part numbers, as in"
        raise ask_for_column(problem, "number", [column.header for column in free])


def _check_row_lengths(tally: Tally, account: Account) -> None:
    """A separator within a cell that has no quotation marks moves the later cells to the right."""
    table = tally.table
    if table.header and table.sheet.separator == ",":
        width = len(table.header.cells)
        long = [row.number for row in table.rows if any(row.cells[width:])]
        if long and len({len(row.cells) for row in table.rows if row.filled > 2}) > 1:
            account.warn(
                "long rows",
                f"{table.sheet} has more cells than the header in {rows_named(long)}, so some may be in the wrong "
                "column. Put cells that hold a comma in quotation marks.",
            )
