"""Class the unknown packages, and say which look-alike components are one part."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lineassign.database.changing.changes import changing
from lineassign.database.connection import open_database
from lineassign.ingest.bom.review import likely_pairs
from lineassign.ingest.bom.store.reclassing import reclass
from lineassign.ingest.bom.store.same_parts import join_components, keep_apart
from lineassign.ingest.bom.store.unknown import UnknownPackage, give_class, package_classes, unknown_packages


class LookAlikes(NamedTuple):
    part: str
    other: str
    why: str
    description: str | None
    other_description: str | None


@dataclass(frozen=True)
class PartReview:
    """The open questions, with the most placed package first. `classes` are those that a package may be given."""

    packages: list[UnknownPackage]
    classes: list[str]
    pairs: list[LookAlikes]


def part_review(database: Path) -> PartReview:
    with open_database(database, writable=False) as db, db.snapshot() as connection:
        pairs = [LookAlikes(*pair[1:]) for pair in likely_pairs(connection)]
        return PartReview(unknown_packages(connection), package_classes(connection), pairs)


def class_packages(database: Path, classes: Mapping[tuple[str, str], str]) -> None:
    """`classes` is keyed by the `package` and the `component` of an UnknownPackage."""
    with open_database(database) as db, changing(db, "class packages") as change:
        for (package, component), size in classes.items():
            give_class(change.connection, package, component, size)
        reclass(change.connection)


def settle_look_alikes(database: Path, are_same: Mapping[tuple[str, str], bool]) -> None:
    """Of a pair that is one part, the first id stays."""
    with open_database(database) as db, changing(db, "settle look-alike parts") as change:
        for (part, other), is_same in are_same.items():
            if is_same:
                join_components(change.connection, part, other)
            else:
                keep_apart(change.connection, part)
                keep_apart(change.connection, other)
