"""Give a part the id by which it is the same on every card: its number, or else its value, ratings and package."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from lineassign.ingest.bom.designators import prefix_of
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.words import is_word_for, part_words
from lineassign.ingest.cells.headers import has_digit

_BETWEEN_NUMBERS = re.compile(r"~|;|\n|, (?!\d{3}$)| / | or ")  # NXP's numbers end in a comma and three digits
_VALUE = re.compile(r"(\d*[.,]?\d+)\s*(?:([pnumkMGR])(\d*))?\s*(F|H|Ω|R|ohms?|E)?", re.IGNORECASE)
_VALUE_IN_TEXT = re.compile(r"\d(?![\d.]*\s?(%|V|m?W))[pnuµkMRΩFKNUP]")
# A space parts words, but not a number from its unit.
_BETWEEN_WORDS = re.compile(r"\s*(?:,\s|[/;_])\s*|(?<=[^\d\s])\s+|\s+(?![pnumk]?(?:F|H|Ω|ohm|\b))", re.IGNORECASE)
_SIZE = re.compile(r"[RCL]?0[2-8]0\d")
_POWERS = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_UNITS = {"C": "F", "R": "R", "L": "H"}  # by designator prefix
# Ids have 1/4W and smaller fractions as 4W and so on, which no part of their size could be taken for.
_RATING = re.compile(
    r"\b(?:1/[23]|[23]/\d)\s?W\b|\d+(?:\.\d+)?\s?(?:k?V\b|%|m?W\b)|\b(?:[XY]\d[RSVT]|C0G|NP0)\b", re.IGNORECASE
)
_SPACE_BEFORE_UNIT = re.compile(r"(?<=\d)_(?=[pnumk]?(?:F|H|Ω|ohms?)(?![a-z\d]))", re.IGNORECASE)  # as KiCad writes it
_FAMILIES = {"IC": "U", "LED": "D", "T": "Q"}
_RAILS = re.compile(r"(?:[0-3](?:\.\d+)?|5(?:\.0)?|9|12|15|24|48)V")  # in a remark, these say where a part is used


def real_number(text: str) -> str | None:
    """The part number in capitals, unless it is a placeholder such as ANY. Of a list, the first counts."""
    for piece in _BETWEEN_NUMBERS.split(unicodedata.normalize("NFKC", text)):
        number = " ".join(piece.split()).upper()
        is_remark = " " in number and not re.search(r"\d{3}|\d[A-Z-]+\d|[A-Z]-?\d", number)
        if re.search(r"\d|^\w+-[\w-]+$", number) and not is_remark and not is_word_for("no number", number):
            return number
    return None


def spelling_key(number: str) -> str:
    """The same for numbers that are certainly one: ERJ-3EKF and ERJ3-EKF are, but 1-2345 and 12-345 may not be."""
    return re.sub(r"(?<!\d)[\s/_-]+|[\s/_-]+(?![\d\s/_-])", "", number.upper())


def is_passive_value(text: str) -> bool:
    """Whether the text starts with a resistance, a capacitance or an inductance, with its unit or prefix."""
    found = _VALUE.fullmatch(_BETWEEN_WORDS.split(_plain(text))[0])
    return bool(found and (found[2] or found[4]))


def _plain(text: str) -> str:
    return _SPACE_BEFORE_UNIT.sub(" ", unicodedata.normalize("NFKC", text).replace("μ", "u").strip())


def _unit(text: str, designator: str) -> str | None:
    """CB1 and RF2 are a capacitor and a resistor too, if their values are."""
    prefix = prefix_of(designator)
    if prefix in _UNITS:
        return _UNITS[prefix]
    first = _VALUE.fullmatch(_BETWEEN_WORDS.split(_plain(text))[0])
    if not first or is_word_for("no plain passive designator", prefix):
        return None
    own_unit, letter = (first[4] or "").upper(), first[2] or ""
    if own_unit in ("F", "H"):
        return own_unit
    return _UNITS.get(prefix[:1]) if letter else None


def canonical_value(text: str, designator: str) -> str:
    """100n, 0.1uF and 0,1µF are all 100nF on a capacitor; 4k7 and 4700 are 4.7kR on a resistor. Ratings stay."""
    text, unit = _plain(text), _unit(text, designator)
    if unit is None:
        return " ".join(text.upper().split())
    words = (word for word in _BETWEEN_WORDS.split(text) if word and not _SIZE.fullmatch(word))
    return " ".join(_engineering(word, unit) for word in words)


def _engineering(word: str, unit: str) -> str:
    found = _VALUE.fullmatch(word)
    if not found:
        return word.upper()
    digits, letter, decimals, own_unit = found.groups("")  # in 4k7 the letter is also the decimal mark
    if decimals and re.search("[.,]", digits):
        return word.upper()
    if unit != "R" and not letter and not own_unit:
        return word  # a bare number on a capacitor could be in any unit
    amount = Decimal(digits.replace(",", ".") + (f".{decimals}" if decimals else "")).scaleb(_power(letter, unit))
    fitting = [prefix for prefix, power in _POWERS.items() if amount >= Decimal(1).scaleb(power)]
    prefix = fitting[-1] if fitting else "p" if amount else ""
    return f"{amount.scaleb(-_POWERS[prefix]).normalize():f}{prefix}{unit}"


def _power(letter: str, unit: str) -> int:
    """People write either case, so only M on a resistor is told from m."""
    if letter == "M" and unit == "R":
        return _POWERS["M"]
    return (_POWERS | {"r": 0, "g": _POWERS["G"]})[letter.lower()]


def ratings_in(text: str) -> set[str]:
    """Voltages, tolerances, powers and dielectrics."""
    return {"".join(rating.upper().split()) for rating in _RATING.findall(text)}


def id_without_number(card: str, designator: str, value: str, package: str, details: str) -> str:
    """What nothing identifies stays the card's own, as unlike parts must never merge."""
    is_passive = _unit(value, designator) is not None
    value, prefix = canonical_value(value, designator), prefix_of(designator)
    if not value and (_VALUE_IN_TEXT.search(details) if is_passive else has_digit(details)):
        return " ".join([details, package]).strip()
    if not has_digit(value) and (is_passive or not value or not package):
        return f"{card}:{designator}"
    if is_passive:
        ratings = sorted(ratings_in(details) - set(value.split()))
        return " ".join([value, *ratings, package or f"({card})"])
    return " ".join(filter(None, [_FAMILIES.get(prefix, prefix if len(prefix) < 4 else ""), value, package]))


