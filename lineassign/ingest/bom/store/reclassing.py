"""Let a change of package_rule take effect on the components that are already there."""

import sqlite3

from lineassign.ingest.bom.packages.rules import Packages


def reclass(connection: sqlite3.Connection) -> int:
    """Return how many components changed. A class that the planner gave one component stays."""
    packages, changed = Packages(connection), []
    rows = connection.execute(
        "SELECT component_id, package, component_size, placed_by_hand, stated_by_hand "
        "FROM component JOIN component_source USING (component_id) "
        "WHERE package <> '' AND (component_size, placed_by_hand) = (given_size, given_by_hand)"
    )
    for component, spelling, size, by_hand, stated_by_hand in rows.fetchall():
        if package := packages.own(spelling):
            new = package.size, package.by_hand or bool(stated_by_hand)
            changed += [(*new, component)] * (new != (size, by_hand))
    for table, columns in (
        ("component", "component_size, placed_by_hand"),
        ("component_source", "given_size, given_by_hand"),
    ):
        connection.executemany(f"UPDATE {table} SET ({columns}) = (?, ?) WHERE component_id = ?", changed)
    return len(changed)
