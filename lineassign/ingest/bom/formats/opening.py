"""Open a file by what it is, whatever it is called. Of one that holds no list of parts, say what to ask for."""

import re
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.ingest.bom.formats import odb
from lineassign.ingest.bom.formats.archives import is_archive, members
from lineassign.ingest.bom.formats.design import BoardFile
from lineassign.ingest.bom.formats.xml_designs import read_ipc2581, read_netlist
from lineassign.ingest.sheets.reader import file_bytes, sheets_in
from lineassign.ingest.sheets.workbooks import is_workbook
from lineassign.ingest.vocabulary import definitions

_FOREIGN = definitions("foreign")
_WORKBOOK_MEMBER = re.compile(rb"xl/workbook\.|mimetypeapplication/vnd\.oasis|content\.xml")


class NoListError(InputError):
    """The file is no list of parts at all, so that in a folder of other files it may be passed over."""


def refuse_foreign(path: Path, data: bytes) -> None:
    start = data[:4096].removeprefix(b"\xef\xbb\xbf")
    kinds = [kind for *kind, pattern in _FOREIGN["by_content"] if re.search(pattern.encode(), start)]
    kinds += (kind for *kind, suffixes in _FOREIGN["by_suffix"] if path.suffix.lower() in suffixes.split())
    for what, advice in kinds:
        advice = _FOREIGN["advice"].get(advice, advice)
        raise NoListError(f"{path} is {what}, which cannot be read as a list of parts. {advice}")


def open_source(path: Path, encoding: str | None) -> BoardFile:
    if path.is_dir():
        return odb.read_odb(path, members(path, None, odb.is_wanted))
    data = file_bytes(path)
    refuse_foreign(path, data)
    if is_archive(data) and not (
        is_workbook(data) and (_WORKBOOK_MEMBER.search(data) or ".xls" in path.suffix.lower())
    ):
        return _from_archive(path, data)
    if _has_root(data, "IPC-2581"):
        return read_ipc2581(path, data)
    if _has_root(data, "export"):
        return read_netlist(path, data)
    return BoardFile(sheets_in(path, data, encoding))


def _has_root(data: bytes, name: str) -> bool:
    start = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # in any encoding of Unicode
    return start.startswith(b"<") and bool(re.search(rb"<(\w+:)?%b[\s>]" % name.encode(), start))


def _from_archive(path: Path, data: bytes) -> BoardFile:
    if files := members(path, data, odb.is_wanted):
        return odb.read_odb(path, files)
    for content in members(path, data, lambda name: name.endswith((".xml", ".cvg"))).values():
        if _has_root(content, "IPC-2581"):
            return read_ipc2581(path, content)
    raise NoListError(f"{path} is an archive with neither ODB++ nor IPC-2581 in it. Unpack it, and give the BOM in it.")
