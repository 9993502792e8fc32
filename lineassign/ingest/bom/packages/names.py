"""Translate IPC-7351 names, makers' codes and body sizes into the common name of a package of the same class."""

import re

from lineassign.ingest.bom.packages.chips import chip_size
from lineassign.ingest.bom.patterns import words

# A common name, and the names of packages that are placed like it. The first that fits counts.
_NAMES = [
    ("SOD-523", words(r"SOD~(?:523|723|882|923|96\d)|SC~79|X?[12]?DFN-?1006|SOD(?:FL)?1[0-6]\d\dX")),
    ("SOD-323", words(r"SOD~323|SC~(?:76|90)|SOD(?:FL)?2[0-7]\d\dX|MICRO~MELF")),
    ("SOD-123", words(r"SOD|SMF(?![A-Z])|USMA|P(?:OWE|W)RDI~123|DO~2(?:13|19|20)|MINI~MELF|LL~34|MICROSMP")),
    ("SOT-223", words(r"SOT~223|SOT230P|TO~261|DCY\d")),
    ("SOT-89", words(r"SOT~89|TO~243")),
    ("SOT-23", words(r"T?SOT|SSOT|SUPERSOT|SC~(?:59|7[045]|8[289])|TO~(?:236|253)|MICRO~[36](?![A-Z])|[UE]MT[356]")),
    ("DPAK", words(r"D~[23D]?PAC?K|TO~(?:252|263|268|277|279)|TO\d{3}P\d{3,4}X|TOLL|HSOF")),
    ("SOIC-8", words(r"POWERPAK|POWERDI|LFPAK|PPAK|WSOF|US8|SM8|MICRO~8|UMAX")),
    ("SOIC-8", words(r"(?!EPSON)[A-Z]{0,2}SON(?![A-Z])|[A-Z]{0,2}DFN")),
    ("QFN", words(r"[A-Z]{0,3}QFN|[A-Z]?LGA|LF?CSP|[A-Z]?MLP|MLF|LLP|[CP]?LCC|SOJ")),
    ("QFP", words(r"[A-Z]{0,3}QFP|[VTP]QG?(?:44|64|100|144|208)(?!\d)")),
    ("BGA", words(r"[A-Z]{0,4}BGA|WL[PB]|[A-Z]{0,3}CSP|[CF][LSGBT]G\d{3}")),
    ("SOIC-8", words(r"(?:[A-Z]{0,3}SO(?:IC|P)|SO)~0?(?:[468]|10)(?![\dP])")),
    ("SOIC-8", words(r"(?:SOIC|SOP)\d+P\d+X\d+-(?:[4-9]|1[01])(?!\d)")),
    ("SOIC-16", words(r"[A-Z]{0,3}SO(?:IC|P)(?![A-Z]{2})|(?:POWER)?SO[LW]?~\d\d(?!\d)")),
    ("CAPAE", words(r"CAPAE|CP?~ELEC|ELKO|PANASONIC~[A-H]|CAP~(?:AL|ELEC)|UD[ _-]\d|D\d[\d.]*XL\d|ELECTROLYTIC")),
    ("TANT", words(r"TANT|CAPMP?\d|(?:SMD|CASE)~[A-E](?![A-Z])|EIA~\d{4}|TAJ[A-E]|(?<!\d)(?:3528|6032|7343|7361)")),
    ("TANT", words(r"SM[ABC][JF]?(?![A-Z])|DO~214|DIOM\d|(?:RES|DIO)?MELF|IND[MP]\d|RESM\d")),
    ("1206", words(r"(?:RES|CAP)CA[XF]|R(?:ES)?~ARRAY|EXB~\d|CA[YT]1[06]|YC1[26]\d|742C|0804")),
    ("TANT", words(r"XTAL\d{3}|OSC~(?:CC|SC|J|L)?\d{3}|AB[MS]\d|NX\d{4}|FC~135|FA~(?:128|238)|TSX~3225|CST[CN]")),
    ("0603", words(r"(?:LTST|HSM.)-C19")),
    ("0805", words(r"(?:LTST|HSM.)-C17")),
    ("PLCC", words(r"WS281\d|SK68\d\d|APA102")),
]

