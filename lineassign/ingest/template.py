"""The workbook to fill in. Its small plant is illustrative: every figure is invented."""

from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign.database.connection import create_database
from lineassign.ingest.exporting import Rows, stored_rows, write_workbook
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.context import Context

INTRODUCTION = [
    "The plant in this workbook is illustrative: its lines, machines and times are invented. Replace them with yours.",
    (
        "Then: lineassign import plant.db THIS.xlsx, lineassign import-bom plant.db YOUR-BOMS "
        "--qty 100, lineassign run plant.db"
    ),
    "Times are seconds unless a name says hours. The example cards have quantity 0, so they are not planned.",
    "Orders, shifts, downtime and mounted feeders may stay empty. A shift's weekday may be days such as Mon-Fri.",
    "If you know only a machine's rated speed, give it a type of its own, and add a column Rated CPH.",
]

# For each package class: (slots, seconds) on a chip shooter, which not every class fits, and on a flexible placer.
RULES = {
    "0201": ((1, 0.12), (1, 0.45)),
    "0402": ((1, 0.10), (1, 0.40)),
    "0603": ((1, 0.10), (1, 0.35)),
    "0805": ((1, 0.10), (1, 0.35)),
    "1206": ((1, 0.12), (1, 0.35)),
    "SOT23": ((1, 0.14), (1, 0.40)),
    "TANT": ((2, 0.22), (1, 0.45)),
    "SO8": ((2, 0.28), (1, 0.50)),
    "SO16": (None, (2, 0.60)),
    "PLCC": (None, (2, 0.90)),
    "QFP": (None, (3, 1.40)),
    "BGA": (None, (3, 2.00)),
    "OTHER": (None, (3, 2.50)),
}

PLANT: Rows = {
    "line": [
        ("L1", "Illustrative: three machines and a flipper", 80, 1, 600, 300, 1, None, 0),
        ("L2", "Illustrative: two machines", 80, None, 600, 300, 1, None, 0),
    ],
    "machine": [
        ("L1-1", "Chip shooter", "L1", 1, "chip shooter", 120, 4, 45),
        ("L1-2", "Chip shooter", "L1", 2, "chip shooter", 120, 4, 45),
        ("L1-3", "Flexible placer", "L1", 3, "flexible placer", 240, 5, 60),
        ("L2-1", "Chip shooter", "L2", 1, "chip shooter", 120, 4, 45),
        ("L2-2", "Flexible placer", "L2", 2, "flexible placer", 240, 5, 60),
    ],
    "placement_rule": [
        (kind, size, *rules[at])  # type: ignore[misc]
        for at, kind in enumerate(["chip shooter", "flexible placer"])
        for size, rules in RULES.items()
        if rules[at]
    ],
    "component": [
        ("EXAMPLE-R", "Resistor 10k", "0603", 0, None),
        ("EXAMPLE-U", "Microcontroller", "QFP", 0, None),
        ("EXAMPLE-J", "Pin header", "THT", 1, None),
    ],
    "component_mach": [("EXAMPLE-U", "L2-2", None, 2.0, None, 1)],
    "card": [("EXAMPLE-1", "Example controller", 0, 0, 1, None, 0), ("EXAMPLE-2", "Example display", 0, 0, 1, None, 0)],
    "card_line": [("EXAMPLE-2", "L2", 0)],
    "component_card": [
        ("EXAMPLE-1", "EXAMPLE-R", "F", 12),
        ("EXAMPLE-1", "EXAMPLE-R", "B", 30),
        ("EXAMPLE-1", "EXAMPLE-U", "F", 1),
        ("EXAMPLE-1", "EXAMPLE-J", "F", 2),
        ("EXAMPLE-2", "EXAMPLE-R", "F", 8),
    ],
}


def write_template(path: Path, overwrite: bool) -> None:
    """The package rules are those of a new database, so that `import --replace` of the template keeps them."""
    with TemporaryDirectory() as folder, create_database(Path(folder, "new.db")) as db:
        tables = stored_rows(db) | PLANT
    write_workbook(tables, path, overwrite, INTRODUCTION)


def drop_stranded_examples(context: Context) -> None:
    """Drop the example rows that name a line, machine, card or part which the planner has renamed or deleted."""
    for table in ("component_mach", "card_line", "component_card"):
        key = [column for column in TABLES[table].key if column != "side"]
        examples = {row[: len(key)] for row in PLANT[table]}
        for source in (source for source in context.sources[table] if source.layout.is_export):
            for record in [each for each in source.records if (each.values[key[0]], each.values[key[1]]) in examples]:
                if not all(record.values[column] in context.names(column) for column in key):
                    source.records.remove(record)
                    context.findings.note(
                        "skipped rows", f"{record.place}: this example from the template was skipped."
                    )
