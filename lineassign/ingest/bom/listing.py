"""Read one file into a list of its designators, each with all that the file says of it."""

from collections.abc import Mapping
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean
from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.items import Item, Listing
from lineassign.ingest.bom.roles import SAMPLE_ROWS, header_roles, is_bare_placement, is_header
from lineassign.ingest.bom.rows import TableReader, side_in_name
from lineassign.ingest.headers import normalise
from lineassign.ingest.layout import HEADER_ROWS
from lineassign.ingest.reader import read_sheets
from lineassign.ingest.sheet import Sheet

MOST_OTHER_ROWS = 3  # titles and footers in a placement file with no header


def read_listing(path: Path, sheet_name: str | None, named: Mapping[str, str], encoding: str | None) -> Listing:
    """From the first sheet that lists parts, or from the one named."""
    sheets = read_sheets(path, encoding)
    names = [sheet.name for sheet in sheets if sheet.name is not None]
    if sheet_name is not None and names:
        sheets = [sheet for sheet in sheets if normalise(sheet.name or "") == normalise(sheet_name)]
        if not sheets:
            raise InputError(
                f"{path} has no sheet {sheet_name!r}.{did_you_mean(sheet_name, names)} It has: {', '.join(names)}."
            )
    for sheet in sheets:
        if listing := _with_header(sheet, named) or _without_header(sheet):
            listing.warnings += sheet.notes
            if len(sheets) > 1:
                listing.warnings.append(f"{sheet} was read, and no other. Choose another with --sheet.")
            return listing
    raise InputError(
        f"{path} has no header with designators, nor one with quantities and parts. "
        'Name the column, as in --column designator="Ref", or give --sheet.'
    )


def _with_header(sheet: Sheet, named: Mapping[str, str]) -> Listing | None:
    rows = sheet.rows
    tried = (
        (at, header_roles(row, rows[at + 1 : at + 1 + SAMPLE_ROWS], named)) for at, row in enumerate(rows[:HEADER_ROWS])
    )
    headers = [(at, roles) for at, roles in tried if roles]
    if not headers:
        return None
    start, roles = max(headers, key=lambda found: ("designator" in found[1], len(found[1]), -found[0]))
    if absent := [name for name in named.values() if normalise(name) not in map(normalise, rows[start].cells)]:
        raise InputError(
            f"{sheet.place(rows[start])} has no column {absent[0]!r}.{did_you_mean(absent[0], rows[start].cells)}"
        )
    reader = TableReader(sheet, rows[start], roles)
    for at, row in enumerate(rows[start + 1 :], start + 2):
        if is_header(row) and (further := header_roles(row, rows[at : at + SAMPLE_ROWS], named)):
            reader.header, reader.roles = row, further
        else:
            reader.read(row)
    return reader.finish()


def _without_header(sheet: Sheet) -> Listing | None:
    """Designator, x, y, rotation, then a mirror mark or a value, and the package last, as Allegro and Eagle write."""
    rows = [row for row in sheet.rows if is_bare_placement(row)]
    is_empty_side = not sheet.rows and sheet.path.suffix.lower() in (".mnt", ".mnb")  # Eagle writes both sides' files
    if len(rows) < max(len(sheet.rows) - MOST_OTHER_ROWS, 1) and not is_empty_side:
        return None
    listing = Listing(sheet.path, has_positions=True)
    for row in rows:
        *between, package = [cell for cell in row.cells[4:] if cell] or [""]
        mirrored = between[:1] == ["m"]
        name, value = row.cells[0].upper(), " ".join(between[mirrored:])
        side = BACK if mirrored else side_in_name(sheet.path) or FRONT
        fitted = not marks.not_fitted([name], value, [value])
        listing.items.append(Item(name, sheet.place(row), value, package, side=side, fitted=fitted))
    return listing
