"""The kinds of list, as `vocabularies/forms.toml` defines and explains them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from lineassign.database.tables import shapes_of
from lineassign.ingest.cells.headers import normalise, word_set
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.vocabulary import definitions


@dataclass(frozen=True, eq=False)
class Form:
    name: str
    table: str
    columns: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...] = ()
    needs_if_titled: tuple[tuple[str, ...], ...] = ()
    titles: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()
    known: tuple[str, ...] = ()
    marks: str = ""
    sought: tuple[str, ...] = ()
    favour: float = 0
    is_narrow: bool = False
    comes_first: bool = False
    is_from_cad: bool = False
    purpose: str = ""
    contents: str = ""

    @property
    def stored(self) -> tuple[str, ...]:
        """The columns of its table, if the database has one."""
        return TABLES[self.table].columns if self.table in TABLES else ()

    def is_complete(self, meanings: Collection[str], is_titled: bool) -> bool:
        given = set(meanings)
        if is_titled:
            return any(given.issuperset(need) for need in self.needs + self.needs_if_titled)
        return any(given.issuperset(need) and given.difference(need).isdisjoint(self.unless) for need in self.needs)

    def is_called(self, title: str) -> bool:
        return normalise(title).strip("0123456789") in word_set(" ".join([self.name, *self.titles]))


def _form(name: str, fields: dict[str, Any]) -> Form:
    """Lists of words are written as text."""
    for key, value in fields.items():
        if isinstance(value, list):
            fields[key] = tuple(tuple(need.split()) for need in value)
        elif isinstance(value, str) and key not in ("table", "purpose", "contents", "marks"):
            fields[key] = tuple(value.split())
    return Form(name, **{"table": name, **fields})


ALL_FORMS = {name: _form(name, fields) for name, fields in definitions("forms").items()}
FORMS = {name: form for name, form in ALL_FORMS.items() if form.stored}  # those that `import` writes, in that order
BOM, ASSIGNMENT, MATRIX = ALL_FORMS["bom"], ALL_FORMS["assignment"], ALL_FORMS["matrix"]
LISTS = [form for form in ALL_FORMS.values() if form.contents]  # those that `import` knows


def forms_titled(title: str) -> list[Form]:
    """Those that a sheet or a file of this name may hold. "Orders" may be quantities or dated orders."""
    return [form for form in FORMS.values() if form.is_called(title)]


def is_export_header(cells: Iterable[str], tables: Iterable[str] = TABLES) -> bool:
    """Whether `export` or `template` writes it for one of the tables, in this release or an earlier one."""
    header = tuple(filter(None, cells))
    return any(
        header == shape.columns for name in tables if name in TABLES for shape in (TABLES[name], *shapes_of(name))
    )
