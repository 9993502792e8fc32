"""The one table reader: any file to its sheets."""

from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.ingest.sheets.decoding import decode
from lineassign.ingest.sheets.markup import is_markup, markup_tables
from lineassign.ingest.sheets.sheet import MOST_BYTES, Sheet, too_large
from lineassign.ingest.sheets.text import text_rows, with_rows_split
from lineassign.ingest.sheets.workbooks import is_workbook, workbook_sheets

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The content tells the format, whatever the file is called."""
    return sheets_in(path, file_bytes(path), encoding)


def file_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path, f"{MOST_BYTES // 10**6} MB")
    return path.read_bytes()


def sheets_in(path: Path, data: bytes, encoding: str | None) -> list[Sheet]:
    if is_workbook(data):
        return list(map(with_rows_split, workbook_sheets(path, data)))
    text, guessed = decode(path, data, encoding)
    note = Message("{} is not UTF-8 and was read as {}. If letters look wrong, give `--encoding`.", path, guessed)
    notes: list[str] = [note] if guessed else []
    if is_markup(text):
        return [Sheet(path, name, rows, notes=notes) for name, rows in markup_tables(path, text)]
    return [with_rows_split(Sheet(path, None, *text_rows(path, text), notes))]


def is_visible(path: Path) -> bool:
    """Excel's lock files and what a Mac adds to an archive are not."""
    return not path.name.startswith((".", "~$", "__MACOSX"))


def files_in(paths: list[Path], suffixes: tuple[str, ...] = TABLE_SUFFIXES) -> list[Path]:
    """Each file once, with folders opened and patterns filled in, which Windows leaves to the program."""
    files: list[Path] = []
    for path in paths:
        if path.is_dir():
            found = [file for file in sorted(path.iterdir()) if file.suffix.lower() in suffixes]
        elif not path.exists() and any(wild in path.name for wild in "*?"):
            found = sorted(path.parent.glob(path.name))
        else:
            files.append(path)
            continue
        if not (found := [file for file in found if file.is_file() and is_visible(file)]):
            raise InputError(f"There is no file to read in {path}. The usual kinds are {', '.join(suffixes)}.")
        files += found
    return list({file.resolve(): file for file in files}.values())