def passive_value(text: str, designator: str) -> str | None:
    """The resistance, capacitance or inductance that a value gives, without its ratings."""
    value = canonical_value(text, designator).partition(" ")[0]
    return value if re.fullmatch(r"[\d.]+[pnumkMG]?[FRH]", value) else None


def told_apart(items: list[Item]) -> list[Item]:
    """What differs is added to each one's value. A part number says all that is needed."""
    alike = defaultdict(list)
    for at, item in enumerate(items):
        if item.value and not item.number:
            value = passive_value(item.value, item.designator)
            ratings = frozenset(ratings_in(f"{item.value} {item.description}") if value else ())
            alike[value or item.value.upper(), ratings, item.package].append(at)
    items = list(items)
    for places in (its for its in alike.values() if items[its[0]].place != items[its[-1]].place):
        stated = {at: _stated(items[at]) for at in places}
        kinds = {kind for its in stated.values() for kind in its}
        unlike = sorted(kind for kind in kinds if len({its[kind] for its in stated.values() if kind in its}) > 1)
        for at, its in stated.items():
            items[at] = replace(items[at], value=" ".join([items[at].value, *(its[k] for k in unlike if k in its)]))
    return items


def _stated(item: Item) -> dict[str, str]:
    """The row's rating of each kind, or its colour."""
    text = " ".join(cell for cell in item.cells if "://" not in cell)
    if passive_value(item.value, item.designator):
        ratings = (rating for rating in sorted(ratings_in(text)) if not _RAILS.fullmatch(rating))
        return {rating[-1] if rating[0].isdigit() else "dielectric": rating for rating in ratings}
    colour = part_words()["colour"].search(text)
    return {"colour": colour[0].upper()} if colour else {}
