"""The marks by which a file says that a part is fitted or not, is an alternate, or is placed by hand."""

import re
from functools import lru_cache

from lineassign.ingest.bom.designators import PLAIN, expand
from lineassign.ingest.bom.packages.mounting import stated_by_hand

_VERBS = r"PLACE|POPULATE|POP|FIT|INSERT|INSTALL|MOUNT|STUFF|LOAD|ASSEMBLE|SOLDER"
_DONE = r"FITTED|PLACED|POPULATED|INSTALLED|MOUNTED|STUFFED|LOADED|ASSEMBLED"
# These count anywhere in a cell.
_WORDS = (
    r"DN[PIFM]|D\.N\.[PIF]|NO[ _-]?(?:POP(?:ULATE)?|STUFF|FIT|MOUNT|PLACE|INSTALL)"
    rf"|(?:NOT|UN|NON)[ _-]?(?:{_DONE})|(?:DO[ _-]?NOT|DON['’]?T|NOT)[ _-]?(?:{_VERBS})"
    r"|LEAVE (?:EMPTY|BLANK|OFF)|DEPOP(?:ULATED?)?|EXCLUDED FROM (?:BOM|BOARD)|NO[ _-]?BOM"
    r"|(?:NICHT |UN)BEST(?:Ü|UE?)CK\w+|NON (?:MONT|C[AÂ]BL|IMPLANT)\w+|N(?:O|ÃO) MONTA\w+|NIE MONT\w+"
    r"|не (?:устан|монт|пая|став)\w*|不贴|不焊|不装|空贴|未実装|実装しない|미실장"
)
_ANYWHERE = re.compile(rf"(?<![A-Z0-9])(?:{_WORDS})(?![A-Z0-9])", re.IGNORECASE)
# These count only as a whole cell, or with a remark in brackets: "100 NF" is a capacitor, and NC7SZ is a gate.
_SHORT = r"N[./]?[CFIMPU]\.?|N\.B\.?|DN[SLAU]|NO[ _-]?LOAD|OMIT(?:TED)?|NOT USED"
_ALONE = re.compile(rf"[(\[*]?(?:{_SHORT})[)\]*]?(?: ?[(:].*)?", re.IGNORECASE | re.DOTALL)
_IN_VALUE = re.compile(
    r"(?:N[ASCFIMP]|N\.C\.) ?[(/].*|N[CIM][_ -]\d.*|.*[ /_(](?:NC|DNS|DNL)\)?|.*[/(](?:N[IM]|NP(?=\)))\)?|OPT",
    re.IGNORECASE,
)
# These count only on a resistor, a capacitor or an inductor, as other parts have numbers that end in -NC.
_NO_VALUE = re.compile(r"N[./]?A\.?|OPEN|NONE|EMPTY|.*-(?:NC|DNS|DNL)", re.IGNORECASE)
_MARKED_DESIGNATOR = re.compile(rf"([^\s,;()]{{1,40}}) ?[(\[] ?(?:{_WORDS}|{_SHORT}) ?[)\]]", re.IGNORECASE)

_SHORT_AMONG_DESIGNATORS = re.compile(r"(?<![^\s,;])DN[SL](?![^\s,;:])")

_FITTED = re.compile(rf"{_VERBS}|{_DONE}|BEST(?:Ü|UE?)CK\w+|MONT[EÉ]E?", re.IGNORECASE)
_ALTERNATE = re.compile(
    r"\(?(?:ALT(?:ERNATE|ERNATIVE?)?|SUB(?:STITUTE)?|(?:2ND|SECOND) SOURCE|OR|替代料?)(?: PART)?\.? ?\d?\)?:?",
    re.IGNORECASE,
)
_BY_HAND = re.compile(r"(?<![^\W\d])(?:HAND|MANUAL|MANUEL|RĘCZN|РУЧН|WAVE|SELECTIVE|手焊|后焊)", re.IGNORECASE)
_LEADS = re.compile(r"TH|T\.H\.?|THR(?:OUGH|U)|DIP|PTH|LEADED", re.IGNORECASE)
_BY_MACHINE = re.compile(r"AUTO(?:MAT\w*)?|MACHINE|REFLOW", re.IGNORECASE)


def without_marks(cell: str) -> tuple[str, set[str]]:
    """A designator cell less marks such as "R2 (DNP)", and the designators that had one."""
    cell = _SHORT_AMONG_DESIGNATORS.sub("DNP", cell)
    marked = {name for found in _MARKED_DESIGNATOR.findall(cell) for name in expand(found)}
    return _ANYWHERE.sub("", _MARKED_DESIGNATOR.sub(r"\1", cell)), marked or _all_if_marked(cell)


def _all_if_marked(cell: str) -> set[str]:
    """As in "R1, R2 DNP", or in "R1, DNP: R2"."""
    before, *after = _ANYWHERE.split(cell, maxsplit=1)
    return (designators_in(after[0]) or designators_in(before)) if after else set()


@lru_cache(4096)
def says_not_fitted(cell: str, *, alone: bool = False) -> bool:
    """With `alone`, the mark must be all that the cell holds."""
    if _ALONE.fullmatch(cell) and cell not in ("nF", "Ni", "nm"):  # those are a unit, a plating and a unit
        return True
    return bool(_ANYWHERE.fullmatch(cell) if alone else "://" not in cell and _ANYWHERE.search(cell))


def value_says_not_fitted(value: str, *, is_passive: bool) -> bool:
    """A resistor that has no value is not there. A connector seldom has one."""
    if is_passive and _NO_VALUE.fullmatch(value):
        return True
    return bool(_IN_VALUE.fullmatch(value)) and not re.search(r"N/?O\W+NC|SPST|SWITCH|JUMPER", value.upper())


def says_fitted(cell: str) -> bool:
    return bool(_FITTED.fullmatch(cell))


def says_alternate(cell: str) -> bool:
    return bool(_ALTERNATE.fullmatch(cell))


@lru_cache(4096)
def says_by_hand(text: str) -> bool | None:
    """What a caption, or a cell in a column of mountings, says. None where it says neither."""
    if _BY_HAND.search(text) or _LEADS.fullmatch(text):
        return True
    return False if _BY_MACHINE.fullmatch(text) else stated_by_hand(text)


def designators_in(text: str) -> set[str]:
    """Those that a remark names."""
    words = [word for word in re.split(r"[\s,;:()]+", text.upper()) if PLAIN.match(word)]
    try:
        return set(expand(",".join(words)))
    except ValueError:
        return set()
