"""Recognise every sheet of an import, and read its rows."""

from typing import NamedTuple

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message, column_name, joined
from lineassign.domain.wording import listed
from lineassign.ingest.answers import Answers
from lineassign.ingest.findings import Findings
from lineassign.ingest.known import NAMED_COLUMNS, Known
from lineassign.ingest.matching.forms import Form, forms_titled
from lineassign.ingest.matching.matcher import Loss
from lineassign.ingest.sheets.sheet import HEADER_ROWS, Sheet
from lineassign.ingest.tables.columns import COLUMNS, TABLES, Kind
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.doubts import account_for_columns
from lineassign.ingest.tables.matrices import Matrix, find_matrix
from lineassign.ingest.tables.pivots.unpivoting import unpivoted
from lineassign.ingest.tables.recognising import Recognised, Recogniser, reading_as, titles_of
from lineassign.ingest.tables.records import Record, read_source
from lineassign.ingest.tables.splitting import tables_in, with_lines_apart

_DEFINED_IN = {
    "line": ("line_id",),
    "machine": ("machine_id", "machine_type"),
    "card": ("card_id",),
    "component": ("component_id", "component_size"),
}


class _Unread(NamedTuple):
    """A sheet that was not read. It may be of a `form` that has no table, and look like the list `layout`."""

    sheet: Sheet
    form: Form | None = None
    layout: Recognised | None = None


