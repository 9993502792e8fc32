"""Give each column its meaning: by the planner's answer, else by its header if the cells agree, else by the cells.

Where two columns claim one meaning, what their cells show counts for more than what their headers say.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import itemgetter
from typing import NamedTuple

from lineassign.ingest.account import ColumnReading
from lineassign.ingest.matching.forms import Form
from lineassign.ingest.matching.names import IGNORE, Basis, Claim, claims_of
from lineassign.ingest.matching.profile import Column
from lineassign.ingest.sheets.sheet import Row


class Fit(Enum):
    GOOD = auto()
    FAULTY = auto()  # a column with the usual name keeps its meaning, so that each bad cell is reported
    NONE = auto()


class Loss(Enum):
    """Why a column did not get the meaning that it claimed."""

    MISFIT = auto()  # its cells do not bear its header out
    OUTRANKED = auto()
    RIVAL = auto()  # it has as good a claim as the column that got it, so the planner must choose


@dataclass
class Columns:
    """A table's columns. `claims` has each one's meaning, if any, and `roles` those of each meaning, best first."""

    all: list[Column]
    claims: dict[int, Claim] = field(default_factory=dict)
    roles: dict[str, list[int]] = field(default_factory=dict)
    lost: dict[int, tuple[Claim, Loss]] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def of(self, role: str) -> list[Column]:
        return [self.all[at] for at in self.roles.get(role, [])]

    def role_of(self, column: Column) -> str | None:
        return self.claims[column.at].meaning if column.at in self.claims else None

    def free(self) -> list[Column]:
        """Those that hold something, and have no meaning."""
        return [column for column in self.all if column.at not in self.claims and column.distinct]

    def places(self) -> dict[str, int]:
        """The index of the best column for each meaning."""
        return {role: places[0] for role, places in sorted(self.roles.items(), key=itemgetter(1)) if role != IGNORE}

    def losers(self, loss: Loss) -> dict[int, str]:
        return {at: claim.meaning for at, (claim, why) in self.lost.items() if why == loss}

    def cells(self, row: Row, role: str) -> list[str]:
        return [cell for at in self.roles.get(role, ()) if (cell := row.cell(at)) not in ("", "~")]

    def cell(self, row: Row, role: str) -> str:
        return next(iter(self.cells(row, role)), "")

    def is_told(self, column: Column) -> bool:
        return column.at in self.claims and self.claims[column.at].is_told

    def is_guessed(self, role: str) -> bool:
        """Whether only the cells, a part of the header or a vague word told which column has the meaning."""
        return any(self.claims[at].is_loose or self.claims[at].is_vague for at in self.roles.get(role, [])[:1])

    def reading(self, column: Column) -> ColumnReading:
        claim = self.claims.get(column.at)
        if claim is None:
            return ColumnReading(column.header, None)
        reason = "as you said" if claim.is_told else "by its cells" if claim.basis == Basis.CELLS else ""
        return ColumnReading(column.header, None if claim.meaning == IGNORE else claim.meaning, reason)

    def give(self, column: Column, claim: Claim | None) -> None:
        if earlier := self.claims.pop(column.at, None):
            self.roles[earlier.meaning].remove(column.at)
            if not self.roles[earlier.meaning]:
                del self.roles[earlier.meaning]
        if claim:
            self.claims[column.at] = claim
            self.lost.pop(column.at, None)
            places = self.roles.setdefault(claim.meaning, [])
            places.append(column.at)
            places.sort(key=lambda at: (not self.claims[at].is_told, self.claims[at].rank, at))


class Evidence:
    """What cells say of one meaning. These defaults believe any header, and find nothing without one."""

    asks = True  # whether the planner must choose between two columns with equal claims

    def fit(self, column: Column, columns: Columns) -> Fit:
        """Whether the cells bear out a header that names the meaning."""
        return Fit.GOOD

    def otherwise(self, column: Column) -> Claim | None:
        """What a column with such a header means instead, where it does not get this meaning."""
        return None

    def seek(self, columns: Columns) -> list[Column]:
        """The columns whose cells alone show the meaning."""
        return []

    def weight(self, column: Column, columns: Columns) -> float | None:
        """How strongly the cells speak for the column, given the meanings settled before. None rules it out."""
        return float(bool(column.cells))

    def joins(self, best: Column, other: Column) -> bool:
        """Whether a second column is used beside the best."""
        return False


class _Standing(NamedTuple):
    """The order in which evidence counts. The least is the best."""

    answer: int
    lightness: float
    is_faulty: bool
    rank: int
    basis: Basis


def match(
    form: Form,
    profiles: list[Column],
    evidence: Mapping[str, Evidence],
    told: Mapping[int, Claim],
    *,
    barred: Collection[str] = (),
    is_titled: bool = False,
) -> Columns:
    """`told` has the planner's answers by column. No other column may have a meaning that is `barred`."""
    columns = Columns(profiles)
    named = {column: claims_of(form, column.title, is_titled) for column in profiles if column.at not in told}
    for at, claim in told.items():
        columns.give(profiles[at], claim)
    for column, claims in named.items():  # for now, so that a column can be judged by those beside it
        if claims:
            columns.give(column, claims[0]._replace(meaning=IGNORE) if claims[0].meaning in barred else claims[0])
    for column, claims in named.items():
        if columns.role_of(column) not in (None, IGNORE):
            _check_header(column, claims, columns, evidence)
    for meaning in [*(meaning for meaning in columns.roles if meaning not in (*form.sought, IGNORE)), *form.sought]:
        is_sought = meaning in form.sought and meaning not in barred
        _settle(meaning, columns, evidence[meaning], is_sought)
    return columns


