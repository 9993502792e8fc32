"""The packages that have no class yet, and the planner's answers for them."""

import sqlite3
from collections import defaultdict
from typing import NamedTuple

from lineassign.domain.errors import InputError
from lineassign.ingest.bom.packages.rules import BY_HAND, CATCH_ALL, OWN_PRIORITY, Packages, bare
from lineassign.ingest.bom.store.same_parts import component_named

_UNKNOWN = """
    SELECT component_id, coalesce(package, ''), coalesce(component_description, ''),
           sum(component_qty * max(coalesce(boards, 0), 1)) AS placements
    FROM component
    JOIN component_card USING (component_id)
    LEFT JOIN component_source USING (component_id)
    LEFT JOIN (SELECT card_id, sum(order_qty) AS boards FROM card_demand GROUP BY card_id) USING (card_id)
    WHERE coalesce(component_size, :unknown) = :unknown AND NOT placed_by_hand
    GROUP BY component_id
    ORDER BY placements DESC, component_id
"""


class UnknownPackage(NamedTuple):
    """`component` is its most placed part. Where the files named no `package`, the class is for that part alone."""

    package: str
    component: str
    description: str
    components: int
    placements: int  # for the boards in demand, and for one board of each other card


def unknown_packages(connection: sqlite3.Connection) -> list[UnknownPackage]:
    """The most placed first. One that the planner's own rule calls OTHER is settled."""
    packages, groups = Packages(connection), defaultdict(list)
    for component, spelling, description, placements in connection.execute(_UNKNOWN, {"unknown": CATCH_ALL}):
        if not packages.own(spelling):
            key = bare(spelling)
            groups[key or (component,)].append(UnknownPackage(key and spelling, component, description, 1, placements))
    totals = (
        its[0]._replace(components=len(its), placements=sum(each.placements for each in its)) for its in groups.values()
    )
    return sorted(totals, key=lambda each: -each.placements)


def package_classes(connection: sqlite3.Connection) -> list[str]:
    """Those that a part may be given: the plant's own and the usual ones."""
    rows = connection.execute("SELECT component_size FROM package_rule UNION SELECT component_size FROM placement_rule")
    return sorted({*(str(size) for (size,) in rows), CATCH_ALL, BY_HAND})


def give_class(connection: sqlite3.Connection, package: str, component: str, answer: str) -> None:
    """Add a rule for the package, which `reclass` then applies; or, with no package, class the component."""
    classes = package_classes(connection)
    spellings = {size.casefold().lstrip("0"): size for size in classes} | {"hand": BY_HAND, "by hand": BY_HAND}
    size = answer if answer in classes else spellings.get(answer.casefold().lstrip("0"))
    if size is None:
        raise InputError(f"{answer!r} is not a package class. Give one of: {', '.join(classes)}.")
    if pattern := bare(package):
        connection.execute(
            "INSERT INTO package_rule (pattern, component_size, placed_by_hand, priority) "
            "VALUES (:pattern, :size, :hand, :own) "
            "ON CONFLICT (pattern) DO UPDATE "
            "SET component_size = :size, placed_by_hand = :hand, priority = max(priority, :own)",
            {"pattern": pattern, "size": size, "hand": size == BY_HAND, "own": OWN_PRIORITY},
        )
    elif found := component_named(connection, component):
        update = "UPDATE component SET component_size = ?, placed_by_hand = ? WHERE component_id = ?"
        connection.execute(update, [size, size == BY_HAND, found])
    else:
        raise InputError(f"there is no component {component!r}. Write the sheet again with --review.")
