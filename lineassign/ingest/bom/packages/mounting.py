"""Tell from a text whether a part goes through the board, and so is placed by hand."""

import re
from functools import lru_cache

from lineassign.ingest.bom.patterns import words

_SURFACE = words(
    r"(?!SMTC-)[A-Z]*SM[DT](?![A-Z]{2})|SM(?![A-Z0-9])|SURFACE|GULL|贴片|[卧立]贴|表贴",  # SMTC is Samtec
    r"[BS]M\d\dB-|FTSH|TSM-\d",  # series of JST and Samtec
)
_THROUGH = words(r"(?:THT|PTH|THD|THMT|T/H|THR(?:OUGH|U)~HOLE|PRESS~FIT)(?![A-Z])|插件|直插|弯插")
_SHORT_THROUGH = words(r"(?<!\d)TH(?![A-Z])")  # but not the end of 4th

# Packages that have leads for holes, unless their name says otherwise.
_LEADED = words(
    r"[PCS]?DI[PL](?![A-Z])|[SZ]I[PL]~\d|MULTIWATT|PENTAWATT|KB[PUL]|GB[UJ]",
    r"TO~(?:3P?|5|18|39|92|126|218|220|225|247|251|262|264)(?!\d)|DO~(?:7|15|27|35|41|201|204)(?!\d)",
    r"AXIAL|RADIAL|RAD~\d(?!\d{3})|RB\.?\d|C~(?:DISC|RECT)|RM~\d[\d.,]{0,3}$|^1/[248] ?W$|[φΦØ]~[358]~MM",
    r"^(?:2\.5|3|5|7\.5) ?MM$",
    r"(?:RES|CAP|DIO|IND|LED|FUS)P?[AR][DRV]\d|TO\d{3}P\d+X\d+X\d+-\d+P",  # IPC-7351
    r"CAPP?R-\d|RES-\d+(?:\.\d+)?/",  # DipTrace
    r"C\d{3}-\d{3}X\d{3}|E\d(?:[.,]\d)?-\d|020[47][/V]|0[34]\d\d/\d",  # Eagle's capacitors and resistors
    r"HC~(?:18|49)(?![ _/-]?(?:U?[SP]\b|UP|SD|\d?H?~SM))",
    r"LED~D?[358](?:\.0)?~MM|(?<![\d.])[358] ?MM.{0,8}LED|T-1(?!\d)",
    r"329[69][WXYPZ]|33[68][26][A-Z]|RV09|RK09|PTV09|P?EC1[12]",  # trimmers, potentiometers and encoders
    r"MK[PST]~\d|(?:EEU|ECA)-|B32[5-9]\d\d|CRYSTAL_\w+(?:-LF)?_D\d",  # film and radial capacitors, round crystals
    r"CHERRY|MX~(?:ONLY|\dU)|SRD[-_]|G5[LVQ]|HLK-",  # key switches, relays and power supplies
)
# Kinds of part that nearly always do.
_USUALLY_LEADED = words(
    r"HEADER|[MR]?HDR|PIN~(?:HD|HEAD|SOCKET|STRIP|ARRAY)|SOCKET~STRIP|IDC|(?:TSW|TMS|SSW|SSQ|ESQ)-\d|PMOD|P[LB][SD]~\d|排针|排母",
    r"TERM(?:INAL)?~(?:BL|STRIP)|SCREW~TERM|BORNIER|TB\d+-|TB(?:LOCK|M[PF])|端子",
    r"MTSW-|P[PR][PT]C\d{3}|PREC\d{3}|613\d{8}|22-[02][3578]-[1-4]\d{3}",  # headers by their makers' series
    r"2\.54(?:MM)?~[12][X*]\d",  # headers by their pitch and pins
    r"OST[TV][A-Z]\d|PHOENIX|WAGO|MKDS|MSTB|KF\d{3}|KF2EDG|DG\d{3}|AK\d{3}",  # terminal blocks by their makers
    r"D[BE]~(?:9|15|25|37)(?!\d)|D~SUB|SUB~D|RJ~(?:11|12|45)|MAGJACK|MOD~JACK|HR911|BNC|RCA|DIN~\d",
    r"BARREL|(?:DC|POWER)~JACK|DC-0\d\d|PWRJ|RAPC7|PJ~(?:0\d|[13]0)\d|BANANA|XT[369]0",
    r"JST~[XPVEZ]H|[BS]\d+B-[XPEZ]H|MOLEX~KK|KK~(?:254|396)|(?:MINI|MICRO|MEGA)~FIT",
    r"(?<!MICRO.)(?<!MINI.)USB~[AB](?![A-Z]|.?(?:MICRO|MINI))",
    r"TRIWOOD|SW_PUSH_(?:SMALL|\d+MM)|SUPERCAP|HEAT~SINK|STAND~OFF|SPACER|ARDUINO|TEENSY",
)
_USUALLY_FLAT = words(r"MICRO|MINI|USB|HDMI|FPC|FFC|SD|SIM|U\.?FL|IPEX|PICO~BLADE|QWIIC|STEMMA|MEZZ|B2B|M\.2|PCI")
_PIN_COUNT = words(r"CONN~\d{1,2}(?:X\d+)?$|(?:CONN~0?)?[12]X\d\d?(?![\d.,]| ?MM)|[MF][AE]\d\d-[12]")
_WIDE_PITCH = re.compile(r"(?<![\d.])(?:2[.,]54|3[.,]81|3[.,]96|5[.,]08|7[.,]62)(?!\d)|P(?:2\.50?|3\.50?|5\.00?)(?!\d)")


@lru_cache(4096)
def stated_by_hand(text: str, *, is_package: bool = False) -> bool | None:
    """What the text says outright. A part with both kinds of lead is placed by machine."""
    if _SURFACE.search(text):
        return False
    return True if _THROUGH.search(text) or (is_package and _SHORT_THROUGH.search(text)) else None


def has_leads(package: str) -> bool:
    return bool(_LEADED.search(package))


def is_usually_flat(connector: str) -> bool:
    """Whether it is of a kind that is made for surface mounting."""
    return bool(_USUALLY_FLAT.search(connector))


def usually_has_leads(text: str, *, is_connector: bool) -> bool:
    return bool(
        _USUALLY_LEADED.search(text) or (is_connector and (_PIN_COUNT.search(text) or _WIDE_PITCH.search(text.upper())))
    )
