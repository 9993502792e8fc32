"""Answer the guesses about parts, and say which look-alike components are one part."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lineassign.database.changing.changes import changing
from lineassign.database.changing.steps import keeping_steps
from lineassign.database.connection import open_database
from lineassign.ingest.bom.packages.rules import package_classes
from lineassign.ingest.bom.review import likely_pairs
from lineassign.ingest.bom.store.answers import ANSWERS, give_answer, reclass, settle_pair
from lineassign.ingest.bom.store.summary import Guess, open_guesses


class LookAlikes(NamedTuple):
    part: str
    other: str
    why: str
    description: str | None
    other_description: str | None


@dataclass(frozen=True)
class PartReview:
    """The open questions, with the costliest guess first. A guess takes one of `answers` or of `classes`."""

    guesses: list[Guess]
    answers: tuple[str, ...]
    classes: list[str]
    pairs: list[LookAlikes]


def part_review(database: Path) -> PartReview:
    with open_database(database, writable=False) as db, db.snapshot() as connection:
        pairs = [LookAlikes(*pair) for pair in likely_pairs(connection)]
        return PartReview(open_guesses(connection), ANSWERS, package_classes(connection), pairs)


def answer_guesses(database: Path, answers: Mapping[tuple[str, str], str]) -> None:
    """`answers` is keyed by the `package` and the `part` of a Guess."""
    with open_database(database) as db, changing(db, "answer guesses about parts") as change:
        with keeping_steps(change.connection):
            for (package, part), answer in answers.items():
                give_answer(change.connection, part, answer, package)
        reclass(change.connection)


def settle_look_alikes(database: Path, are_same: Mapping[tuple[str, str], bool]) -> None:
    """Of a pair that is one part, the first id stays."""
    with open_database(database) as db, changing(db, "settle look-alike parts") as change:
        for (part, other), is_same in are_same.items():
            settle_pair(change.connection, part, other, is_same=is_same)
