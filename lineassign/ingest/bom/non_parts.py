"""Tell what is listed with a board's parts but is never placed: features of its copper, and loose items."""

import re
from functools import lru_cache

from lineassign.ingest.bom.designators import is_connector, is_electronic, prefix_of
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.packages.chips import chip_size
from lineassign.ingest.bom.packages.names import common_name
from lineassign.ingest.bom.patterns import words

MECHANICAL = "mechanical item"  # the kind of an item that is known to be one from the rows around it

# Nobody buys these, whatever number an ERP gives them.
_MARKS = words(
    r"FIDUCIAL|FIDU?(?![A-Z])|PASSER|PASSMARKE|^MARK~(?:POINT|\d[\d.]*(?:MM)?)?$|NPTH|MOUSE~BITE|BREAK~AWAY|TOOLING",
    r"(?:NET|GND)~TIE|SOLDER~(?:JUMP|BRIDGE|CONNECTION|LINK|BLOB|SWITCH)|(?:PAD|SMT)~JUMPER|JUMPER~(?:PAD|SOLDER)",
    r"TAG~CONN|TC20[35]0",  # pads for a programming cable
    r"LOGO|OSHW|CREATIVE~COMMONS|WEEE|(?<!NO.)SILK(?:SCREEN)?$|KIBUZZARD",
    r"(?:A[345]|LETTER)~[LP]?~(?:LOC|FRAME)|FRAME~(?:A[345]|LETTER)",  # a drawing's frame
)
_MARK_PREFIXES = {"FID", "FIDU", "FIDUCIAL", "FD", "FM", "LOGO", "NT", "G***", "FRAME", "MARK", "GRAF", "SYM"}
_DRAWN_PREFIXES = {"COPPER FILL", "TXT", "IMG", "RULER"}  # what Fritzing lists with the parts
# These are only copper or a hole, unless a part number says that something is bought for them.
_FEATURES = words(
    r"MOUNT(?:ING)?~(?:HOLE|PAD)|(?:MTG|MNT|MECH[A-Z]*|SCREW|DRILL)~HOLE|^PAD~\d[\d.]*$|安装孔|螺[纹丝]孔|定位孔|^M[2-6](?:\.5)?$",
    r"(?<![_-])(?<!THROUGH )(?<!THRU )HOLE(?![A-Z])",
    r"TEST~(?:POINT|PAD)|(?<!\w-)TP(?:~\d[\d.]{0,2}(?:MM|MIL)?)?$|MEASUREMENT~POINT|测试点",
    r"SOLDER~WIRE|(?:WIRE|SOLDER|POGO|AWG\d+)~PAD|焊盘|焊接引出|POWER~PADS|(?:BATT(?:ERY)?|PROG|MOTOR|CAPSENSE|JTAG|SWD)~PAD"
    r"|^(?:SMD~|F)?PAD(?:~\d)?$|^TP_\d|SJ(?:~\d?[A-Z]?)?$|SJ_(?!\d{3})",
    r"(?:GOLD|EDGE)?~FINGERS(?![A-Z])|GOLD~FINGER|(?:PCB|CARD|PCIE?|M\.?2)~EDGE|BUS_PCI|PCIE\w*-GF|CASTELLAT",
    r"(?:PCB|TRACE)~ANT|INVERTED~(?:F|$)|SWRA\d|^SHORT(?:SMT)?(?![A-Z])|^RULER|(?<=_)SIGN$",
)
_FEATURE_PREFIXES = {"MH", "HOLE", "MTG", "TP", "TEST", "SJ", "REF", "PAD", "VIA", "MNT"}
_FEATURE_LIBRARIES = re.compile(r"(?:SYMBOLS?|LOGOS?|GRAPHICS?|MOUNTING_?HOLES?|FIDUCIALS?):", re.IGNORECASE)
_BOUGHT = words(r"HEADER|HDR|KEYSTONE|KSTN|LOOP|HARWIN|WURTH|SOT|[RC]_?0[2468]0\d")
_KINDS = re.compile(r"FIDUCIAL|FID|MARK|GRAPHICAL|NET ?TIE.*|.*\(NO BOM\)|VIRTUAL", re.IGNORECASE)

_BOARD_NAMES = re.compile(r"(?:PCB|PWB|BOARD)\W?\d*X?")
_BARE_BOARD = words(
    r"(?:BARE |BLANK |RAW |\d~LAYERS? )?(?:PCBA?|PWB|(?:PRINTED )?(?:CIRCUIT|WIRING) BOARD|LEITERPLATTE)\b"
    r"(?!.*(?:CONN|TERMINAL|RELAY|HEADER|SOCKET|MOUNT|JACK|SWITCH|ANTENNA|RECEPT|PIN\b))",
    r"BARE BOARD|BOARD(?: \(.*\))?$",
)
_OF_A_BOARD = words(r"PCB|PWB|BOARD|CIRCUIT|LAYER|FR~4|\w*PLA(?:T|C)|\w*板|\w*плат")
_LOOSE = words(
    r"(?:SCREW|BOLT|NUT|WASHER|RIVET|BRACKET|ENCLOSURE|KNOB|KEY~CAP|GASKET|BUMPER)S?(?![A-Z])",
    r"(?:LABEL|STICKER|BAG|POUCH|CARTON|FOAM|GLUE|STENCIL|FIRMWARE)S?(?![A-Z])",
    r"RUBBER F(?:OO|EE)T|CABLE (?:TIE|ASSEM)|THERMAL (?:PASTE|GREASE|TAPE)|SCHRAUBE|螺丝|螺钉|标签",
)
_FIXED_TO_THE_BOARD = words(
    r"SM[DT]|SURFACE|SOLDER|STAND~OFF|SPACER|SHIELD|TE?RM|PITCH|CONN|SWITCH|POT|BLOCK|HEADER|JACK|HOLDER"
)
_PART_WORDS = words(
    r"SM[DT]|USB|HDMI|CONN|JST|MOLEX|SOCKET|JACK|HEADER|HDR|HOLDER|BATT|SHIELD|SWITCH|BUTTON|TACT|SW[_-]",
    r"LED|LCD|OLED|BUZZ|RELAY|FUSE|FERRITE|MIC(?![A-Z])|ANT|SPEAKER|RESET|CRYSTAL|XTAL|OSC|[TVO]CXO|FILTER|MODULE|ESP|(?:MICRO|U)?SD(?![A-Z])|SIM|U\.?FL|IPEX|JTAG|SWD|PIN|PLUG|SMA|F[FP]C",
    r"(?:LS|BT|BZ|TB)(?![A-Z])|[A-Z]*(?<![\d.])\d{3}|^\d[\d.,]* ?[A-Z]{0,3}\d?(?!\S)",  # letters, a number, a value
)
_SHUNT = words(
    r"SHUNT(?![A-Z])|JUMPER (?:CAP|LINK|SHORT)|SHORTING (?:JUMPER|LINK|BLOCK)|CONN JUMPER|JMP~SHORT|MECH~JUMPER"
)
_NO_SHUNT = words(r"HEADER|HDR|RES|OHM|REG|V?REF|SENS|MONITOR|SM[DT]|\d+M?R")


