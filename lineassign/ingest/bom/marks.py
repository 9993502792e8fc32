"""The marks by which a file says that a part is not fitted, is no part at all, or is placed by hand."""

import re

from lineassign.ingest.bom.designators import PLAIN, expand, prefix_of

_WORDS = (
    r"DN[PIFL]|D\.N\.P|DNM|NO[ _-]?(?:POP|STUFF|FIT|LOAD)|(?:DO[ _-]?NOT|DON'?T)[ _-]?(?:PLACE"
    r"|POPULATE|FIT|INSTALL|MOUNT|STUFF|LOAD)"
    r"|NOT[ _-]?(?:FITTED|PLACED|POPULATED|INSTALLED|MOUNTED|STUFFED)|UNPOPULATED"
    r"|NICHT BEST\w+|NON MONT\w+|NO MONTA\w+|不贴|不焊"
)
_NOT_FITTED = re.compile(rf"(?<![A-Z0-9])(?:{_WORDS})(?![A-Z0-9])", re.IGNORECASE)
# Short marks count only as a whole value or as its prefix: 100nF and "100 NF" are capacitors, and NC7SZ is a gate.
_NOT_FITTED_VALUE = re.compile(r"(?:N\.?[CFMP]\.?|N/[CFP])$|(?:N[ASCF]|N\.C\.)[(/]|.*[ /_(]NC\)?$", re.IGNORECASE)
_MARKED_DESIGNATOR = re.compile(rf"([^\s,;()]+)\s*[(\[]\s*(?:{_WORDS}|N[CF])\s*[)\]]", re.IGNORECASE)

_NOT_PARTS = re.compile(
    r"FIDUCIAL|(?<![A-Z])FID(?![A-Z])|MOUNT(?:ING)?[ _-]?(?:HOLE|PAD)|(?<![A-Z_-])HOLE(?![A-Z])"
    r"|MTG[ _-]?HOLE|TEST[ _-]?(?:POINT|PAD)|LOGO"
    r"|NET[ _-]?TIE|SOLDER[ _-]?(?:JUMPER|BRIDGE)|OSHW|_SIGN$",
    re.IGNORECASE,
)
_NOT_PART_PREFIXES = {"FID", "FIDUCIAL", "FD", "FM", "MH", "HOLE", "MTG", "TP", "LOGO", "NT"}
_THROUGH_HOLE = re.compile(r"(?<![A-Z])(?:THT|PTH|THR(?:OUGH|U)[ _-]?HOLE|HAND)(?![A-Z])", re.IGNORECASE)


def without_marks(cell: str) -> tuple[str, set[str]]:
    """A designator cell less marks such as "R2 (DNP)", and the designators that had one."""
    marked = {name for found in _MARKED_DESIGNATOR.findall(cell) for name in expand(found)}
    return _MARKED_DESIGNATOR.sub(r"\1", cell), marked


def not_fitted(designators: list[str], value: str, texts: list[str]) -> set[str]:
    """Those of a row's designators that its cells mark. A mark that names some of them holds for those alone."""
    if _NOT_FITTED_VALUE.match(value):
        return set(designators)
    marked: set[str] = set()
    for text in texts:
        if _NOT_FITTED.search(text) and "://" not in text:
            marked |= named_in(text, designators) or set(designators)
    return marked


def named_in(text: str, designators: list[str]) -> set[str]:
    words = [word for word in re.split(r"[\s,;:()]+", text.upper()) if PLAIN.match(word)]
    try:
        return set(expand(",".join(words))).intersection(designators)
    except ValueError:
        return set()


def is_no_part(designator: str, value: str, package: str, has_number: bool) -> bool:
    """Fiducials, holes, test points and logos. H1 may be a header and F1 a fuse, so those go by value and package."""
    if re.search(r"THR(OUGH|U)[ _-]?HOLE", f"{value} {package}", re.IGNORECASE):
        return prefix_of(designator) in _NOT_PART_PREFIXES
    if (
        prefix_of(designator) in _NOT_PART_PREFIXES
        or re.match(r"SIGN_|LOGO", designator)
        or _NOT_PARTS.search(package.rpartition(":")[2])
    ):
        return True
    several = ", " in value and prefix_of(designator) not in ("F", "H")  # one row for unlike parts, each with its value
    return not has_number and not several and bool(_NOT_PARTS.search(value))


def says_by_hand(text: str) -> bool:
    return bool(_THROUGH_HOLE.search(text))