def _check_header(
    column: Column, claims: tuple[Claim, ...], columns: Columns, evidence: Mapping[str, Evidence]
) -> None:
    """Keep the first meaning of the header that the cells bear out."""
    faulty = None
    for claim in claims:
        fit = evidence[claim.meaning].fit(column, columns)
        if fitting := claim if fit == Fit.GOOD else evidence[claim.meaning].otherwise(column):
            columns.give(column, fitting)
            return
        if fit == Fit.FAULTY and claim.is_usual:
            faulty = faulty or claim
    columns.give(column, faulty)
    if not faulty:
        columns.lost[column.at] = claims[0], Loss.MISFIT


def _settle(meaning: str, columns: Columns, evidence: Evidence, is_sought: bool) -> None:
    """Choose among the columns whose headers claim the meaning, and those whose cells show it."""
    claims = {column: columns.claims[column.at] for column in columns.of(meaning)}
    if is_sought:
        found = (column for column in evidence.seek(columns) if not columns.is_told(column) and column not in claims)
        claims |= dict.fromkeys(found, Claim(meaning, Basis.CELLS))
    standings = {}
    for column, claim in claims.items():
        weight = 1 if claim.is_told else evidence.weight(column, columns)
        if weight is not None:
            is_faulty = claim.basis != Basis.CELLS and evidence.fit(column, columns) != Fit.GOOD
            standings[column] = _Standing(min(claim.basis, Basis.NAME), -weight, is_faulty, claim.rank, claim.basis)
        elif claim.basis != Basis.CELLS:
            columns.give(column, None)
    if not standings:
        return
    best, *others = sorted(standings, key=standings.__getitem__)
    columns.give(best, claims[best])
    for column in others:
        if evidence.joins(best, column):
            columns.give(column, claims[column])
            continue
        is_overruled = claims[best].basis == Basis.CELLS != claims[column].basis and standings[column].lightness < 0
        is_equal = standings[column] == standings[best] and bool(column.cells) and column.differs_from(best)
        is_rival = evidence.asks and (is_equal or is_overruled)
        if claims[column].basis != Basis.CELLS:
            columns.give(column, evidence.otherwise(column))
        if column.at not in columns.claims and (is_rival or claims[column].basis != Basis.CELLS):
            columns.lost[column.at] = claims[column], Loss.RIVAL if is_rival else Loss.OUTRANKED
