"""Find a sheet's header, and the form that it has."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from lineassign.database.tables import FORMAT_4_INPUTS
from lineassign.domain.errors import InputError, Remedy
from lineassign.ingest.answers import Answers
from lineassign.ingest.cells.headers import normalise, word_set
from lineassign.ingest.cells.values import is_number
from lineassign.ingest.known import Known
from lineassign.ingest.sheets.sheet import HEADER_ROWS, Row, Sheet
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.content import MOST, Content
from lineassign.ingest.tables.forms import FORMS, Form, forms_titled, names_of
from lineassign.ingest.tables.layout import Layout
from lineassign.ingest.tables.meanings import QUANTITIES, Meanings, find_meanings
from lineassign.ingest.tables.request import HeaderAnswers, Request
from lineassign.ingest.tables.vocabulary import AMBIGUOUS

_PROGRESS = ("completed_qty", "completed_share", "done_front", "done_back")
MOST_HEADERS = 4  # rows of a sheet that are tried in full
WIDEST_HEADER = 500  # cells
TITLE_COUNTS = 0.6  # as columns: enough to settle a tie, and less than any column


@dataclass(frozen=True)
class Recognised(Layout):
    """A layout, with the evidence for it."""

    form: Form
    meanings: Meanings
    content: Content
    answers: HeaderAnswers
    is_titled: bool

    def is_guessed(self, meaning: str) -> bool:
        """Whether only the shape of the cells, a part of the header or a vague word told a column's meaning."""
        header, at = self.heading(meaning), self.columns.get(meaning)
        if at is None or self.answers.peek("column", header) or self.content.familiar(at, meaning) >= MOST:
            return False
        is_usual = any(each.meaning == meaning and not each.is_loose for each in self.form.candidates(header, True))
        return not is_usual or normalise(header) in word_set(AMBIGUOUS)

    @property
    def is_table_guessed(self) -> bool:
        """Whether neither the planner, nor a title, nor most of the columns tell which table it is."""
        certain = {meaning for meaning in self.columns if not self.is_guessed(meaning)}
        is_plain = self.form.is_complete(certain, False) and 2 * len(self.columns) > self.header.filled
        return not (self.is_titled or self.is_export or is_plain)

    @property
    def is_export(self) -> bool:
        """Whether the header is that of `export` or `template`, in this release or an earlier one."""
        shapes = (tables[self.table].columns for tables in (TABLES, FORMAT_4_INPUTS) if self.table in tables)
        return tuple(filter(None, self.header.cells)) in shapes


