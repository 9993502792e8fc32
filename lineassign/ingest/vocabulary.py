"""The words that the importers know, which are tables in `vocabularies/`.

A planner adds words in a file of the same name and header in a folder of their own. Those rows come first.
"""

import csv
import os
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from platformdirs import user_documents_path

from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.account import Account
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.grouping import grouped
from lineassign.ingest.sheets.reader import TABLE_SUFFIXES, is_visible, read_sheets
from lineassign.ingest.sheets.sheet import Row, Sheet

SHIPPED = Path(__file__).with_name("vocabularies")
FOLDER_VARIABLE = "LINEASSIGN_VOCABULARY"
MOST_WILDCARDS = 4  # in one word, as each makes a comparison slower

Arguments = ParamSpec("Arguments")
Built = TypeVar("Built")

_CHOICES = {"{": "(?:", "|": "|", "}": ")"}
_builders: list[Callable[[], object]] = []
_forgetters: list[Callable[[], None]] = []


@dataclass(frozen=True)
class Entry:
    """A row of a vocabulary. `words` are the cell of the header's last column and all those to its right."""

    place: str
    cells: dict[str, str]
    words: tuple[str, ...]
    is_users: bool

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def among(self, column: str, allowed: Collection[str]) -> str:
        """The allowed text that the cell spells, in any case or spacing. An empty cell stays empty."""
        return self[column] and self.spelt(column, self[column], allowed)

    def several(self, column: str, allowed: Collection[str]) -> list[str]:
        """As `among`, for a cell that may have several with spaces between them."""
        texts = self[column].replace(",", " ").split()
        if len(texts) > 1 and not any(text in allowed for text in texts):
            texts = [self[column]]  # one that is spelt with spaces
        return [self.spelt(column, text, allowed) for text in texts]

    def spelt(self, column: str, text: str, allowed: Collection[str]) -> str:
        if text in allowed:
            return text
        if found := next((each for each in allowed if normalise(each) == normalise(text)), None):
            return found
        remedy = did_you_mean(text, allowed) or f" Give one of {listed(allowed, 20)}."
        raise self.error(f"the {column} cannot be {text!r}.{remedy}")


def cached(function: Callable[Arguments, Built]) -> Callable[Arguments, Built]:
    """Keep a function's results for as long as the vocabularies stay as they are."""
    keeping = lru_cache(1 << 14)(function)
    _forgetters.append(keeping.cache_clear)
    return cast(Callable[Arguments, Built], keeping)


def vocabulary(
    name: str, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> Callable[[Callable[[list[Entry]], Built]], Callable[[], Built]]:
    """Turn a function of a vocabulary's entries into one without arguments, whose result is kept until `refresh`."""

    def decorate(build: Callable[[list[Entry]], Built]) -> Callable[[], Built]:
        @cached
        def built() -> Built:
            own = [sheet for file in _users_files() if file.stem.lower() == name for sheet in read_sheets(file)]
            sheets = [*own, _shipped_sheet(name)]
            return build([entry for sheet in sheets for entry in _entries(sheet, required, optional)])

        _builders.append(built)
        return built

    return decorate


def by_meaning(entries: list[Entry]) -> dict[str, list[Entry]]:
    """The planner's rows may have only those meanings that the shipped ones have."""
    meanings = dict.fromkeys(entry["meaning"] for entry in entries if not entry.is_users)
    return grouped(entries, lambda entry: entry.among("meaning", meanings))


def definitions(name: str) -> dict[str, Any]:
    """A shipped TOML file, to which the planner cannot add."""
    return tomllib.loads((SHIPPED / f"{name}.toml").read_text(encoding="utf-8"))


def users_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_documents_path() / "lineassign" / "vocabulary")


def refresh(account: Account | None = None) -> None:
    """Take up the planner's files as they are now. A fault in one is raised here, before any import begins."""
    files = _users_files()
    _reload(tuple((file, file.stat().st_mtime_ns, file.stat().st_size) for file in files))
    if files and account:
        account.note("files", f"Your own words in {listed(files)} were used.")


@lru_cache(1)
def _reload(versions: tuple[tuple[Path, int, int], ...]) -> None:
    """It runs only when a file's time or size has changed."""
    _reload.cache_clear()
    for forget in _forgetters:
        forget()
    names = sorted(file.stem for file in SHIPPED.glob("*.csv"))
    for file in (file for file, *_ in versions if file.stem.lower() not in names):
        raise InputError(f"{file} is no vocabulary. Give it one of the names {listed(names, 20)}, or move it away.")
    for built in _builders if versions else ():
        built()


def pattern_of(word: str) -> str:
    """A regular expression for texts as `normalise` gives them. * is any text, and {a|b|} is a, b or nothing."""
    signs = {"*": ".*", **(_CHOICES if _has_choices(word) else {})}
    parts = re.split(f"({'|'.join(map(re.escape, signs))})", word)
    return "".join(signs.get(part) or normalise(part) for part in parts)


def _has_choices(word: str) -> bool:
    """Braces that do not pair up are punctuation."""
    depth = 0
    for sign in word:
        depth += (sign == "{") - (sign == "}")
        if depth < 0 or (sign == "|" and not depth):
            return False
    return depth == 0


def _users_files() -> list[Path]:
    folder = users_folder()
    try:
        files = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}. Check who may open that folder.") from None
    return [file for file in files if file.suffix.lower() in TABLE_SUFFIXES and is_visible(file) and file.is_file()]


def _shipped_sheet(name: str) -> Sheet:
    path = SHIPPED / f"{name}.csv"
    lines = enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    rows = [Row(number, [cell.strip() for cell in next(csv.reader([line]), [])]) for number, line in lines]
    return Sheet(path, None, [row for row in rows if row.filled])


def _entries(sheet: Sheet, required: tuple[str, ...], optional: tuple[str, ...]) -> Iterator[Entry]:
    rows = [row for row in sheet.rows if not row.cell(0).startswith("#")]
    if not rows:
        return
    places = _places(sheet, rows[0], required, optional)
    for row in rows[1:]:
        cells = {column: str(row.cell(at)) for column, at in places.items()}
        words = tuple(map(str, filter(None, row.cells[max(places.values()) :])))
        entry = Entry(sheet.place(row), cells, words, is_users=sheet.path.parent != SHIPPED)
        for column in (column for column in required if not entry[column]):
            raise entry.error(f"the {column} is empty. Fill it in, or delete the row.")
        for word in (word for word in words if entry.is_users and word.count("*") > MOST_WILDCARDS):
            raise entry.error(f"{word!r} has too many asterisks. Use at most {MOST_WILDCARDS}.")
        yield entry


def _places(sheet: Sheet, header: Row, required: tuple[str, ...], optional: tuple[str, ...]) -> dict[str, int]:
    """The index of each column."""
    names = {normalise(column): column for column in (*required, *optional)}
    places = {names.get(normalise(cell), cell): at for at, cell in enumerate(header.cells) if cell}
    if not set(required) <= places.keys() <= set(names.values()) or len(places) < header.filled:
        further = f", and may have {listed(optional)}" if optional else ""
        raise InputError(
            f"{sheet.place(header)} has {listed(filter(None, header.cells), 8)}. "
            f"The first row needs the headers {listed(required)}{further}. Correct it."
        )
    return places
