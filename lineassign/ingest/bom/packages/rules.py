"""The table package_rule, and the planner's vocabulary of packages, which both give a package its class."""

import re
import sqlite3
from fnmatch import translate
from functools import cache, lru_cache
from typing import NamedTuple

from lineassign.ingest.bom.packages.names import chip_size
from lineassign.ingest.bom.words import IN_NUMBER, IN_PACKAGE, PackageName, name_in, package_names

CATCH_ALL = "OTHER"
BY_HAND = "THT"
OWN_PRIORITY = 10  # the default of package_rule.priority; the rules that come with lineassign have less
LONGEST_SPELLING = 200


class Rule(NamedTuple):
    size: str
    by_hand: bool
    is_own: bool


def bare(spelling: str) -> str:
    """A package as patterns see it: in capitals, without its library, spaces or punctuation."""
    return re.sub(r"[\W_]", "", spelling.rpartition(":")[2].upper())


def package_classes(connection: sqlite3.Connection) -> list[str]:
    """Those that a part may be given: the plant's own and the usual ones."""
    rows = connection.execute("SELECT component_size FROM package_rule UNION SELECT component_size FROM placement_rule")
    return sorted({*(str(size) for (size,) in rows), CATCH_ALL, BY_HAND})


def class_spelt(text: str, classes: list[str]) -> str | None:
    """The class in any case, and without the zero that a spreadsheet drops from 0402."""
    spellings = {size.casefold().lstrip("0"): size for size in classes}
    return text if text in classes else spellings.get(text.casefold().lstrip("0"))


class Rules:
    def __init__(self, connection: sqlite3.Connection) -> None:
        rows = connection.execute(
            "SELECT pattern, component_size, placed_by_hand, priority >= ? FROM package_rule "
            "ORDER BY priority DESC, length(pattern) DESC, pattern",
            [OWN_PRIORITY],
        )
        self._rules = [(_compiled(str(text)), Rule(str(size), bool(hand), bool(own))) for text, size, hand, own in rows]
        self.fitting = cache(self._fitting)
        classes = package_classes(connection)
        self._own_words = {
            name.package: self._rule_for(name, classes) for name in package_names() if name.entry.is_users
        }

    def own(self, spelling: str, number: str = "") -> Rule | None:
        """What the planner says of a package or a part number. The plant's rules come before the vocabulary."""
        if (rules := self.fitting(spelling)) and rules[0].is_own:
            return rules[0]
        names = (
            (name_in(number, IN_NUMBER), name_in(spelling[:LONGEST_SPELLING], IN_PACKAGE)) if self._own_words else ()
        )
        return next((self._own_words[name.package] for name in names if name and name.entry.is_users), None)

    def _fitting(self, spelling: str) -> list[Rule]:
        """The rules for a package, the strongest first."""
        text = spelling.upper().rpartition(":")[2][:LONGEST_SPELLING]
        chip = chip_size(text)
        forms = {bare(text), bare("".join(text.split()[:1])), f"CHIP{chip}{bare(text)}" if chip else ""} - {""}
        return [rule for pattern, rule in self._rules if any(map(pattern.match, forms))]

    def _rule_for(self, name: PackageName, classes: list[str]) -> Rule:
        if size := class_spelt(name.package, classes):
            return Rule(size, size == BY_HAND, is_own=True)
        if rules := self.fitting(name.package):
            return rules[0]._replace(is_own=True)
        raise name.entry.error(f"{name.package!r} is no known package or class. Give one of: {', '.join(classes)}.")


@lru_cache(4096)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(translate(re.sub(r"[\s_.,]|-(?![^\[]*\])", "", pattern.upper())))
