"""Hand the browser a file that a service writes."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from starlette.responses import Response

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Such a page has its scripts and styles within it. The sandbox keeps them from this server's routes.
_SELF_CONTAINED = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


def workbook(name: str, write: Callable[[Path], object]) -> Response:
    return _attachment(f"{name}.xlsx", written(".xlsx", write), _WORKBOOK)


def csv_file(name: str, text: str) -> Response:
    return _attachment(f"{name}.csv", text.encode("utf-8-sig"), "text/csv")  # Excel needs the mark to read UTF-8


def page(html: str | bytes) -> Response:
    return Response(html, media_type="text/html", headers={"content-security-policy": _SELF_CONTAINED})


def _attachment(name: str, content: bytes, media_type: str) -> Response:
    disposition = f"attachment; filename*=utf-8''{quote(name, safe='', errors='replace')}"
    return Response(content, media_type=media_type, headers={"content-disposition": disposition})


def written(suffix: str, write: Callable[[Path], object]) -> bytes:
    with TemporaryDirectory(prefix="lineassign-") as folder:
        path = Path(folder, f"download{suffix}")
        write(path)
        return path.read_bytes()
