"""The planner's answers and rules for parts, and that two are one. They take effect at once, and hold for good."""

import sqlite3

from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.bom.packages.rules import (
    BY_HAND,
    CATCH_ALL,
    OWN_PRIORITY,
    Rules,
    bare,
    class_spelt,
    package_classes,
)
from lineassign.ingest.bom.words import is_word_for
from lineassign.ingest.cells.headers import words_of

MACHINE, HAND, NOT_FITTED, NO_PART = ANSWERS = ("machine", "hand", "not fitted", "no part")

# Each statement is for one :card with all its parts, or for one :part on all its cards.
_PUT_BACK = (
    "JOIN part_answer USING (part_id) WHERE answer IN ('machine', 'hand') AND (card_id = :card OR part_id = :part)"
)
_KEPT_OFF = "answer IN ('not fitted', 'no part') AND (card_id = :card OR part_id = :part)"
_FOLLOW_ANSWERS = [
    # Put back what a machine or a hand places: its component, its row and its designators.
    f"""INSERT OR IGNORE INTO component (component_id, component_description, component_size, placed_by_hand)
        SELECT part_id, description, coalesce(part_answer.component_size, left_out_part.component_size), answer = 'hand'
        FROM left_out_part {_PUT_BACK}""",
    f"""INSERT INTO component_card (card_id, component_id, side, component_qty)
        SELECT card_id, part_id, side, part_qty FROM left_out_part {_PUT_BACK}
        ON CONFLICT (card_id, component_id, side)
        DO UPDATE SET component_qty = component_qty + excluded.component_qty""",
    f"""INSERT OR IGNORE INTO component_designator (card_id, designator, component_id, side, side_is_known)
        SELECT card_id, named.key, part_id, side, named.value
        FROM left_out_part JOIN json_each(designators) AS named {_PUT_BACK}""",
    f"DELETE FROM left_out_part WHERE (card_id, part_id) IN (SELECT card_id, part_id FROM left_out_part {_PUT_BACK})",
    # Take out what is not fitted or no part. Its designators go with its row.
    f"""INSERT INTO left_out_part (card_id, part_id, side, part_qty, designators, reason, description, component_size)
        SELECT card_id, part_id, side, component_qty,
               (SELECT json_group_object(named.designator, named.side_is_known) FROM component_designator AS named
                WHERE (named.card_id, named.component_id, named.side) = (bom.card_id, bom.component_id, bom.side)),
               answer, component_description, size
        FROM (SELECT card_id, component_id, side, component_qty FROM component_card) AS bom
        JOIN (SELECT component_id, component_description, component_size AS size FROM component) USING (component_id)
        JOIN part_answer ON part_id = component_id WHERE {_KEPT_OFF}
        ON CONFLICT (card_id, part_id, side) DO UPDATE
        SET part_qty = part_qty + excluded.part_qty, designators = json_patch(designators, excluded.designators)""",
    f"""DELETE FROM component_card WHERE (card_id, component_id) IN (
            SELECT card_id, part_id FROM left_out_part JOIN part_answer USING (part_id) WHERE {_KEPT_OFF})""",
    # What was left out on a guess now has its reason.
    f"""UPDATE left_out_part SET reason = answer, guess = ''
        FROM (SELECT part_id AS answered_id, answer FROM part_answer) WHERE answered_id = part_id AND {_KEPT_OFF}""",
]
_SETTLE_COMPONENT = """
    UPDATE component SET
        placed_by_hand = given.answer = 'hand',
        component_size = coalesce(
            given.component_size, iif(given.answer = 'machine' AND component.component_size = :hand, :unknown, NULL),
            component.component_size)
    FROM part_answer AS given
    WHERE given.part_id = :part AND component_id = :part AND given.answer IN ('machine', 'hand')
"""
_PARTS = """
    SELECT component_id, component_id FROM component UNION ALL SELECT alias_id, component_id FROM component_alias
    UNION ALL SELECT part_id, part_id FROM left_out_part UNION ALL SELECT part_id, part_id FROM part_answer
"""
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


