"""Edit the input tables in grids, with the faults shown at their cells."""

from starlette.responses import Response

from lineassign.database.changing.editing import Row, RowVersion
from lineassign.domain.errors import InputError
from lineassign.services import editing
from lineassign.services.check import check
from lineassign.services.overview import overview
from lineassign.web import grids, labels
from lineassign.web.rendering import fragment, page_of, part, screen
from lineassign.web.routing import Fields, Reply, action, link, view
from lineassign.web.state import State

PAGE_SIZE = 50


def show(state: State, fields: Fields) -> Response:
    grid = _grid(state, fields)
    return screen("edit", state, known=editing.known_ids(state.database, str(grid["table"])), **grid)


def rows(state: State, fields: Fields) -> Response:
    return part("grid", plant=overview(state.database), **_grid(state, fields))


def _grid(state: State, fields: Fields) -> dict[str, object]:
    table = fields["table"] or next(iter(grids.GRIDS))
    columns, stored = grids.columns_of(table), editing.read_table(state.database, table)
    order = fields["sort"] if any(column.name == fields["sort"] for column in columns) else ""
    ordered = sorted(stored.rows, key=lambda row: _rank(row.cells[order])) if order else stored.rows
    page = page_of(ordered, _text_of, fields, PAGE_SIZE)
    return {
        "table": table,
        "grid": grids.GRIDS[table],
        "grids": grids.GRIDS,
        "columns": columns,
        "stored": stored,
        "page": page,
        "sort": order,
    }


def _rank(value: object) -> tuple[bool, float, str]:
    """Empty cells come last. Another program may have put text among numbers."""
    return value is None, value if isinstance(value, int | float) else 0, str(value).casefold()


def _text_of(row: Row) -> str:
    return " ".join([row.name, *map(grids.shown, row.cells.values())])


def faults(state: State, fields: Fields) -> Response:
    """They come after the screen, as a large plant takes a while to check. `table` says whose cells to mark."""
    verdict = check(state.database, call=state.workers.call)
    cells = [
        {"key": fault.key, "column": fault.column, "severity": fault.severity, "text": labels.sentence(fault.text)}
        for fault in verdict.faults
        if fault.table == fields["table"]
    ]
    return part("faults", verdict=verdict, cells=cells, grids=grids.GRIDS)


def edit_cell(state: State, fields: Fields) -> Reply:
    table, column = fields["table"], fields["column"]
    columns = grids.columns_of(table)
    if column not in (each.name for each in columns):
        raise InputError(f"{labels.table(table)} have no column {column[:40]!r}.")
    row = editing.edit_cell(state.database, table, _version(fields), column, fields["text"])
    plant = overview(state.database)
    edited = fragment("row", row=row, table=table, columns=columns, plant=plant)
    return Reply(parts={"row": edited, "undo": fragment("undo", plant=plant)})


def add_row(state: State, fields: Fields) -> Reply:
    """The field `weekday` may hold several days, which get a row each."""
    table = fields["table"]
    columns = grids.columns_of(table)
    texts = {each.name: fields[each.name] or "0" * (each.control == "flag") for each in columns}
    added = [texts | {"weekday": day} for day in texts.get("weekday", "").split()] or [texts]
    editing.add_rows(state.database, table, added)
    find = texts[columns[0].name] if table in ("card_order", "card", "component") else None
    return Reply(go=link("edit", table=table, find=find), said=f"The {grids.GRIDS[table].row} was added.")


def remove_row(state: State, fields: Fields) -> Reply:
    """Where more than the row would go, or something else follows from it, the planner is asked first."""
    table, version = fields["table"], _version(fields)
    grids.columns_of(table)
    if not fields["sure"]:
        removal = editing.remove_row(state.database, table, version, dry_run=True)
        if removal.account.remarks or sum(len(each.rows) for each in removal.differences) > 1:
            return Reply(parts={"question": fragment("removal", removal=removal, fields=fields)})
    editing.remove_row(state.database, table, version)
    return Reply(go="", said=f"The {grids.GRIDS[table].row} was removed. Undo brings it back.")


def _version(fields: Fields) -> RowVersion:
    return RowVersion(fields.whole("rowid"), fields["digest"])


ROUTES = [
    view("edit", show),
    view("rows", rows),
    view("faults", faults),
    action("edit-cell", edit_cell),
    action("add-row", add_row),
    action("remove-row", remove_row),
]
