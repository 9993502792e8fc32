"""Take single files out of a zip or tar archive or a folder, in memory and within the limit on size."""

import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.ingest.sheets.reader import file_bytes
from lineassign.ingest.sheets.sheet import too_large
from lineassign.ingest.sheets.workbooks import MOST_UNPACKED_BYTES, too_large_unpacked

MOST_MEMBERS = 100_000
MOST_SCANNED_BYTES = 10 * MOST_UNPACKED_BYTES  # a tar archive has no index, so even unwanted files are unpacked

_ZIP, _GZIP, _COMPRESS = b"PK\x03\x04", b"\x1f\x8b", b"\x1f\x9d"
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, OSError, EOFError, RuntimeError, ValueError, IndexError)

Wanted = Callable[[str], object]


def is_archive(data: bytes) -> bool:
    return data.startswith((_ZIP, _GZIP)) or data[257:262] == b"ustar"


def members(path: Path, data: bytes | None, wanted: Wanted) -> dict[str, bytes]:
    """The wanted files by their names in lower case. With no `data` the path is a folder. Members may be compressed."""
    found, room = {}, MOST_UNPACKED_BYTES
    try:
        source = _in_folder(path, wanted) if data is None else _in_archive(path, data, wanted)
        for name, content in source:
            found[name] = _expanded(content, room)
            if (room := room - len(found[name])) < 0:
                raise too_large_unpacked(path)
    except _DAMAGE as error:
        raise InputError(f"{path} cannot be unpacked ({error}). Pack it again, without a password.") from None
    return found


def _plain(name: str) -> str:
    return name.replace("\\", "/").lower()


def _in_folder(folder: Path, wanted: Wanted) -> Iterator[tuple[str, bytes]]:
    for file in sorted(folder.rglob("*")):
        if wanted(name := _plain(file.relative_to(folder).as_posix())) and file.is_file():
            yield name, file_bytes(file)


def _in_archive(path: Path, data: bytes, wanted: Wanted) -> Iterator[tuple[str, bytes]]:
    if data.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for entry in archive.infolist():
                if wanted(name := _plain(entry.filename)):
                    if entry.file_size > MOST_UNPACKED_BYTES:
                        raise too_large_unpacked(path)
                    with archive.open(entry) as file:
                        yield name, file.read(entry.file_size)
        return
    stream = _Limited(path, gzip.GzipFile(fileobj=io.BytesIO(data)) if data.startswith(_GZIP) else io.BytesIO(data))
    with tarfile.open(fileobj=stream, mode="r:") as tar:
        for count, member in enumerate(tar):
            if count > MOST_MEMBERS:
                raise too_large(path, f"{MOST_MEMBERS:,} files")
            if member.isfile() and wanted(name := _plain(member.name)) and (content := tar.extractfile(member)):
                if member.size > MOST_UNPACKED_BYTES:
                    raise too_large_unpacked(path)
                yield name, content.read()


class _Limited(io.BytesIO):
    """A stream that refuses to go further than any real archive would, whatever sizes its headers claim."""

    def __init__(self, path: Path, stream: io.BufferedIOBase) -> None:
        self._path, self._stream = path, stream

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= MOST_UNPACKED_BYTES or self.tell() > MOST_SCANNED_BYTES:
            raise too_large_unpacked(self._path)
        return self._stream.read(size)

    def seek(self, position: int, whence: int = 0) -> int:
        if position > MOST_SCANNED_BYTES:
            raise too_large_unpacked(self._path)
        return self._stream.seek(position, whence)

    def tell(self) -> int:
        return self._stream.tell()


def _expanded(content: bytes, room: int) -> bytes:
    """Stops once it has more than `room` bytes."""
    if content.startswith(_GZIP):
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(room + 1)
    return _uncompressed(content, room) if content.startswith(_COMPRESS) else content


def _uncompressed(data: bytes, room: int) -> bytes:
    """Undo Unix `compress`, which is LZW. The libraries for it cannot be stopped at a size."""
    widest, has_clear_code = data[2] & 0x1F, bool(data[2] & 0x80)
    start = [bytes([byte]) for byte in range(256)] + [b""] * has_clear_code
    table, previous, width, at, output = start.copy(), b"", 9, 3, bytearray()
    while at < len(data) and len(output) <= room:
        # Codes come in groups of eight, and the rest of a group is padding once the width changes.
        group = data[at : at + width]
        at, bits = at + width, int.from_bytes(group, "little")
        for shift in range(0, 8 * len(group) - width + 1, width):
            code = bits >> shift & (1 << width) - 1
            if code == 256 and has_clear_code:
                table, previous, width = start.copy(), b"", 9
                break
            entry = previous + previous[:1] if code == len(table) else table[code]
            output += entry
            if previous and len(table) < 1 << min(widest, 16):
                table.append(previous + entry[:1])
            previous = entry
            if len(table) == 1 << width and width < widest:
                width += 1
                break
    return bytes(output)