# Texas Instruments names a package by up to three letters: DBV0005A, TI-DBV5.
_TEXAS = re.compile(r"(?:(?:TI|TEXAS)[ _-])?([A-Z]{1,3})(\d{4}[A-Z]?|\d{1,3}[A-Z]?)(?:[ _-].*)?")
_TEXAS_CODES = [
    ("SOT-23", "DB[VZ]|DCK|DDC|DRL|DRT|DCN|DDF|DYA|MF"),
    ("SOIC-8", "DG[KNSQ]|DC[TUQY]|DDA|D[RSQP][A-Z]"),
    ("SOIC-16", "D|DW|DB|DBQ|PWP?|DG[GV]|DCA|DAP|NS|KT[TW]|KVU|NDW"),
    ("QFN", "R[A-Z]{2}"),
    ("QFP", "P[MNTZ]|P[AFGHZ][A-Z]"),
    ("BGA", "[YZ][A-Z]{2}"),
]

_BODY = re.compile(
    r"(?<![\d.])(\d{1,2}(?:[.,]\d+)?) ?(?:MM)? ?[X*\u00d7] ?(\d{1,2}(?:[.,]\d+)?)(?![\d.]*[ _-]?P)"
    r"|(?<![A-Z])L(\d+\.\d+)-W(\d+\.\d+)|(?<![A-Z])BD(\d+\.\d+)()"
)
_BODY_CODE = words(
    r"[A-Z]*(?<!\d)(1005|1608|1612|2012|2016|2520|3213|3215|3216|3225|3535|4018|4020|5032|5050|6045|7050)(?!\d)",
    r"(?:L|IND|SR[NP]|SWPA|F?NR[SH]?|X[AF]L|LPS|DFE|VLS)~([2-9]\d{3})",  # power inductors
)
# By the longer side of the body in millimetres. Anything larger needs care, and stays unknown.
_BY_BODY = {1.2: "0402", 1.8: "0603", 2.2: "0805", 3.3: "1206", 7.5: "TANT", 13.0: "SOIC-16"}

# How a part number ends, where its maker codes the package there. The first that fits counts.
_NUMBER_ENDINGS = [
    (
        "SOT-23",
        r"^(?:MMBT|MMBF|MMBZ|BSS\d|BAT54|BAV\d|BAS\d|BC8[0-6]\d|2N7002|AO34|IRLML|SI23|BZX84)|\d[A-Z]{0,3}(?:DB[VZ]|DCK|DRL|DDC)[RT]?$|/(?:OT|TT|CH|LT)$",
    ),
    ("SOD-123", r"^(?:1N4148W|BZT52|MMSZ|MBR05|B58\d\dW|LL4148)"),
    ("TANT", r"^(?:SM[ABC]J\d|SS[1-5]\d$|TAJ[A-E]|TPS[A-E]\d|[25]93D\d|T49\d[A-E]|T52\d[A-V])"),
    ("CAPAE", r"^(?:EEE|EEH|UW[TXP]\d|UCD\d|UUD\d)"),
    ("SOIC-8", r"\d[A-Z]{0,3}DG[KNS][RT]?$|/(?:SN|MS)$|^(?:AMS|LM|AZ|NCP)1117"),
    ("SOIC-16", r"\d[A-Z]{0,3}(?:PWP?|DBQ|DW)[RT]?$|/(?:SL|SO|SS|ST)$"),
    ("SOIC-8", r"^(?:T[PLMSXC]|SN|LM|OPA|INA|BQ|DRV)\w*\d[A-Z]{0,2}(?:D[RSQP][A-Z]|DC[TU]|DDA)[RT]$"),
    ("QFN", r"^(?:T[PLMSXCU]|SN|LM|OPA|INA|BQ|DRV|CC|MSP|ADS)\w*\d[A-Z]{0,2}R[A-Z]{2}[RT]$|^NRF5\d+-Q|^RP2[03]\d\d"),
    ("QFP", r"^STM32\w{6}T\d|^AT\w+-AUR?$|/PT$"),
    ("QFN", r"^STM32\w{6}U\d|^AT\w+-MUR?$|/ML$"),
]


def common_name(spelling: str) -> str | None:
    """For a package that is named outright."""
    text = spelling.upper()
    if found := next((name for name, pattern in _NAMES if pattern.search(text)), None):
        return found
    texas = _TEXAS.fullmatch(text)
    if texas and (texas[2].startswith("0") or len(texas[1]) == 3 or text.startswith(("TI", "TEXAS"))):
        return (
            None if chip_size(text) else next((n for n, codes in _TEXAS_CODES if re.fullmatch(codes, texas[1])), None)
        )
    return None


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


def name_by_number(number: str) -> str | None:
    return next((name for name, pattern in _NUMBER_ENDINGS if re.search(pattern, number.upper())), None)
