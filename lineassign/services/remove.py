"""Remove cards, lines, machines, components or orders."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lineassign.database.changing.changes import changing
from lineassign.database.changing.consequences import consequences
from lineassign.database.changing.differences import Difference
from lineassign.database.changing.removing import remove_rows
from lineassign.database.connection import open_database
from lineassign.database.inputs.checks import Severity, find_faults
from lineassign.database.tables import INPUT_TABLES
from lineassign.domain.errors import InputError
from lineassign.domain.wording import listed
from lineassign.ingest.account import Account

_TABLES = {name: name for name in INPUT_TABLES} | {
    "order": "card_order",
    "part": "component",
    "rule": "placement_rule",
}


@dataclass(frozen=True)
class Removal:
    """`account` warns of what follows from it and may not be meant."""

    differences: list[Difference]
    account: Account


def remove(database: Path, table: str, keys: Sequence[str], *, dry_run: bool = False) -> Removal:
    """Delete the rows with these keys, and the rows that refer to them. An order held to a removed line is set free."""
    singular = re.sub("ies$", "y", table.lower().replace("-", "_")).removesuffix("s")
    name = _TABLES.get(singular)
    if name is None:
        advice = "Give card, line, machine, component, order, delivery, or another input table."
        raise InputError(f"There is no table {table!r} to remove from. {advice}")
    account = Account()
    with open_database(database) as db, changing(db, f"remove {table} {listed(keys)}", dry_run=dry_run) as change:
        before = set(find_faults(db, Severity.ERROR))
        with consequences(change.connection, lambda text: account.warn("defaults", text)):
            remove_rows(change.connection, name, keys)
        for fault in (fault for fault in find_faults(db, Severity.ERROR) if fault not in before):
            account.warn("new errors", "This leaves an error that stops a run, in " + str(fault))
    return Removal(change.differences, account)
