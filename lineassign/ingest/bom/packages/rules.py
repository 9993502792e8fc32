"""Give a part its package class, through the table package_rule."""

import re
import sqlite3
from collections.abc import Iterator
from fnmatch import translate
from functools import cache, lru_cache
from typing import NamedTuple

from lineassign.ingest.bom.designators import is_connector, is_electronic, is_passive
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.packages.chips import chip_size, chip_size_in_number
from lineassign.ingest.bom.packages.mounting import has_leads, is_usually_flat, stated_by_hand, usually_has_leads
from lineassign.ingest.bom.packages.names import common_name, name_by_body, name_by_number

CATCH_ALL = "OTHER"
BY_HAND = "THT"
OWN_PRIORITY = 10  # the default of package_rule.priority; the rules that come with lineassign have less
LONGEST_SPELLING = 200

_PLAIN_PACKAGE = re.compile(r"(?:SMD[ -]?)?0[2468]0\d|(?:SO[TD]|SOIC|T?S?SOP|[LT]?QF[NP]|DIP|TO)-?\d[\d-]*")


class Package(NamedTuple):
    """`name` is the same for all spellings of one chip size."""

    name: str
    size: str
    by_hand: bool


class _Rule(NamedTuple):
    pattern: re.Pattern[str]
    size: str
    by_hand: bool
    is_own: bool


def bare(spelling: str) -> str:
    """A package as patterns see it: in capitals, without its library, spaces or punctuation."""
    return re.sub(r"[\W_]", "", spelling.rpartition(":")[2].upper())


class Packages:
    def __init__(self, connection: sqlite3.Connection) -> None:
        rows = connection.execute(
            "SELECT pattern, component_size, placed_by_hand, priority >= ? FROM package_rule "
            "ORDER BY priority DESC, length(pattern) DESC, pattern",
            [OWN_PRIORITY],
        )
        self._rules = [_Rule(_compiled(str(text)), str(size), bool(hand), bool(own)) for text, size, hand, own in rows]
        self._fitting = cache(self._rules_that_fit)

    def own(self, spelling: str) -> Package | None:
        """What a rule of the planner's says."""
        if self._rules and self._rules[0].is_own and (rules := self._fitting(spelling)) and rules[0].is_own:
            return _package(spelling, rules[0])
        return None

    def classify(self, spelling: str, *, for_connector: bool = False) -> Package | None:
        """What the name of a package tells by itself."""
        if own := self.own(spelling):
            return own
        footprint = spelling.rpartition(":")[2][:LONGEST_SPELLING]
        by_hand = stated_by_hand(footprint, is_package=True)
        if by_hand is None:
            by_hand = stated_by_hand(spelling)  # the library may say it
        if by_hand or (by_hand is None and has_leads(footprint)):
            return Package(bare(spelling), BY_HAND, True)
        # A connector's name is full of numbers and letters that only look like those of a package.
        names = [spelling] if for_connector else [spelling, common_name(footprint), name_by_body(footprint)]
        for name in filter(None, names):
            for rule in self._fitting(name):
                if rule.by_hand and by_hand is None:
                    return _package(spelling, rule)
                if not rule.by_hand and rule.size != CATCH_ALL and (not for_connector or chip_size(footprint)):
                    return _package(spelling, rule)
        return None if by_hand is None else Package(bare(spelling), CATCH_ALL, False)

    def of(self, item: Item) -> Package:
        """What the planner's rule or the file says of the mounting outranks what names suggest."""
        if own := self.own(item.package):
            return own._replace(by_hand=own.by_hand or bool(item.by_hand))
        connector = is_connector(item.designator)
        named = self.classify(item.package, for_connector=connector) if item.package else None
        found = named if named and named.size != CATCH_ALL else self._described(item, connector)
        by_hand = _by_hand(item, named, found, connector)
        is_chip = found is not None and found.name.isdigit()
        name = found.name if found and (is_chip or not item.package) else bare(item.package)
        if found is None or found.by_hand:
            return Package(name, BY_HAND if by_hand else CATCH_ALL, by_hand)
        return Package(name, found.size, by_hand)

    def _described(self, item: Item, connector: bool) -> Package | None:
        """A package that the part's other cells name, or that its number implies."""
        found = (self.own(name) if connector else self.classify(name) for name in _names_in(item))
        known = [package for package in found if package and package.size != CATCH_ALL]
        return min(known, key=lambda package: package.by_hand, default=None)  # a description may list every option

    def _rules_that_fit(self, spelling: str) -> list[_Rule]:
        text = spelling.upper().rpartition(":")[2][:LONGEST_SPELLING]
        chip = chip_size(text)
        forms = {bare(text), bare("".join(text.split()[:1])), *([f"CHIP{chip}{bare(text)}"] if chip else [])}
        fitting = {at for form in forms if form for at, rule in enumerate(self._rules) if rule.pattern.match(form)}
        return [self._rules[at] for at in sorted(fitting)]


