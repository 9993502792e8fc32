"""How the commands that change the inputs show what they understood and what they changed."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.terminal import notice, say

if TYPE_CHECKING:
    from lineassign.database.differences import Difference
    from lineassign.ingest.account import Account

DRY_RUN = "This was a dry run, and nothing was changed."
MOST_READINGS = 12
MOST_ROWS = 20  # of each table

DryRunOption = Annotated[bool, typer.Option("--dry-run", help="Say what would change, and change nothing.")]
AccountOption = Annotated[
    Path | None,
    typer.Option("--account", metavar="FILE.txt", help="Write every warning, column and changed row to this file."),
]


def check_account_file(path: Path | None, inputs: Sequence[Path] = ()) -> None:
    """Refuse it before anything is changed. A slip of the order of arguments must not overwrite an input file."""
    from lineassign.database.files import check_target
    from lineassign.domain.errors import InputError

    if path is not None:
        check_target(path, overwrite=True)
        if path.suffix.lower() != ".txt":
            raise InputError(f"The account is text, so {path} must end in .txt.")
        if path.resolve() in (each.resolve() for each in inputs):
            raise InputError(f"{path} is one of the files to read. Give the account another name.")


def show_account(account: "Account", differences: Sequence["Difference"], path: Path | None) -> None:
    """Print the few warnings that matter, then how the files were read. The whole account goes to `path`."""
    from lineassign.ingest.account import write_account

    shown, rest = account.digest()
    for remark in shown:
        notice(f"Warning: {remark.text}" if remark.is_warning else remark.text)
    for reading in account.readings[:MOST_READINGS]:
        notice(str(reading))
    rest["how files were read"] = len(account.readings[MOST_READINGS:])
    if rest := +rest:
        counts = ", ".join(f"{count:,} on {topic}" for topic, count in rest.most_common())
        notice(f"Not shown: {counts}.{'' if path else ' Add --account FILE.txt to have it all in a file.'}")
    if path:
        write_account(account, differences, path)
        notice(f"Wrote the whole account to {path}.")


def show_rows(differences: Sequence["Difference"]) -> None:
    """Name the rows that changed, or would change. Those that are lost or edited come before those that are new."""
    for difference in differences:
        rows = sorted(difference.rows, key=lambda row: row.before is None)
        for row in rows[:MOST_ROWS]:
            say(f"  {difference.describe(row)}")
        if more := len(rows[MOST_ROWS:]):
            say(f"  and {more:,} more of {difference.table}")
