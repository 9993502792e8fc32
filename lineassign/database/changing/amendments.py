"""The small changes to the inputs with which a planner steers the next plan."""

import sqlite3
from dataclasses import dataclass

from lineassign.database.queries import query_text
from lineassign.domain.errors import InputError
from lineassign.domain.wording import moment
from lineassign.domain.work import OrderKey

URGENT_PRIORITY = 10.0  # an urgent order gets at least this, and at least twice that of any other

_THE_ORDER = "order_id = :order AND card_id = :card"


@dataclass(frozen=True)
class Hold:
    """The order is to run on this line. In a plant without orders, it is the card that is held."""

    order: OrderKey
    line: str

    def __str__(self) -> str:
        return f"hold {self.order} on line {self.line}"

    def write(self, connection: sqlite3.Connection) -> None:
        _require_open(connection, self.order)
        allowed = [
            line for card, line in connection.execute(query_text("parameters/allowed_lines")) if card == self.order.card
        ]
        if self.line not in allowed:
            raise InputError(f"Card {self.order.card} may not run on line {self.line}. Choose one of its own lines.")
        values = self.order._asdict() | {"line": self.line}
        if self.order.order:
            connection.execute(f"UPDATE card_order SET line_id = :line WHERE {_THE_ORDER}", values)
        else:
            connection.execute("DELETE FROM card_line WHERE card_id = :card AND feasible_assignment", values)
            connection.execute("INSERT INTO card_line (card_id, line_id) VALUES (:card, :line)", values)


@dataclass(frozen=True)
class Urgent:
    """The order is due at this time, and its lateness counts for more than any other's."""

    order: OrderKey
    due_at: str

    def __str__(self) -> str:
        return f"make {self.order} urgent, due {moment(self.due_at)}"

    def write(self, connection: sqlite3.Connection) -> None:
        _require_open(connection, self.order)
        if not self.order.order:
            raise InputError("Only an order can be urgent, and this plant has none. Bring in a list of orders first.")
        connection.execute(
            f"""UPDATE card_order SET due_at = :due, priority = max(priority, :least, (
                    SELECT 2 * coalesce(max(priority), 0) FROM open_order WHERE NOT ({_THE_ORDER})))
                WHERE {_THE_ORDER}""",
            self.order._asdict() | {"due": self.due_at, "least": URGENT_PRIORITY},
        )


@dataclass(frozen=True)
class Stoppage:
    """The line stands still from one time to the other."""

    line: str
    starts_at: str
    ends_at: str
    reason: str | None = None

    def __str__(self) -> str:
        return f"take line {self.line} down from {moment(self.starts_at)} to {moment(self.ends_at)}"

    def write(self, connection: sqlite3.Connection) -> None:
        connection.execute(
            "INSERT INTO downtime (line_id, starts_at, ends_at, reason) VALUES (?, ?, ?, ?)",
            [self.line, self.starts_at, self.ends_at, self.reason],
        )


Amendment = Hold | Urgent | Stoppage


def _require_open(connection: sqlite3.Connection, order: OrderKey) -> None:
    if not connection.execute(f"SELECT 1 FROM open_order WHERE {_THE_ORDER}", order._asdict()).fetchone():
        raise InputError(f"{order} is finished, or no longer in the plant. Plan again to see what is left to build.")
