"""Read BOMs and placement files into cards: all of them, or nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from lineassign.database.changing.changes import changing
from lineassign.database.changing.differences import Difference
from lineassign.database.changing.steps import keeping_steps
from lineassign.database.connection import open_database
from lineassign.database.output.files import check_target
from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest import vocabulary
from lineassign.ingest.account import Account
from lineassign.ingest.answers import Answers
from lineassign.ingest.bom.importing import import_cards
from lineassign.ingest.bom.listing import ReadingOptions
from lineassign.ingest.bom.review import likely_pairs, write_review
from lineassign.ingest.bom.store.answers import give_answer, join_components, reclass
from lineassign.ingest.bom.store.summary import CardSummary, Guess, count_stored, open_guesses
from lineassign.ingest.bom.table.columns import NAMEABLE
from lineassign.ingest.findings import Findings
from lineassign.ingest.sheets.sheet import composed
from lineassign.services.opening import opened_or_created


@dataclass(frozen=True, kw_only=True)
class BomRequest:
    """The options of `lineassign import-bom`.

    `columns` maps a role to a header, or to an empty text where no column has the role. Each pair in `same` is the
    id of a component that stays, and that of another which is the same part. `answers` says of a part that it is
    for a machine, by hand, not fitted or no part, or gives its class.
    """

    card: str | None = None
    quantity: int | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    same: Sequence[tuple[str, str]] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    dry_run: bool = False

    def __post_init__(self) -> None:
        if self.card is not None and not self.card.strip():
            raise InputError(Message("`--card` cannot be empty. Give the card's id."))
        for role in self.columns:
            if role not in NAMEABLE:
                roles = ", ".join(NAMEABLE)
                raise InputError(Message("`--column` cannot be {!r}. Give ROLE=HEADER, with one of: {}.", role, roles))


@dataclass(frozen=True)
class BomImport:
    """The open `guesses` and the number of `likely_pairs` are the whole plant's, as the import leaves it."""

    cards: list[CardSummary]
    account: Account
    differences: list[Difference]
    guesses: list[Guess]
    likely_pairs: int
    created: bool


def import_boms(database: Path, paths: Sequence[Path], request: BomRequest) -> BomImport:
    """Creates the database if it is missing. A workbook from `export_review` among the files is taken as answers."""
    findings, created = Findings(), not database.exists() and not request.dry_run
    subjects = [*(path.name for path in paths), *(f"{other} as {kept}" for kept, other in request.same)]
    subjects += (f"{part} as {answer}" for part, answer in request.answers.items())
    vocabulary.refresh(findings)
    with (
        opened_or_created(database, request.dry_run) as db,
        changing(db, f"import-bom {listed(subjects, 3)}", dry_run=request.dry_run) as change,
    ):
        connection, cards = change.connection, []
        answers, tell_of_steps = Answers(connection, "import-bom"), partial(findings.warn, "steps")
        if paths:
            options = ReadingOptions(request.sheet, request.columns, request.encoding, answers)
            card = request.card and composed(request.card).strip()
            with keeping_steps(connection, tell_of_steps):
                cards = import_cards(connection, list(paths), card, request.quantity, options, findings)
        for kept, other in request.same:
            join_components(connection, kept, other)
        for part, answer in request.answers.items():
            with keeping_steps(connection, tell_of_steps):
                give_answer(connection, part, answer)
            findings.note("answers", f"Your answer for {part} ({answer}) holds for every board that has it.")
        answers.save(connection)
        reclass(connection)
        guesses, pairs = open_guesses(connection), len(likely_pairs(connection))
        for summary in cards:
            count_stored(connection, summary, guesses)
    return BomImport(cards, findings, change.differences, guesses, pairs, created)


def check_review_target(path: Path, *, overwrite: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The review is a workbook, so {path} must end in .xlsx.")
    check_target(path, overwrite=overwrite)


def export_review(database: Path, path: Path, *, overwrite: bool = False) -> None:
    """Write the workbook of guesses and likely pairs, for the planner to answer."""
    check_review_target(path, overwrite=overwrite)
    with open_database(database, writable=False) as db, db.snapshot() as connection:
        write_review(connection, path, overwrite=overwrite)
