"""What the spelling of a package or a part number names: a chip's size in inches, or a common package."""

import re

from lineassign.ingest.bom.words import IN_CHIP_NUMBER, IN_PACKAGE, TEXAS_CODE, PackageName, name_in, says
from lineassign.ingest.vocabulary import cached

INCHES = "01005|0201|0402|0603|0805|1008|1206|1210|1806|1808|1812|1825|2010|2220|2225|2512|2920"
_BY_METRIC = {"0402": "01005", "0603": "0201", "1005": "0402", "1608": "0603", "2012": "0805", "2520": "1008",
              "3216": "1206", "3225": "1210", "4532": "1812", "5025": "2010", "6332": "2512",
              "6432": "2512"}  # fmt: skip
# The longest body of each size, in tenths of a millimetre.
_BY_LENGTH = {4: "01005", 7: "0201", 12: "0402", 18: "0603", 23: "0805", 28: "1008", 36: "1206", 48: "1812", 80: "2512"}

_IPC = re.compile(r"(?:.*[\W_])?(?:(?:RES|CAP|DIO|BEAD|THRM|VAR|PTC)CP?|(?:IND|LED|FUS)[CM])(\d{4,6})(?!\d)")
_INCH = re.compile(rf"(?<!\d)({INCHES})(?!\d|\s*METRIC)")
_METRIC = re.compile(
    r"(?<!\d)(\d{4})[\s_]*METRIC|^(?:[RCL]|RES|CAP|IND|LED|SM[DT]?)?[_ -]?(1005|1608|2012|3216)M?(?![\dA-Z])"
)
_LOST_ZERO = re.compile(r"(?:[RCL]{1,3}|RES|CAP|LED|FB|SM[DT]?)?[_ -]?(201|402|603|805)(?:[_ -]SM[DT])?")

_METRIC_NUMBER = re.compile(r"(?:C(?=\d{4}(?:X\d|C0G|NP0|JB|CH|Y5))|ML[A-Z]|M[MP]Z|RC(?=1005|1608|2012|3216))(\d{4})")
_INCH_NUMBER = re.compile(rf"[A-Z]{{2,5}}-?({INCHES})|[A-Z]?({INCHES})(?=[A-Z-]|\d[A-Z])")
_SELLER = re.compile(r"^\d{2,3}-(?=\w{3})|^(?:[^\s\d]+ )+")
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


def chip_size(text: str) -> str | None:
    """A spelling with two sizes gives inches first."""
    text = text.upper().strip()
    if lost := _LOST_ZERO.fullmatch(text):
        return f"0{lost[1]}"
    if ipc := _IPC.match(text):
        return _ipc_size(ipc[1])
    if inch := _INCH.search(text):
        return inch[1]
    return _BY_METRIC.get(metric[1] or metric[2]) if (metric := _METRIC.search(text)) else None


def _ipc_size(digits: str) -> str | None:
    """IPC-7351 gives length and width in tenths of a millimetre, or hundredths. Some libraries write inches there."""
    if digits in _BY_METRIC or re.fullmatch(INCHES, digits):
        return _BY_METRIC.get(digits, digits)
    return next((size for longest, size in _BY_LENGTH.items() if int(digits[:2]) <= longest), None)


def chip_size_in_number(number: str) -> str | None:
    """For the common series of resistors, capacitors and inductors. A seller's prefix or name may stand in front."""
    number = _SELLER.sub("", number.upper()[:100])
    if series := name_in(number, IN_CHIP_NUMBER):
        return series.package
    if metric := _METRIC_NUMBER.match(number):
        return _BY_METRIC.get(metric[1])
    return inch[1] or inch[2] if (inch := _INCH_NUMBER.match(number)) else None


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
