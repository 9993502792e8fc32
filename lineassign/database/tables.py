"""The names of the input tables and their columns, which outside programs rely on."""

import sqlite3
from typing import NamedTuple


class InputTable(NamedTuple):
    key: tuple[str, ...]
    values: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.key + self.values


# A table comes after those that it refers to.
INPUT_TABLES = {
    "line": InputTable(
        ("line_id",), ("line_description", "capacity_hours", "flipper_after", "changeover_time", "card_change_time")
    ),
    "machine": InputTable(
        ("machine_id",),
        (
            "machine_description",
            "line_id",
            "position",
            "machine_type",
            "total_slots",
            "card_load_time",
            "time_to_change_feeder",
        ),
    ),
    "placement_rule": InputTable(("machine_type", "component_size"), ("slots_used", "time_to_place")),
    "component": InputTable(("component_id",), ("component_description", "component_size", "placed_by_hand")),
    "component_mach": InputTable(
        ("component_id", "machine_id"), ("slots_used", "time_to_place", "time_to_change_feeder", "feasible_placement")
    ),
    "card": InputTable(("card_id",), ("card_description", "production_qty", "two_pass")),
    "card_line": InputTable(("card_id", "line_id"), ("feasible_assignment",)),
    "component_card": InputTable(("card_id", "component_id", "side"), ("component_qty",)),
}


def quoted(name: str) -> str:
    """A table's or column's name as it may stand in SQL."""
    return '"' + name.replace('"', '""') + '"'


def missing_inputs(connection: sqlite3.Connection) -> list[str]:
    """The input tables and columns that the database lacks, named like "table card" and "column card.two_pass"."""
    missing = []
    for name, table in INPUT_TABLES.items():
        present = {column for (column,) in connection.execute("SELECT lower(name) FROM pragma_table_info(?)", [name])}
        if present:
            missing += [f"column {name}.{column}" for column in table.columns if column not in present]
        else:
            missing.append(f"table {name}")
    return missing
