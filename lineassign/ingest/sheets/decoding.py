"""Turn a text file's bytes into text."""

import codecs
import re
from pathlib import Path

from charset_normalizer import from_bytes

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253", "cp866"]
WESTERN = "lineassign.western"  # the handler of errors that reads a stray byte as cp1252
_SAMPLE_BYTES = 200_000


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Files that were edited in two programs mix UTF-8 with Western bytes."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(WESTERN, _as_western)


def decode(path: Path, data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding or _unmarked_utf16(data))
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            Message("`--encoding` cannot be {!r}. Give a name such as utf-8, cp1250 or cp1252.", encoding),
            remedies=[Remedy("Let lineassign find the encoding", "--encoding", drop=True)],
        ) from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{path} is not {encoding} text throughout. Save it again as CSV UTF-8.") from None
        encoding = _code_page(data[:_SAMPLE_BYTES] if len(data) < _SAMPLE_BYTES else _unusual_lines(data))
        text = data.decode("utf-8", WESTERN) if encoding == "cp1252" else data.decode(encoding, "replace")
        return _require_text(path, text), encoding
    return _require_text(path, text), None


def _require_text(path: Path, text: str) -> str:
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path} is neither text nor a workbook. Save it as CSV or .xlsx.")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(len(data[:400]) / 5, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unusual_lines(data: bytes) -> bytes:
    return b"\n".join([line for line in data.splitlines() if not line.isascii()][:2000])


def _code_page(data: bytes) -> str:
    """Latin scripts have a byte above 127 here and there; the others have whole words of them."""
    high = re.findall(rb"[\x80-\xff]", data)
    words = re.findall(rb"[\x80-\xff]{4,}", data)
    if 3 * sum(map(len, words)) > len(high):
        return _other_script(data, b"".join(words))
    if re.search(rb"[A-Za-z][\xb3\xb9\x9f\xbf\x9d]+[a-z]", data):  # Polish or Czech letters, but symbols in cp1252
        return "cp1250"
    return "cp1252"


def _other_script(data: bytes, letters: bytes) -> str:
    """The commonest cases are told by their byte ranges, as a BOM has too few words for a general detector."""

    def share(lowest: int) -> float:
        return sum(byte >= lowest for byte in letters) / len(letters)

    if share(0xC0) > 0.95 and share(0xE0) > 0.5:
        return "cp1251"
    if re.fullmatch(rb"([\xb0-\xc8][\xa1-\xfe]){10,}", letters):  # all in the rows of Hangul; Chinese has more rows
        return "cp949"
    if "\ufffd" not in data[:-1].decode("gb2312", "replace")[:-1] and not re.search(rb"[\x80-\xa0]", data):
        return "gb18030"
    runs = b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\xff]?)+", data))
    guess = from_bytes(runs, cp_isolation=_OTHER_SCRIPTS).best()
    return guess.encoding if guess else "gb18030"
