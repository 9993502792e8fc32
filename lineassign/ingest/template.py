"""The workbook to fill in. Its small plant is illustrative: every figure is invented."""

from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign.database.connection import create_database
from lineassign.ingest.exporting import stored_rows, write_workbook
from lineassign.ingest.sheets.sheet import Sheet
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.context import Context

INTRODUCTION = [
    "The plant in this workbook is illustrative: its lines, machines and times are invented. Replace them with yours.",
    (
        "Then: lineassign import plant.db THIS.xlsx, lineassign import-bom plant.db YOUR-BOMS "
        "--qty 100, lineassign run plant.db"
    ),
    "Times are seconds unless a name says hours. The example cards have quantity 0, so they are not planned.",
    "Each sheet that is empty here may stay so. A shift's weekday may be days such as Mon-Fri.",
    "If you know only a machine's rated speed, give it a type of its own, and add a column Rated CPH.",
]


def write_template(path: Path, overwrite: bool) -> None:
    """The package rules are those of a new database, so that `import --replace` of the template keeps them."""
    with TemporaryDirectory() as folder, create_database(Path(folder, "new.db")) as db:
        db.connection.executescript(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8"))
        tables = stored_rows(db)
    write_workbook(tables, path, overwrite, INTRODUCTION)


def is_guide_of_template(sheet: Sheet) -> bool:
    return any(row.first == INTRODUCTION[0] for row in sheet.rows[:1])


def drop_stranded_examples(context: Context) -> None:
    """Drop the example rows that name a line, machine, card or part which the planner has renamed or deleted."""
    for table in ("component_mach", "card_line", "component_card"):
        key = [column for column in TABLES[table].key if column != "side"]
        for source in (source for source in context.sources[table] if source.layout.is_export):
            for record in [each for each in source.records if str(each.values[key[0]]).startswith("EXAMPLE-")]:
                if not all(record.values[column] in context.names(column) for column in key):
                    source.records.remove(record)
                    context.note("skipped rows", record, "this example from the template was skipped.")