def is_part(item: Item) -> bool:
    if _KINDS.fullmatch(item.kind) or item.kind == MECHANICAL:
        return False
    number = item.number or _number_of_test_point(item)
    is_bought = bool(number) and not (_MARKS.match(number) or _FEATURES.match(number))
    # One row for unlike parts has each one's value, and only the designator tells which is which.
    is_mixed = not item.row_leader and prefix_of(item.designator) not in ("F", "H")
    texts = ("" if is_mixed and ", " in item.value else item.value, item.name, item.description)
    return not (
        _is_feature(re.sub(r"\d+", "1", item.designator), item.package, texts, is_bought)
        or _is_loose(re.sub(r"\d+", "1", item.designator), item.package, texts)
    )


def _number_of_test_point(item: Item) -> str:
    """A placement file has no column of part numbers, and gives one as the value."""
    is_number = prefix_of(item.designator) == "TP" and re.fullmatch(r"[A-Z]{0,3}\d{3}-?\d[A-Z\d-]*", item.value)
    return item.value if is_number and not chip_size(item.value) else ""


def describes_a_part(description: str) -> bool:
    return bool(re.search(r"\d", description) or _PART_WORDS.search(description))


def may_be_module(item: Item) -> bool:
    """Whether only its designator says that it is the bare board."""
    text = f"{item.value} {item.description} {item.name}"
    return bool(_BOARD_NAMES.fullmatch(item.designator) and item.description) and not _OF_A_BOARD.search(text)


def has_sign_of_a_part(item: Item) -> bool:
    """Whether it has a number, the usual letter of a part, or words that only a part has.

    CAD tools give U to whatever the designer draws, so a chip must be named with figures, in its value or its package.
    """
    text = f"{item.value} {item.package} {item.name} {item.description} {prefix_of(item.designator)}"
    if prefix_of(item.designator) == "U" and item.package and not item.number:
        is_code = re.search(r"\d[A-Z]+\d|\d\d[A-Z]", text.upper())
        return bool(is_code or (re.search(r"\d\d", text) and _PART_WORDS.search(text)))
    has_usual_letter = is_electronic(item.designator) and prefix_of(item.designator) != "JP"  # often a solder jumper
    return bool(item.number or has_usual_letter or _PART_WORDS.search(text))


@lru_cache(4096)
def _is_feature(designator: str, package: str, texts: tuple[str, str, str], is_bought: bool) -> bool:
    """H1 may be a header and F1 a fuse, so most letters tell nothing, and value and package decide."""
    prefix, footprint, (value, name, description) = prefix_of(designator), package.rpartition(":")[2], texts
    if re.match(r"SIGN_|LOGO|KIKIT_|KIBUZZARD|_\d+$", designator) or _MARKS.search(footprint):
        return not (is_bought and re.search(r"JUMP|TC20|TAG", footprint.upper()) and _BOUGHT.search(footprint))
    if prefix in _MARK_PREFIXES | _DRAWN_PREFIXES and not (is_bought and prefix in ("FD", "FM", "NT")):
        return True
    if is_bought:
        return False
    if _FEATURE_LIBRARIES.match(package) or (_FEATURES.search(footprint) and not _BOUGHT.search(footprint)):
        return True
    if _BOUGHT.search(footprint) or common_name(footprint):
        return False
    named = (
        pattern.search(value) or pattern.match(name) or pattern.match(description) for pattern in (_MARKS, _FEATURES)
    )
    return (prefix in _FEATURE_PREFIXES and not (prefix == "REF" and re.search(r"\d{3}", value))) or any(named)


@lru_cache(4096)
def _is_loose(designator: str, package: str, texts: tuple[str, str, str]) -> bool:
    """The bare board, and what is screwed, stuck or plugged on afterwards."""
    text = " ".join([*texts, package.rpartition(":")[2]])
    if _BOARD_NAMES.fullmatch(designator):
        return True
    if is_electronic(designator):
        return is_connector(designator) and bool(_SHUNT.search(text)) and not _NO_SHUNT.search(text)
    if any(_BARE_BOARD.match(each) for each in texts) or (_SHUNT.search(text) and not _NO_SHUNT.search(text)):
        return True
    return bool(_LOOSE.search(f"{designator} {text}")) and not _FIXED_TO_THE_BOARD.search(text)
