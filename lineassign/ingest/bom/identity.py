"""Give a part the id by which it is the same on every card: its number, or else its value and package."""

import re
import unicodedata
from decimal import Decimal

from lineassign.ingest.bom.designators import prefix_of

_PLACEHOLDER = re.compile(
    r"\W*|ANY|N/?A|N\.A\.?|NONE|NULL|TB[DAC]|DN[PIF]|GENERIC|UNKNOWN|X+|0|#N/A|HTTPS?:.*|SEE .*", re.IGNORECASE
)
_VALUE = re.compile(r"(\d*[.,]?\d+)\s*(?:([pnumkMGR])(\d*))?\s*(F|H|Ω|R|ohms?|E)?", re.IGNORECASE)
_POWERS = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_UNITS = {"C": "F", "R": "R", "L": "H"}  # by designator prefix
_RATING = re.compile(r"\d+(?:\.\d+)?\s?(?:k?V\b|%|m?W\b)|\b(?:[XY]\d[RSVT]|C0G|NP0)\b", re.IGNORECASE)
_FAMILIES = {"IC": "U", "LED": "D", "T": "Q"}


def real_number(text: str) -> str | None:
    """The part number in capitals, unless it is a placeholder such as ANY."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    return None if _PLACEHOLDER.fullmatch(text) or not re.search(r"\d|\w{4}", text) else text.upper()


def canonical_value(text: str, designator: str) -> str:
    """100n, 0.1uF and 0,1µF are all 100nF on a capacitor; 4k7 and 4700 are 4.7kR on a resistor. Ratings stay."""
    text = unicodedata.normalize("NFKC", text).replace("μ", "u").strip()
    unit = _UNITS.get(prefix_of(designator))
    words = (
        re.split(r"\s*(?:,\s|[/;_])\s*|(?<=[^\d\s])\s+|\s+(?![pnumk]?(?:F|H|Ω|ohm|\b))", text, flags=re.IGNORECASE)
        if unit
        else text.split()
    )
    words = [word for word in words if not (unit and re.fullmatch(r"[RCL]?0[2-8]0\d", word))]  # a size is no value
    return " ".join(filter(None, (_engineering(word, unit) if unit else word.upper() for word in words)))


def _engineering(word: str, unit: str) -> str:
    found = _VALUE.fullmatch(word)
    if not found or (found[3] and re.search("[.,]", found[1])):
        return word.upper()
    prefix = found[2] or ""
    if unit != "R" and not prefix and not found[4]:
        return word  # a bare number on a capacitor could be in any unit
    prefix = (
        ""
        if prefix in ("R", "r")
        else prefix.upper()
        if prefix in "gG"
        else prefix
        if prefix == "M" and unit == "R"
        else prefix.lower()
    )
    amount = Decimal(found[1].replace(",", ".") + (f".{found[3]}" if found[3] else "")).scaleb(_POWERS[prefix])
    name = next(
        (name for name, power in reversed(_POWERS.items()) if amount >= Decimal(1).scaleb(power)), "p" if amount else ""
    )
    return f"{amount.scaleb(-_POWERS[name]).normalize():f}{name}{unit}"


def id_without_number(card: str, designator: str, value: str, package: str, details: str) -> str:
    """What nothing identifies stays the card's own, as unlike parts must never merge."""
    value, prefix = canonical_value(value, designator), prefix_of(designator)
    if (
        not value
        and (prefix not in _UNITS or re.search(r"\d(?![\d.]*\s?(%|V|m?W))[pnuµkMRΩF]", details))
        and re.search(r"\d", details)
    ):
        return " ".join([details, package]).strip()
    if not re.search(r"\d", value) and (prefix in _UNITS or not value or not package):
        return f"{card}:{designator}"
    if prefix in _UNITS:
        ratings = sorted({"".join(rating.upper().split()) for rating in _RATING.findall(details)} - set(value.split()))
        return " ".join([value, *ratings, package or f"({card})"])
    return " ".join(filter(None, [_FAMILIES.get(prefix, prefix if len(prefix) < 4 else ""), value, package]))


def passive_value(text: str, designator: str) -> str | None:
    """The resistance, capacitance or inductance that a value gives, without its ratings."""
    value = canonical_value(text, designator).partition(" ")[0]
    return value if re.fullmatch(r"[\d.]+[pnumkMG]?[FRH]", value) else None
