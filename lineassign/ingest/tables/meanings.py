"""Decide what each column of a sheet means, from the planner's answers, its header and its cells."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from lineassign.ingest.cells.headers import normalise, word_set
from lineassign.ingest.cells.units import heading
from lineassign.ingest.known import is_every_line
from lineassign.ingest.tables.columns import COLUMNS, STORED_COLUMNS, Kind
from lineassign.ingest.tables.content import MOST, Content
from lineassign.ingest.tables.forms import OWN_NAME, Candidate, Form
from lineassign.ingest.tables.request import IGNORE, HeaderAnswers, meaning_in

_RECALLED, _GIVEN = OWN_NAME - 1, OWN_NAME - 2  # ranks
_DEMAND = ("card", "card_order")
_VAGUE_ORDER = word_set("no nr number nummer id reference référence referenz referencia ref name")
_EACH_COUNTS = ("closed", "is_open")  # a list may have Closed, Cancelled and On hold
QUANTITIES = ("production_qty", "order_qty", "open_qty", "panel_qty")
_NAMES_BY_CONTENT = {
    "card": ("card_id",),
    "card_order": ("card_id", "order_id"),
    "stock": ("component_id",),
    "mounted_feeder": ("machine_id", "component_id"),
}


@dataclass
class Meanings:
    """`columns` gives the index of each meaning, and `further` the meaning of each column that is used beside it.

    The others hold what is in doubt. `guessed` are the meanings that only the cells told. `rivals` are columns that
    could just as well have a meaning, `outranked` those that had a weaker claim to one, and `misfits` those whose
    cells do not bear their header out. Each of the three maps an index to that meaning.
    """

    columns: dict[str, int] = field(default_factory=dict)
    guessed: set[str] = field(default_factory=set)
    rivals: dict[int, str] = field(default_factory=dict)
    outranked: dict[int, str] = field(default_factory=dict)
    misfits: dict[int, str] = field(default_factory=dict)
    further: dict[int, str] = field(default_factory=dict)


def find_meanings(form: Form, header: list[str], content: Content, answers: HeaderAnswers, is_titled: bool) -> Meanings:
    return _Search(form, header, content, answers, is_titled).run()


class _Search:
    def __init__(
        self, form: Form, header: list[str], content: Content, answers: HeaderAnswers, is_titled: bool
    ) -> None:
        self._form, self._header, self._content, self._answers, self._is_titled = (
            form,
            header,
            content,
            answers,
            is_titled,
        )
        self._found = Meanings()
        self._claims: dict[int, Candidate] = {}

    def run(self) -> Meanings:
        by_meaning = defaultdict(list)
        for at in range(len(self._header)):
            if claim := self._claim(at):
                self._claims[at] = claim
                by_meaning[claim.meaning].append(at)
        for meaning, places in by_meaning.items():
            self._choose(meaning, places)
        if self._is_titled and self._form.name in ("line", "machine"):
            self._take_name_as_id(self._form.name)
        for meaning in _NAMES_BY_CONTENT.get(self._form.name, ()):
            self._find_names(meaning)
        if self._form.name in _DEMAND and "card_id" in self._found.columns:
            self._complete_list()
        return self._found

    def _claim(self, at: int) -> Candidate | None:
        """The first meaning of the header that its cells bear out.

        A column with its usual name keeps its meaning anyway, so that each cell that does not fit is reported.
        """
        header = self._header[at]
        if header and (answer := self._answers.peek("column", header)):
            meaning = meaning_in(self._form, answer)
            return (
                Candidate(meaning, _GIVEN if self._answers.is_new("column", header) else _RECALLED) if meaning else None
            )
        candidates = [_per_period(each, header) for each in self._form.candidates(header, self._is_titled)]
        if header.lower() in self._form.columns and header.lower() in STORED_COLUMNS:
            return candidates[0]
        if self._is_share_done(at, candidates):
            return Candidate("completed_share", 0)
        candidates = [each for each in candidates if not self._is_contradicted(at, each.meaning)]
        if self._content.are_marks(at):  # 0 and 1 under "Complete" or "Open" count nothing
            candidates.sort(key=lambda each: COLUMNS[each.meaning].kind != Kind.FLAG)
        fitting = (each for each in candidates if self._content.fits(at, each.meaning))
        usual = (
            each for each in candidates if each.rank < 1 and each.meaning in self._form.essential and not each.is_loose
        )
        if claim := next(fitting, None) or next(usual, None):
            return claim
        is_telling = self._form.name not in _DEMAND or self._content.share(at, lambda cell: cell[0].isdigit()) >= MOST
        if candidates and (is_telling or not candidates[0].is_loose):
            self._found.misfits[at] = candidates[0].meaning
        return None

    def _is_share_done(self, at: int, candidates: list[Candidate]) -> bool:
        """Under Complete or Done, a per cent sign in the header or in the cells."""
        in_per_cent = "%" in self._header[at] or self._content.share(at, lambda cell: cell.endswith("%")) >= MOST
        return in_per_cent and any(each.meaning in ("completed_qty", "closed") for each in candidates)

    def _is_contradicted(self, at: int, meaning: str) -> bool:
        """A header such as "Part" may head cards or components, and "Line" an SMT line or a row of an order."""
        familiar = self._content.familiar
        if self._form.name not in _DEMAND or familiar(at, meaning):
            return False
        if meaning == "line_id" and self._frees_orders(at):
            return False
        if meaning == "line_id":
            if not self._content.are_small_numbers(at) and self._content.cells(at):
                self._found.misfits[at] = meaning
            return True
        return meaning == "card_id" and familiar(at, "component_id") >= MOST

    def _frees_orders(self, at: int) -> bool:
        """A short list of orders with an empty Line, or "any", lets them run on any line again."""
        return sum(map(bool, self._header)) <= 3 and all(map(is_every_line, self._content.cells(at)))

    def _choose(self, meaning: str, places: list[int]) -> None:
        """An answer comes first, then a column whose cells are known, then the surest header."""
        content = self._content

        def standing(at: int) -> tuple[float, bool, bool, bool, float]:
            rank = self._claims[at].rank
            is_known = content.familiar(at, meaning) >= MOST
            return min(rank, 0), not is_known, not content.cells(at), not content.fits(at, meaning), rank

        best, *others = sorted(places, key=standing) if len(places) > 1 else places
        self._found.columns[meaning] = best
        for at in others:
            if meaning in _EACH_COUNTS:
                self._found.further[at] = meaning
            elif content.cells(at) and not content.are_same(at, best) and COLUMNS[meaning].kind != Kind.TEXT:
                (self._found.rivals if standing(at) == standing(best) else self._found.outranked)[at] = meaning

    def _take_name_as_id(self, table: str) -> None:
        """On a sheet of lines or machines, a column Name describes them only where another column names them."""
        columns = self._found.columns
        at = columns.get(f"{table}_description")
        if at is not None and f"{table}_id" not in columns and self._claims[at].rank > OWN_NAME:
            columns[f"{table}_id"] = columns.pop(f"{table}_description")

    def _find_names(self, meaning: str) -> None:
        """A column that holds the plant's names, where none was found or the one that was found holds none."""
        content, taken = self._content, self._found.columns.get(meaning)
        if taken is not None and (self._claims[taken].rank <= OWN_NAME or content.familiar(taken, meaning)):
            return
        described = [at for name, at in self._found.columns.items() if COLUMNS[name].kind == Kind.TEXT]
        places = [*self._free(), *described]
        places = [at for at in places if content.familiar(at, meaning) >= MOST and not content.are_small_numbers(at)]
        if places and taken is None:
            self._found.columns = {name: at for name, at in self._found.columns.items() if at != places[0]}
            self._guess(meaning, places[:1])
        elif places and meaning == "card_id":
            self._found.rivals[places[0]] = meaning

    def _complete_list(self) -> None:
        """What a list of cards still lacks, from columns whose headers say nothing."""
        content, columns = self._content, self._found.columns
        self._guess("status", [at for at in self._unknown() if content.familiar(at, "status") >= MOST][:1])
        self._guess("unit", [at for at in self._unknown() if content.are_units(at)][:1])
        if self._form.name == "card" or self._header[columns["card_id"]].lower() == "card_id":
            return
        self._guess("due_at", [at for at in self._unknown() if content.are_dates(at)])
        if not columns.keys() & {"due_at", "order_id"}:
            return
        if not columns.keys() & {*QUANTITIES, "completed_qty", "done_front", "done_back"}:
            counts = (at for at in self._unknown() if content.are_counts(at) and not content.are_row_numbers(at))
            self._guess("order_qty", list(counts))
        if "order_id" not in columns:
            self._find_order_numbers()

    def _find_order_numbers(self) -> None:
        """Codes with digits, most of them different. A row's number would name another order tomorrow."""
        content, columns = self._content, self._found.columns
        places = [at for at in self._free() if at not in self._claims]
        vague = [at for at in [*places, *columns.values()] if normalise(self._header[at]) in _VAGUE_ORDER]
        for at in [*vague, *places]:
            cells = content.cells(at)
            is_code = content.share(at, lambda cell: any(map(str.isdigit, cell)) and cell.count(" ") < 2) >= MOST
            is_first = all(content.are_row_numbers(before) or not content.cells(before) for before in range(at))
            is_apt = at in vague or is_first or not content.are_numbers(at)
            is_other = content.are_dates(at) or content.are_row_numbers(at) or at == columns["card_id"]
            if is_code and is_apt and not is_other and len(set(cells)) >= MOST * len(cells):
                self._found.columns = {meaning: place for meaning, place in columns.items() if place != at}
                self._guess("order_id", [at])
                return

    def _guess(self, meaning: str, places: list[int]) -> None:
        if places and meaning not in self._found.columns:
            self._found.columns[meaning] = places[0]
            self._found.guessed.add(meaning)
            self._found.rivals.update(dict.fromkeys(places[1:], meaning))

    def _free(self) -> list[int]:
        taken = self._found.columns.values()
        return [
            at
            for at, cell in enumerate(self._header)
            if at not in taken and self._answers.peek("column", cell) != IGNORE
        ]

    def _unknown(self) -> Iterator[int]:
        return (at for at in self._free() if at not in self._claims and not self._form.is_unused(self._header[at]))


def _per_period(candidate: Candidate, header: str) -> Candidate:
    """Hours a day or a shift are not the hours of the whole plan."""
    unit = heading(header).unit
    if candidate.meaning == "capacity_hours" and unit and unit.period:
        return candidate._replace(meaning=f"hours_per_{unit.period}")
    return candidate