@dataclass(frozen=True)
class Recogniser:
    """`known` has the plant's names, with those in the other sheets of the import."""

    request: Request
    memory: Answers
    known: Known

    def recognise(self, sheet: Sheet) -> Recognised | None:
        """The form that the most columns fit. The sheet's or file's name settles a tie."""
        found = sorted(self._fits(sheet), key=lambda fit: fit[0], reverse=True)
        if len(found) > 1 and found[0][0] == found[1][0]:
            tables = [layout.form.name for _, layout in found[:2]]
            raise InputError(
                f"{sheet} could be the table {tables[0]} or {tables[1]}. Say which with --table.",
                remedies=[Remedy(f"Read it as {table}", "--table", table) for table in tables],
            )
        return found[0][1] if found else None

    def _fits(self, sheet: Sheet) -> Iterator[tuple[tuple[float, int], Recognised]]:
        asked_for = self._asked_for()
        for header in self._headers(sheet):
            below = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
            content = Content(below, self.known, self.request.today)
            answers = HeaderAnswers(header.cells, self.request, self.memory)
            titled = [] if asked_for else _titled(sheet, header, self.known)
            if not titled:
                titled = list(dict.fromkeys([*forms_titled(answers.ask("table") or ""), *asked_for]))
            for form in asked_for or FORMS.values():
                meanings = find_meanings(form, header.cells, content, answers, form in titled)
                layout = Recognised(
                    sheet, form.table, header, meanings.columns, form, meanings, content, answers, form in titled
                )
                if self._is_credible(layout, form in titled):
                    yield (round(_merit(layout) + TITLE_COUNTS * (form in titled), 2), -header.number), layout

    def _asked_for(self) -> list[Form]:
        """A list of orders can give the cards' quantities too, and a list of stock is one of components."""
        forms = forms_titled(self.request.table or "")
        also = [
            FORMS[name]
            for form in forms
            for name in {"card": ["card_order"], "component": ["stock"]}.get(form.name, [])
        ]
        return list(dict.fromkeys(forms + also))

    def _headers(self, sheet: Sheet) -> list[Row]:
        """The rows with the most names of columns, and the row above the first card."""
        rows = [row for row in sheet.rows[:HEADER_ROWS] if len(row.cells) <= WIDEST_HEADER]
        if rows and any(tuple(rows[0].cells) == table.columns for table in TABLES.values()):
            return rows[:1]
        answered = {row.number: self._answered_columns(row) for row in rows}
        counts = {row.number: _named_columns(row) + answered[row.number] for row in rows}
        likely = sorted((row for row in rows if counts[row.number]), key=lambda row: -counts[row.number])[:MOST_HEADERS]
        above_card = next(
            (row for row, below in pairwise(rows) if any(map(self.known["card_id"].find_card, below.cells))), None
        )
        if above_card and above_card not in likely and not any(map(is_number, above_card.cells)):
            likely.append(above_card)
        return likely

    def _answered_columns(self, row: Row) -> int:
        answers = HeaderAnswers(row.cells, self.request, self.memory)
        return sum(bool(cell and answers.peek("column", cell)) for cell in row.cells)

    def _is_credible(self, layout: Recognised, is_titled: bool) -> bool:
        form, columns = layout.form, layout.columns
        if self._asked_for() == [FORMS["card_order"]] and "card_id" in columns:
            return True
        if not form.is_complete(set(columns), is_titled):
            return False
        if is_titled:
            return True
        if form.name == "card" and not self._names_cards(layout):
            return False
        at = columns.get("starts")
        if (
            form.name == "shift"
            and at is not None
            and layout.content.are_dates(at)
            and not layout.content.fits(at, "starts")
        ):
            return False  # it is downtime
        if form.name in ("shift", "downtime") and 2 * len(columns) <= layout.header.filled:
            return False  # any list may have a start and an end
        return len(columns) > 1

    def _names_cards(self, layout: Recognised) -> bool:
        """A list of parts or items is one of cards if it has quantities, and no other table would take it."""
        header, at = layout.heading("card_id"), layout.columns["card_id"]
        if normalise(header) in names_of("card_id") or layout.answers.peek("column", header):
            return True
        is_part = normalise(header) in names_of("component_id") and not layout.content.familiar(at, "card_id")
        return not is_part and bool(
            layout.columns.keys() & {*QUANTITIES, "boards_per_panel", "setup_class", "lead_hours"}
        )


def is_header(row: Row) -> bool:
    """Whether it has the usual names of two columns or more, and little else."""
    return not any(map(is_number, row.cells)) and _named_columns(row, exactly=True) >= max(2, row.filled / 2)


def _titled(sheet: Sheet, header: Row, known: Known) -> list[Form]:
    """A sheet that is named after a machine lists its feeders."""
    titles = titles_of(sheet, header)
    is_of_machine = any(map(known["machine_id"].find, titles))
    return next(filter(None, map(forms_titled, titles)), [FORMS["mounted_feeder"]] if is_of_machine else [])


def titles_of(sheet: Sheet, header: Row) -> list[str]:
    """The caption right above the header, the sheet's name and the file's."""
    captions = [row.first for row in sheet.rows[:HEADER_ROWS] if row.number < header.number and row.filled == 1]
    return [*captions[-1:], sheet.name or "", sheet.path.stem]


def _named_columns(row: Row, exactly: bool = False) -> int:
    """The most that any one form has."""
    return max(
        len(
            {
                each.meaning
                for cell in row.cells
                for each in form.candidates(cell, True)[:1]
                if not (exactly and each.is_loose)
            }
        )
        for form in FORMS.values()
    )


def _merit(layout: Recognised) -> float:
    """The number of columns. A guess counts for less, a feeder's slot says much, and new orders need quantities."""
    at = layout.columns.get("order_id")
    is_bare = layout.table == "card_order" and not layout.columns.keys() & {*QUANTITIES, *_PROGRESS}
    if is_bare and not layout.is_own("order_id") and (at is None or not layout.content.familiar(at, "order_id")):
        return 1.5
    return len(layout.columns) - len(layout.meanings.guessed) / 2 + layout.form.favour + ("slot" in layout.columns)
