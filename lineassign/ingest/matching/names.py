"""What a header may mean in a kind of list, by the names in `vocabularies/headers.csv`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from enum import IntEnum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from lineassign.ingest.cells.headers import normalise, without_brackets
from lineassign.ingest.cells.units import heading
from lineassign.ingest.matching.forms import ALL_FORMS, Form
from lineassign.ingest.tables.columns import COLUMNS, NUMBERS
from lineassign.ingest.vocabulary import Entry, pattern_of, vocabulary

IGNORE = "ignore"  # the meaning of a column that is not to be used
NOTE = "note"  # remarks in words, which are shown and never read
LONGEST_HEADER = 80  # characters
OWN_RANK, USUAL_RANK, LAST_RANK = 0, 1, 9

_VAGUE, _TITLED, _HINT = "vague", "titled", "hint"
_PIECE = re.compile(r"<\w+>")
_OFTEN_MISTYPED = ("description", "designator", "quantity", "footprint")


class Basis(IntEnum):
    """What tells a column's meaning, the surest first."""

    ANSWER = auto()
    EARLIER_ANSWER = auto()
    NAME = auto()
    NAME_AND_UNIT = auto()  # or a remark in brackets
    PART_OF_NAME = auto()
    CELLS = auto()


class Claim(NamedTuple):
    """A meaning for a column. Of two names for one meaning, that of the lower `rank` is the more usual."""

    meaning: str
    basis: Basis
    rank: int = LAST_RANK
    is_vague: bool = False  # the name has other meanings too

    @property
    def is_told(self) -> bool:
        return self.basis <= Basis.EARLIER_ANSWER

    @property
    def is_loose(self) -> bool:
        return self.basis >= Basis.PART_OF_NAME

    @property
    def is_usual(self) -> bool:
        return self.rank <= USUAL_RANK and not self.is_loose


def claims_of(form: Form, header: str, is_titled: bool = False) -> tuple[Claim, ...]:
    """The planner's own names come before the shipped ones. `is_titled` says that the sheet's name is the form's."""
    if len(header) > LONGEST_HEADER or not any(map(str.isalpha, header.replace("#", "no"))):
        return ()
    users, shipped = _lexicons()[form]
    return users.claims(header, is_titled) or shipped.claims(header, is_titled)


def meaning_of(form: Form, header: str, *, is_titled: bool = False, exactly: bool = False) -> str | None:
    """The likeliest use of a column. With `exactly`, a part of the header does not tell it."""
    claims = (claim for claim in claims_of(form, header, is_titled) if not (exactly and claim.is_loose))
    return next((claim.meaning for claim in claims if claim.meaning != IGNORE), None)


def is_name(form: Form, header: str) -> bool:
    """Whether the whole header, with any unit in it, is the name of a column."""
    return any(claim.basis == Basis.NAME and claim.meaning != IGNORE for claim in claims_of(form, header))


def hints_at(form: Form, header: str, meaning: str) -> bool:
    """Whether the header often stands over this meaning, though only the cells can settle it."""
    label = normalise(without_brackets(header[:LONGEST_HEADER])[0])
    return any(lexicon.hints_at(label, meaning) for lexicon in _lexicons()[form])


class _Names(NamedTuple):
    """Names that are alike in all but their spelling."""

    meaning: str
    rank: int
    trust: str
    is_loose: bool


class _Lexicon:
    """The names of one form."""

    def __init__(self, form: Form, patterns: dict[_Names, list[str]]) -> None:
        self._form, self._patterns = form, patterns
        self.claims, self._compiled = lru_cache(8192)(self._claims), cache(self._compile)

    def hints_at(self, label: str, meaning: str) -> bool:
        return any(names.meaning == meaning and pattern.fullmatch(label) for names, pattern in self._compiled((_HINT,)))

    def _claims(self, header: str, is_titled: bool) -> tuple[Claim, ...]:
        """The meanings of the fullest spelling of the header that has any."""
        return next(filter(None, self._readings(header, is_titled)), ()) if self._patterns else ()

    def _readings(self, header: str, is_titled: bool) -> Iterator[tuple[Claim, ...]]:
        is_from_cad = self._form.is_from_cad
        if is_from_cad:
            header = re.sub(r"^#+\s*(?=[^\W\d]{3})", "", header)  # it marks a comment, and not a number
        bare = without_brackets(header)[0]
        yield self._whole(header, is_titled, Basis.NAME)
        if bare != header:
            if heading(header).remark and not is_from_cad:
                yield self._ignored(header)  # as in "Qty (scrap)"
            yield self._whole(bare, is_titled, Basis.NAME_AND_UNIT)
        if not is_from_cad and (bare != header or not self._ignored(bare)):
            yield tuple(filter(_has_unit, self._whole(heading(header).label, is_titled, Basis.NAME_AND_UNIT)))
        yield self._ignored(bare)
        yield self._matching(normalise(bare.replace("/", "per")), Basis.PART_OF_NAME, is_loose=True)
        for part in _cad_parts(header) if is_from_cad else _parts(bare):
            yield self._whole(without_brackets(part)[0], is_titled, Basis.PART_OF_NAME)
        yield self._whole(_corrected(normalise(bare)), is_titled, Basis.PART_OF_NAME)

    def _whole(self, text: str, is_titled: bool, basis: Basis) -> tuple[Claim, ...]:
        for label in dict.fromkeys([normalise(text.replace("/", "per")), normalise(text)]):
            claims = self._matching(label, basis) or (self._matching(label, basis, (_TITLED,)) if is_titled else ())
            if claims:
                return claims
        return ()

    def _ignored(self, text: str) -> tuple[Claim, ...]:
        label = normalise(text)
        is_ignored = any(pattern.fullmatch(label) for _, pattern in self._compiled((IGNORE,)))
        return (Claim(IGNORE, Basis.NAME),) if is_ignored else ()

    def _matching(
        self, label: str, basis: Basis, trusts: tuple[str, ...] = ("", _VAGUE), is_loose: bool = False
    ) -> tuple[Claim, ...]:
        claims: dict[str, Claim] = {}
        for names, pattern in self._compiled(trusts, is_loose):
            if pattern.fullmatch(label):
                rank = names.rank if basis == Basis.NAME else max(names.rank, USUAL_RANK)
                claims.setdefault(names.meaning, Claim(names.meaning, basis, rank, names.trust == _VAGUE))
        return tuple(claims.values())

    def _compile(self, trusts: tuple[str, ...], is_loose: bool = False) -> list[tuple[_Names, re.Pattern[str]]]:
        """In the order of the form's columns, and then of rank."""
        order = [*self._form.columns, IGNORE, NOTE]
        chosen = [names for names in self._patterns if names.trust in trusts and names.is_loose == is_loose]
        chosen.sort(key=lambda names: (order.index(names.meaning), names.rank))
        return [(names, re.compile("|".join(self._patterns[names]))) for names in chosen]