def part_names(connection: sqlite3.Connection) -> dict[str, str]:
    """The id for each name by which a part is known. Components come first, then their other numbers."""
    names: dict[str, str] = {}
    for name, part in connection.execute(_PARTS):
        names.setdefault(str(name), str(part))
    return names


def give_answer(connection: sqlite3.Connection, name: str, text: str, package: str = "") -> None:
    """`text` is one of ANSWERS or a class. A class for a `package` that had none becomes a rule, for `reclass`."""
    classes = package_classes(connection)
    size = class_spelt(text, classes)
    said = (answer for answer in ANSWERS if is_word_for(f"answer {answer}", " ".join(words_of(text))))
    answer = (HAND if size == BY_HAND else MACHINE) if size else next(said, None)
    if answer is None:
        raise InputError(
            f"{text!r} is not a package class, nor one of {listed(ANSWERS)}. The classes are: {', '.join(classes)}."
        )
    if size and bare(package) and _needs_a_rule(connection, name, bare(package)):
        connection.execute(
            "INSERT INTO package_rule (pattern, component_size, placed_by_hand, priority) "
            "VALUES (:pattern, :size, :hand, :own) ON CONFLICT (pattern) DO UPDATE "
            "SET component_size = :size, placed_by_hand = :hand, priority = max(priority, :own)",
            {"pattern": bare(package), "size": size, "hand": answer == HAND, "own": OWN_PRIORITY},
        )
        if not connection.execute("SELECT 1 FROM part_answer WHERE part_id = ?", [name]).fetchone():
            return
    names = part_names(connection)
    if not (part := names.get(name) or names.get(name.upper())):
        raise InputError(f"There is no part {name!r}.{did_you_mean(name, names)} Give it as the review lists it.")
    connection.execute(
        "INSERT OR REPLACE INTO part_answer (part_id, answer, component_size) VALUES (?, ?, ?)", [part, answer, size]
    )
    follow_answers(connection, part=part)
    settle_component(connection, part)


def _needs_a_rule(connection: sqlite3.Connection, part: str, pattern: str) -> bool:
    """One odd part must not change the class of a package that is known, such as 0805."""
    query = """
        SELECT 1 FROM component WHERE component_id = :part AND coalesce(component_size, :unknown) = :unknown
        UNION ALL SELECT 1 FROM package_rule WHERE pattern = :pattern AND priority >= :own
    """
    values = {"part": part, "unknown": CATCH_ALL, "pattern": pattern, "own": OWN_PRIORITY}
    return bool(connection.execute(query, values).fetchone())


def follow_answers(connection: sqlite3.Connection, *, card: str | None = None, part: str | None = None) -> None:
    """Move parts into and out of the bills of materials, as they were answered."""
    for statement in _FOLLOW_ANSWERS:
        connection.execute(statement, {"card": card, "part": part})


def settle_component(connection: sqlite3.Connection, part: str) -> None:
    """Give a component the mounting and the class of its answer, if it has one."""
    connection.execute(_SETTLE_COMPONENT, {"part": part, "hand": BY_HAND, "unknown": CATCH_ALL})


def reclass(connection: sqlite3.Connection) -> int:
    """Apply the planner's rules, and return how many components changed. What was said of one component stays."""
    rules, changed = Rules(connection), []
    rows = connection.execute(
        "SELECT component_id, source.package, source.has_number, source.stated_by_hand, given_size, given_by_hand "
        "FROM component JOIN component_source AS source USING (component_id) "
        "WHERE (component_size, placed_by_hand) = (given_size, given_by_hand) "
        "AND component_id NOT IN (SELECT part_id FROM part_answer)"
    )
    for component, spelling, has_number, stated_by_hand, size, by_hand in rows.fetchall():
        rule = rules.own(spelling, component if has_number else "")
        if rule and (new := (rule.size, rule.by_hand or bool(stated_by_hand))) != (size, by_hand):
            changed.append((*new, component))
    for table, columns in (
        ("component", "component_size, placed_by_hand"),
        ("component_source", "given_size, given_by_hand"),
    ):
        connection.executemany(f"UPDATE {table} SET ({columns}) = (?, ?) WHERE component_id = ?", changed)
    return len(changed)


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
