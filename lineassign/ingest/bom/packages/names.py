"""Translate IPC-7351 names, makers' codes and body sizes into the common name of a package of the same class."""

import re

from lineassign.ingest.bom.packages.chips import chip_size
from lineassign.ingest.bom.words import IN_PACKAGE, TEXAS_CODE, PackageName, name_in, says
from lineassign.ingest.vocabulary import cached

_TEXAS = re.compile(r"(?:(?:TI|TEXAS)[ _-])?([A-Z]{1,3})(\d{4}[A-Z]?|\d{1,3}[A-Z]?)(?:[ _-].*)?")
_BODY = re.compile(
    r"(?<![\d.])(\d{1,2}(?:[.,]\d+)?) ?(?:MM)? ?[X*\u00d7] ?(\d{1,2}(?:[.,]\d+)?)(?![\d.]*[ _-]?P)"
    r"|(?<![A-Z])L(\d+\.\d+)-W(\d+\.\d+)|(?<![A-Z])BD(\d+\.\d+)()"
)
_BODY_CODE = re.compile(
    r"(?<!\d)(1005|1608|1612|2012|2016|2520|3213|3215|3216|3225|3535|4018|4020|5032|5050|6045|7050)(?!\d)"
    r"|(?<![A-Z])(?:L|IND|SR[NP]|SWPA|F?NR[SH]?|X[AF]L|LPS|DFE|VLS)[ _-]?([2-9]\d{3})"  # power inductors
)
# By the longer side of the body in millimetres. Anything larger needs care, and stays unknown.
_BY_BODY = {1.2: "0402", 1.8: "0603", 2.2: "0805", 3.3: "1206", 7.5: "TANT", 13.0: "SOIC-16"}


@cached
def common_name(spelling: str) -> PackageName | None:
    """For a package that is named outright."""
    text = spelling.upper()
    if found := name_in(text, IN_PACKAGE):
        return found
    texas = _TEXAS.fullmatch(text)
    if texas and (texas[2].startswith("0") or len(texas[1]) == 3 or text.startswith(("TI", "TEXAS"))):
        name = None if chip_size(text) else name_in(texas[1], TEXAS_CODE)
        return name and name._replace(is_guess=len(texas[2]) < 4)  # DW02S may be anything, but DW0016A is theirs
    return None


def has_leads(package: str) -> bool:
    return says("leaded package", package) or says("likely leaded package", package)


def stated_by_hand(text: str, *, is_package: bool = False) -> bool | None:
    """What the text says outright. A part with both kinds of lead is placed by machine."""
    if says("surface mount", text):
        return False
    is_short_for_it = is_package and re.search(r"(?<![A-Z\d])TH(?![A-Z])", text.upper())
    return True if is_short_for_it or says("through hole", text) else None


def name_by_body(spelling: str) -> str | None:
    """For a package that gives only the size of its body, as 3.2x2.5mm, L3.2-W2.5 or 3225 do."""
    text = spelling.upper()
    if body := next((each for each in _BODY.finditer(text) if _is_measure(each, text)), None):
        longer = max(float(side.replace(",", ".")) for side in body.groups() if side)
    elif code := _BODY_CODE.search(text):
        longer = int((code[1] or code[2])[:2]) / 10
    else:
        return None
    return next((name for longest, name in _BY_BODY.items() if longer <= longest), None)


def _is_measure(found: re.Match[str], text: str) -> bool:
    """2x5 is a number of pins, but 2.0x5 and 6x6 are millimetres."""
    return bool(re.search(r"[.,]|MM", text[found.start() : found.end() + 2])) or int(found[1]) > 2
