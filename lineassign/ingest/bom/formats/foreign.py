"""Know the files that come with a board but hold no list of its parts that can be read, and say what to ask for."""

import re
from pathlib import Path

from lineassign.domain.errors import InputError

_EXPORT = "Export a BOM and a pick-and-place file as CSV, or the board as ODB++ or IPC-2581."
_KICAD = "In KiCad's board editor, use File > Fabrication Outputs to write the BOM and the component placement."
_EAGLE = "In Eagle, run bom.ulp and mountsmd.ulp, and give the files that they write."
_ALTIUM = "In Altium, use Reports > Bill of Materials, and File > Assembly Outputs for the pick-and-place file."
_ASK = "Ask for the BOM as a workbook or CSV, and for the pick-and-place file."

# What the file is, what to do, and how it begins.
_BY_CONTENT = [
    ("a PDF document", _ASK, rb"\A%PDF-"),
    ("a picture", _ASK, rb"\A(\x89PNG|\xff\xd8\xff|GIF8)"),
    ("a 7-Zip or RAR archive", "Unpack it, and give the files in it.", rb"\A(7z\xbc\xaf|Rar!\x1a)"),
    ("an SQLite database", "Give only the BOMs and placement files here.", rb"\ASQLite format 3"),
    ("an RTF document", _ASK, rb"\A\{\\rtf"),
    ("a KiCad design", _KICAD, rb"\A\s*(\(kicad_(pcb|sch)|\(export\s+\(version|EESchema Schematic|PCBNEW-BOARD)"),
    ("an Eagle design", _EAGLE, rb"<!DOCTYPE eagle|<eagle version"),
    ("an Altium design", _ALTIUM, rb"\A\|(RECORD=Board|HEADER=Protel)"),
    ("a Gerber file", _ASK, rb"(?m)^%(FS[LT][AI]X|MO(MM|IN)\*|TF\.)"),
    ("an Excellon drill file", _ASK, rb"(?m)^M48\s*$"),
    ("an IPC-D-356 test netlist", _ASK, rb"(?m)^P +(JOB|UNITS CUST|VER IPC)"),
    ("a GenCAD file", _EXPORT, rb"\$HEADER\s+GENCAD"),
    ("a PADS design", _EXPORT, rb"\A\s*[!*]PADS-"),
    ("a P-CAD design", _EXPORT, rb"\A\s*ACCEL_ASCII"),
    ("an IDF model", _EXPORT, rb"\A\s*\.HEADER\s+(BOARD|LIBRARY|PANEL)_FILE"),
    ("a STEP model", _ASK, rb"\AISO-10303-21"),
    ("a Fabmaster extract", _EXPORT, rb"\AA![A-Z_]+!"),
    ("an Interactive HTML BOM", "Copy its table into a workbook, or ask for the BOM as CSV.", rb"Interactive BOM"),
    ("JSON", _EXPORT, rb'\A\s*(\[\s*)?\{\s*"'),
    ("a pointer to a file in Git LFS", "Download the file itself.", rb"\Aversion https://git-lfs"),
]
_BY_SUFFIX = {
    **dict.fromkeys([".pcbdoc", ".schdoc", ".prjpcb"], ("an Altium design", _ALTIUM)),
    **dict.fromkeys([".brd", ".sch", ".dsn", ".pcb", ".dip", ".dch", ".epro", ".fzz"], ("a CAD design", _EXPORT)),
    **dict.fromkeys([".doc", ".docx", ".odt"], ("a word processor's document", "Copy its table into a workbook.")),
    ".numbers": ("a Numbers document", "In Numbers, export it to Excel."),
}


class NoListError(InputError):
    """The file is no list of parts at all, so that in a folder of other files it may be passed over."""


def refuse_foreign(path: Path, data: bytes) -> None:
    start = data[:4096].removeprefix(b"\xef\xbb\xbf")
    kinds = ((kind, remedy) for kind, remedy, pattern in _BY_CONTENT if re.search(pattern, start))
    if found := next(kinds, _BY_SUFFIX.get(path.suffix.lower())):
        raise NoListError(f"{path} is {found[0]}, which cannot be read as a list of parts. {found[1]}")
