"""Have the database's own checks judge what an import wrote, and trace each fault back to its file and row.

Faults in other rows, and a plant that is not complete yet, are for `check`.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from lineassign.database.inputs.checks import Fault, row_faults
from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.findings import Findings
from lineassign.ingest.tables.writing import Writer, named


def judge(connection: sqlite3.Connection, written: Mapping[str, Writer], findings: Findings) -> None:
    @cache
    def ids(table: str) -> list[str]:
        return [str(key) for (key,) in connection.execute(f"SELECT {table}_id FROM {table}")]

    faults = row_faults(connection)
    sources = {
        (table, named(key)): record for table, its in written.items() if faults for key, record in its.given.items()
    }
    orphans: dict[tuple[str, str], set[str]] = defaultdict(set)
    for fault in faults:
        record, parent = sources.get((fault.table, fault.key or "")), _missing_from(fault)
        if record and parent:
            hint = findings.hint(record.values.get(f"{parent}_id") or "", ids(parent))
            problem = Message("`{}` {} {}.{} {}", fault.column, fault.value, fault.problem, hint, fault.remedy)
            findings.fault(f"{record.place}: " + problem)
        elif record:
            findings.fault(f"{record.place}: " + str(fault))
        elif parent in written and fault.value and _is_among(fault.value, written[parent].removed):
            orphans[parent, fault.table].add(fault.value)
        elif fault.key is None or ((fault.table, fault.column) == ("machine", "position") and written["machine"].given):
            findings.fault(str(fault))
    for (parent, table), names in orphans.items():
        other_way = Message(", or use `--zero-missing` to leave cards out of the plan") if parent == "card" else ""
        findings.fault(
            Message(
                "`--replace` would remove the {parent} {names}, which `table:{table}` still names. "
                "Replace `table:{table}` too{other_way}.",
                parent=parent,
                names=listed(sorted(names)),
                table=table,
                other_way=other_way,
            )
        )


def _missing_from(fault: Fault) -> str:
    """The table that lacks the row which a dangling reference names; empty for any other fault."""
    return (fault.column or "").removesuffix("_id") if fault.problem.startswith("is not in the table") else ""


def _is_among(quoted: str, names: set[str]) -> bool:
    """A fault quotes its value, and cuts a long one short."""
    return quoted[1:-1] in names or any(repr(name).startswith(quoted.removesuffix("...")) for name in names)
