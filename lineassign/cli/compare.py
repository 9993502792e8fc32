"""`lineassign compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.tables import Format, print_rows
from lineassign.cli.terminal import DatabaseArgument, JsonOption, counted, notice, print_json, print_table, say

if TYPE_CHECKING:
    from lineassign.reporting.summary import Document


def compare(
    database: DatabaseArgument,
    first: Annotated[int, typer.Argument(metavar="A", help="The run to start from.", show_default=False)],
    second: Annotated[int, typer.Argument(metavar="B", help="The run to hold against it.", show_default=False)],
    as_json: JsonOption = False,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the comparison as a page.")] = None,
) -> None:
    """Show what differs between two runs, and what it is worth.

    Example: lineassign compare plant.db 1 2 --html gain.html
    """
    from lineassign.services.compare import compare

    comparison = compare(database, first, second, html=html)
    if html:
        notice(f"Wrote {html}")
    if as_json:
        print_json(comparison)
    else:
        _show(comparison)


def _show(comparison: "Document") -> None:
    from lineassign.reporting.comparison import FIGURES, remarks, verdict
    from lineassign.reporting.table import Table, shown

    a, b, saved = comparison["a"], comparison["b"], comparison["saved"]
    for sentence in [verdict(comparison), *remarks(comparison), ""]:
        say(sentence)
    rows = [(title, a[key], b[key], saved[key]) for key, title in FIGURES.items()]
    rows += (
        (f"Hours on {line['line_id']}", line["a_hours"], line["b_hours"], line["saved_hours"])
        for line in comparison["lines"]
    )
    headers = ["", f"Run {a['run_id']}", f"Run {b['run_id']}", "Saved"]
    print_table(headers, [[shown("", cell) for cell in row] for row in rows], numeric=headers[1:])
    say()
    say(f"{counted(len(comparison['moved']), 'card')} moved to another line.")
    if comparison["moved"]:
        print_rows(Table.of(comparison["moved"], *comparison["moved"][0]), Format.TABLE)