def _has_unit(claim: Claim) -> bool:
    return claim.meaning in COLUMNS and COLUMNS[claim.meaning].kind in NUMBERS


def _parts(header: str) -> list[str]:
    """Of a header in two languages, as in "Ligne / Line", or with its table before it, as in "JobHead.DueDate"."""
    return re.split(r"\s/\s|\n|\|", header) + re.findall(r"^\w+[.:_/](\w+)$", header)


def _cad_parts(header: str) -> list[str]:
    """Of a header in two scripts, or of two words with a stroke between them."""
    return re.findall(r"[^\x00-\x7f]{2,}|[ -.0-~]+", header) if re.search(r"[/\n]|[\u2e80-\uffff]", header) else []


@lru_cache(4096)
def _corrected(label: str) -> str:
    return next(iter(get_close_matches(label, _OFTEN_MISTYPED, 1, 0.87)), "")


@vocabulary("headers", required=("meaning", "header"), optional=("lists", "rank", "trust"))
def _lexicons(entries: list[Entry]) -> dict[Form, tuple[_Lexicon, _Lexicon]]:
    """For each form, the planner's names and the shipped ones. A column's own name is always among the latter."""
    pieces: dict[str, list[str]] = defaultdict(list)
    for entry in (entry for entry in entries if _is_piece(entry)):
        pieces[entry["meaning"]] += map(pattern_of, entry.words)
    patterns: dict[tuple[Form, bool], dict[_Names, list[str]]] = defaultdict(lambda: defaultdict(list))
    for form in ALL_FORMS.values():
        for meaning in (meaning for meaning in form.columns if meaning in COLUMNS and not form.is_from_cad):
            rank = USUAL_RANK if form.stored and meaning not in form.stored else OWN_RANK
            patterns[form, False][_Names(meaning, rank, "", False)].append(normalise(meaning))
    for entry in (entry for entry in entries if not _is_piece(entry)):
        words = [(_pattern(entry, word, pieces), "*" in word) for word in entry.words]
        rank, trust = _rank(entry), entry.among("trust", (_VAGUE, _TITLED, _HINT))
        for form, meaning in _uses(entry):
            for pattern, is_loose in words:
                if meaning == IGNORE:
                    names = _Names(meaning, rank, IGNORE, False)
                else:
                    names = _Names(
                        meaning, rank, _HINT if meaning == NOTE else trust, is_loose and trust in ("", _VAGUE)
                    )
                patterns[form, entry.is_users][names].append(pattern)
    return {
        form: (_Lexicon(form, patterns[form, True]), _Lexicon(form, patterns[form, False]))
        for form in ALL_FORMS.values()
    }


def _is_piece(entry: Entry) -> bool:
    return not entry.is_users and bool(_PIECE.fullmatch(entry["meaning"]))


def _pattern(entry: Entry, word: str, pieces: dict[str, list[str]]) -> str:
    """A shipped word may hold a piece such as <maker>, which stands for any of that piece's words."""
    if not normalise(word):
        raise entry.error(f"the header {word!r} has no letter or digit. Give it as it stands in your files.")
    if entry.is_users:
        return pattern_of(word)
    return pattern_of(word, {piece: f"(?:{'|'.join(pieces[piece])})" for piece in _PIECE.findall(word)})


def _rank(entry: Entry) -> int:
    if rank := entry.among("rank", "1 2 3 4 5 6 7 8 9".split()):  # noqa: SIM905
        return int(rank)
    return OWN_RANK if entry.is_users else LAST_RANK


def _uses(entry: Entry) -> Iterator[tuple[Form, str]]:
    """Each of the entry's meanings, in each of its lists that has such a column."""
    known = sorted({IGNORE, NOTE}.union(*(form.columns for form in ALL_FORMS.values())))
    meanings = entry.several("meaning", known)
    forms = [ALL_FORMS[name] for name in entry.several("lists", ALL_FORMS) or ALL_FORMS]
    for meaning in meanings:
        fitting = [form for form in forms if meaning in (*form.columns, IGNORE, NOTE)]
        if not fitting:
            raise entry.error(f"{entry['lists']} has no column {meaning}. Correct the meaning, or empty the lists.")
        yield from ((form, meaning) for form in fitting)