class Gatherer:
    """Fills `context.sources`. `matrices` gets the records of the matrices, by table."""

    def __init__(self, context: Context, memory: Answers) -> None:
        self._context, self._findings, self._request = context, context.findings, context.request
        self._known: Known = {column: context.names(column) for column in NAMED_COLUMNS}
        self._stored_ids = {name for column, names in self._known.items() if column.endswith("_id") for name in names}
        self._recogniser = Recogniser(context.request, memory, self._known)
        self.layouts: list[Recognised] = []
        self.matrices: dict[str, list[Record]] = {}

    def gather(self, sheets: list[Sheet]) -> None:
        sheets = [part for sheet in sheets for part in tables_in(sheet)]
        if not self._request.table:
            sheets = [part for sheet in sheets for part in with_lines_apart(sheet, self._findings)]
        if len(sheets) > 1:
            self._learn_names(sheets)
        unread = [each for each in map(self._read, sheets) if each]
        for each in unread:
            self._report_unread(each, must_read=len(unread) == len(sheets))
        if not sheets and not self._findings.faults:
            self._findings.fault("The files hold no table. Check that they are the right ones.")

    def _learn_names(self, sheets: list[Sheet]) -> None:
        """A sheet is known by the names in it, which any of the other sheets may bring."""
        layouts = []
        for sheet in sheets:
            try:
                layouts.append(self._recogniser.recognise(sheet))
            except InputError:
                continue  # it is reported when it is read
        for layout in filter(None, layouts):
            contested = layout.matched.losers(Loss.RIVAL).values()
            for meaning in set(_DEFINED_IN.get(layout.form.name, ())).difference(contested):
                for column in layout.matched.of(meaning):
                    self._known[meaning].update(row.cell(column.at) for row in column.rows)

    def _read(self, sheet: Sheet) -> _Unread | None:
        for note in sheet.notes:
            self._findings.note("files", note)
        try:
            layout = self._layout(sheet)
        except InputError as error:
            self._findings.fault(error.message, *error.remedies)
            return None
        if matrix := self._matrix(sheet, layout):
            self._read_matrix(matrix, layout)
        elif form := self._without_table(sheet, layout):
            return _Unread(sheet, form, layout)
        elif layout:
            account_for_columns(layout, self._findings)
            self._add(layout, self._findings)
        else:
            return _Unread(sheet)
        return None

    def _without_table(self, sheet: Sheet, layout: Recognised | None) -> Form | None:
        """The kind of list that it is, if the database has no table for that and `layout` would misread it.

        A title that names just one table settles it. Other columns, as stock beside deliveries, are still read.
        """
        other = self._recogniser.without_table(layout.sheet if layout else sheet, layout)
        if other is None or layout is None:
            return other.form if other else None
        needed = {at: name for name, at in other.columns.items() if any(name in need for need in other.form.needs)}
        used = set(layout.columns.values())
        is_misread = used <= needed.keys() or any(COLUMNS[needed[at]].kind != Kind.ID for at in used & needed.keys())
        is_titled = any(forms_titled(title) == [layout.form] for title in titles_of(sheet, layout.header))
        if (is_misread or other.is_titled) and not is_titled:
            return other.form
        if unused := [layout.header.cell(at) for at in needed if at not in used]:
            text = f"{sheet}: {other.form.contents} cannot be imported, so these were not used: {listed(unused)}."
            self._findings.warn("columns", text)
        return None

    def _layout(self, sheet: Sheet) -> Recognised | None:
        is_export = any(tuple(row.cells) == table.columns for row in sheet.rows[:1] for table in TABLES.values())
        if not is_export and (pivot := unpivoted(sheet, self._known, self._request.today)):
            as_list, summary = pivot
            if layout := self._recogniser.recognise(as_list):
                tell = self._findings.warn if layout.table == "card_order" else self._findings.note
                tell("matrices", f"{sheet} was read as {summary}.")
                return layout
        return self._recogniser.recognise(sheet)

    def _matrix(self, sheet: Sheet, layout: Recognised | None) -> Matrix | None:
        tables = {form.table for form in forms_titled(self._request.table or "")}
        if (tables and not tables & {"card_line", "component_card"}) or (layout and layout.is_export):
            return None
        return find_matrix(sheet, [layout.header] if layout else sheet.rows[:HEADER_ROWS], self._known)

    def _read_matrix(self, matrix: Matrix, layout: Recognised | None) -> None:
        """The columns beside a matrix may describe its cards or parts."""
        self.matrices.setdefault(matrix.table, []).extend(matrix.records(self._known, self._findings))
        self._findings.account.readings.append(matrix.reading)
        if layout and layout.table == matrix.down and len(layout.columns) > 1:
            self._add(layout, Findings(self._findings.faults, self._findings.remedies))

    def _add(self, layout: Recognised, findings: Findings) -> None:
        source = read_source(
            layout, self._stored_ids.__contains__, self._context.cards(), self._request.today, findings
        )
        as_quantities = layout.form.name == "card_order" and self._request.wants_quantities and not layout.is_export
        self._context.sources["card" if as_quantities else layout.form.name].append(source)
        self.layouts.append(layout)

    def _report_unread(self, unread: _Unread, must_read: bool) -> None:
        """A sheet of notes beside the tables is harmless. One that is named like a table must not be passed over."""
        sheet, findings = unread.sheet, self._findings
        titled = forms_titled(sheet.path.stem if sheet.name is None else sheet.name)
        if must_read or (titled and sheet.rows):
            self._refuse(unread, forms_titled(self._request.table or "") or titled)
        elif unread.form:
            findings.warn("ignored sheets", f"{sheet} was not used, as {unread.form.contents} cannot be imported.")
        else:
            is_table = sum(row.filled > 1 for row in sheet.rows[:HEADER_ROWS]) > 1
            tell = findings.warn if is_table else findings.note
            tell("ignored sheets", f"{sheet} was not used, as its columns fit none of the input tables.")

    def _refuse(self, unread: _Unread, wanted: list[Form]) -> None:
        sheet, fault = unread.sheet, self._findings.fault
        if not sheet.rows:
            fault(f"{sheet} is empty. It needs a header and rows.")
            return
        start = listed(filter(None, sheet.rows[0].cells), 8)
        tables = [unread.layout.form.name] if unread.layout else self._recogniser.possible_tables(sheet)
        choices = joined(" or ", (Message("`--table {}`", table) for table in tables))
        if unread.form:
            advice = Message(" If it does not, read it with {}.", choices) if tables else ""
            problem = f"{sheet} seems to hold {unread.form.contents}, which cannot be imported."
            fault(problem + advice, *map(reading_as, tables))
        elif wanted:
            fault(
                Message(
                    "{} has no header with {}. Its first row has {}. Rename the columns, or say what they are, as in "
                    "`--column {}=HEADER`.",
                    sheet,
                    listed(map(column_name, wanted[0].needs[0])),
                    start,
                    wanted[0].needs[0][0],
                )
            )
        elif tables:
            problem = Message(
                "{} does not say which table it is. Its first row has {}. Give {}.", sheet, start, choices
            )
            fault(problem, *map(reading_as, tables))
        else:
            fault(
                Message(
                    "{} is none of the input tables. Its first row has {}. Say what its columns are, as in "
                    "`--column card_id=HEADER`, or name its table with `--table`. "
                    "If it is a BOM, read it with `lineassign import-bom`.",
                    sheet,
                    start,
                ),
                Remedy("Read it as a BOM", command="import-bom"),
            )
