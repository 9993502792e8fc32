"""Why a run leaves an order out, in the planner's words."""

import math

from lineassign.database.connection import Database
from lineassign.domain.wording import listed
from lineassign.reporting.card import key_of, parts_short
from lineassign.reporting.sentences import LEFT_OUT
from lineassign.reporting.summary import Document

MOST_PARTS, MOST_NAMED = 3, 4


def why_left_out(db: Database, run: int, row: Document) -> Document:
    """The row of the report `left-out`, with the `shortages` behind it and all of it in `sentences`."""
    shortages = parts_short(db, run, key_of(row))
    claims = filter(None, map(_claims, shortages[:MOST_PARTS]))
    sentences = [f"It {LEFT_OUT[row['reason']]}, and is left out.", row["cause"], *claims, row["remedy"]]
    return row | {"shortages": shortages, "sentences": list(filter(None, sentences))}


def _claims(shortage: Document) -> str:
    needed, free = math.ceil(round(shortage["needed_qty"], 3)), math.floor(round(shortage["free_qty"], 3))
    users = (
        f"{user['order_id']} ({user['card_id']}, {user['pieces']:,})" if user["order_id"] else user["card_id"]
        for user in shortage["taken_by"]
    )
    others = f" The plan gives that part to {listed(users, MOST_NAMED)}." if shortage["taken_by"] else ""
    return f"It needs {needed:,} of {shortage['component_id']}, and finds {free:,}.{others}"