@lru_cache(4096)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(translate(re.sub(r"[\s_.,]|-(?![^\[]*\])", "", pattern.upper())))


def _package(spelling: str, rule: _Rule) -> Package:
    return Package(chip_size(spelling.rpartition(":")[2]) or bare(spelling), rule.size, rule.by_hand)


def _by_hand(item: Item, named: Package | None, found: Package | None, connector: bool) -> bool:
    if item.by_hand is not None:
        return item.by_hand
    text = f"{item.description} {item.name} {item.value}"
    stated = stated_by_hand(f"{text} {item.number or ''}")
    if named:
        return named.by_hand and not (stated is False and connector and not stated_by_hand(item.package))
    if stated is not None:
        return stated
    if found:
        return found.by_hand
    if connector and not item.package and not item.number and not is_usually_flat(text):
        return True  # it is named only for what it does, as headers and terminals are
    texts = [item.package, item.value, item.name, item.description, *item.numbers, *(item.cells if connector else ())]
    texts = [each for each in texts if item.designator not in each.upper()]
    return has_leads(text) or any(
        usually_has_leads(each, is_connector=connector or not is_electronic(item.designator))
        for each in texts
        if "://" not in each and not _is_figure(each)
    )


def _is_figure(cell: str) -> bool:
    """A coordinate or a price, which only looks like a pitch."""
    return bool(re.fullmatch(r"\W?[\d.,]+ ?(mm|mil)?", cell))


def _names_in(item: Item) -> Iterator[str]:
    """Whatever in a part's cells may name its package, the surest first."""
    numbers = [*item.numbers, item.value, item.name]
    for word in re.findall(r"\w[\w.-]*", f"{item.description} {item.value} {item.name}"[:500].upper()):
        word = re.sub(r"^(\d+)-?([A-Z]{3,})$", r"\2\1", word)  # distributors write 8SOIC
        is_number = word in item.numbers or re.search(r"\d[A-Z]+\d+[A-Z]+\d|^\d{3}$|^\d+X\d+$", word)
        if not is_number and (chip_size(word) or common_name(word) or (re.search(r"\d", word) and has_leads(word))):
            yield word
    yield from filter(None, map(name_by_number, numbers))
    if is_passive(item.designator) or not item.package:
        yield from filter(None, map(chip_size_in_number, numbers))
    if not item.package:  # a column that was not recognised may name it
        yield from (cell for cell in item.cells if _PLAIN_PACKAGE.fullmatch(cell))
    if stated_by_hand(item.description) is False or stated_by_hand(item.package) is False:
        yield from filter(None, [name_by_body(item.description)])
    if (
        re.search(r"XTAL|CRYSTAL|OSC|RESONATOR", f"{item.package} {item.description}".upper())
        and stated_by_hand(f"{item.package} {item.description}") is False
    ):
        yield "TANT"
