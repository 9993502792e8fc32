"""Make two components one, for good."""

import sqlite3

from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.ingest.bom.packages.rules import CATCH_ALL
from lineassign.ingest.bom.store.answers import follow_answers, settle_component

_MERGE = [
    """INSERT INTO component_card (card_id, component_id, side, component_qty, step)
       SELECT card_id, :kept, side, component_qty, step FROM component_card WHERE component_id = :other
       ON CONFLICT (card_id, component_id, side)
       DO UPDATE SET component_qty = component_qty + excluded.component_qty, step = max(step, excluded.step)""",
    *(
        f"UPDATE OR IGNORE {table} SET component_id = :kept WHERE component_id = :other"
        for table in ("component_designator", "component_mach", "mounted_feeder", "component_alias", "delivery")
    ),
    """UPDATE component SET
           stock_qty = coalesce(component.stock_qty + other.stock_qty, component.stock_qty, other.stock_qty),
           attrition = max(component.attrition, other.attrition),
           component_description = coalesce(component.component_description, other.component_description),
           component_size = coalesce(nullif(component.component_size, :unknown), other.component_size, :unknown)
       FROM (SELECT * FROM component WHERE component_id = :other) AS other WHERE component.component_id = :kept""",
    *(
        f"DELETE FROM {table} WHERE component_id = :other"
        for table in ("component_card", "component_mach", "mounted_feeder", "component")
    ),
    "INSERT OR REPLACE INTO component_alias (alias_id, component_id) VALUES (:other, :kept)",
    "UPDATE OR IGNORE left_out_part SET part_id = :kept WHERE part_id = :other",
    "UPDATE OR IGNORE part_answer SET part_id = :kept WHERE part_id = :other",
    "DELETE FROM part_answer WHERE part_id = :other",
]


def join_components(connection: sqlite3.Connection, kept_name: str, other_name: str) -> None:
    """The other's placements, feeders, stock and deliveries go to the kept one, which files then find by both names."""
    kept, other = (_existing(connection, name) for name in (kept_name, other_name))
    try:
        for statement in _MERGE if kept != other else []:
            connection.execute(statement, {"kept": kept, "other": other, "unknown": CATCH_ALL})
    except sqlite3.IntegrityError:
        raise InputError(
            f"{other} cannot be joined with {kept}, as a table of your own refers to it. Change that first."
        ) from None
    follow_answers(connection, part=kept)
    settle_component(connection, kept)


def settle_pair(connection: sqlite3.Connection, first: str, second: str, *, is_same: bool) -> None:
    """Join two look-alikes, or record that each is a part of its own, so that `check` stops asking."""
    if is_same:
        join_components(connection, first, second)
        return
    ids = [[_existing(connection, name)] * 2 for name in (first, second)]
    connection.executemany("INSERT OR REPLACE INTO component_alias (alias_id, component_id) VALUES (?, ?)", ids)


def _existing(connection: sqlite3.Connection, name: str) -> str:
    names = dict(connection.execute("SELECT alias_id, component_id FROM component_alias"))
    names |= {str(each): each for (each,) in connection.execute("SELECT component_id FROM component")}
    if name not in names:
        problem = f"There is no component {name!r}.{did_you_mean(name, names)} "
        raise InputError(problem + Message("Give the id as `lineassign check` shows it."))
    return str(names[name])
