"""Open a file by what it is, whatever it is called."""

import re
from pathlib import Path

from lineassign.ingest.bom.formats import odb
from lineassign.ingest.bom.formats.archives import is_archive, members
from lineassign.ingest.bom.formats.design import Source
from lineassign.ingest.bom.formats.foreign import NoListError, refuse_foreign
from lineassign.ingest.bom.formats.ipc2581 import read_ipc2581
from lineassign.ingest.bom.formats.netlist import read_netlist
from lineassign.ingest.sheets.reader import file_bytes, sheets_in
from lineassign.ingest.sheets.workbooks import is_workbook

_WORKBOOK_MEMBER = re.compile(rb"xl/workbook\.|mimetypeapplication/vnd\.oasis|content\.xml")


def open_source(path: Path, encoding: str | None) -> Source:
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
    return Source(sheets_in(path, data, encoding))


def _has_root(data: bytes, name: str) -> bool:
    start = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # in any encoding of Unicode
    return start.startswith(b"<") and bool(re.search(rb"<(\w+:)?%b[\s>]" % name.encode(), start))


def _from_archive(path: Path, data: bytes) -> Source:
    if files := members(path, data, odb.is_wanted):
        return odb.read_odb(path, files)
    for content in members(path, data, lambda name: name.endswith((".xml", ".cvg"))).values():
        if _has_root(content, "IPC-2581"):
            return read_ipc2581(path, content)
    raise NoListError(f"{path} is an archive with neither ODB++ nor IPC-2581 in it. Unpack it, and give the BOM in it.")
