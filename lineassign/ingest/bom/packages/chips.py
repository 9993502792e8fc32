"""Find the size of a two-ended chip, in inches, in the name of a package or within a part number."""

import re

from lineassign.ingest.bom.words import IN_CHIP_NUMBER, name_in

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
