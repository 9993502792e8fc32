"""Where the shop floor stands at some moment of a stored run, if all has gone to plan."""

import sqlite3
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from lineassign.database.plans.runs import StoredPass, StoredRun
from lineassign.domain.calendar import WORK_TOLERANCE
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Line, Plant
from lineassign.domain.work import BACK, FRONT, OrderKey
from lineassign.domain.working_time import Calendar


class Built(NamedTuple):
    """How far an order has got. The numbers are boards, and count those that were done before the run.

    `sides` are those on which a machine places parts. The count of any other side means nothing.
    """

    line: str
    quantity: int
    done_front: int
    done_back: int
    finished: bool
    sides: tuple[str, ...]


@dataclass(frozen=True)
class ShopFloor:
    """`orders` holds those that the run has worked on, and `mounted` the lines that have begun a setup.

    `used` counts the pieces of each part since the run's start.
    """

    orders: dict[OrderKey, Built]
    mounted: dict[str, frozenset[Feeder]]
    used: Counter[str]


class _Stop(NamedTuple):
    """A row of card_group. `loaded_ahead` is how long the offline crew has worked on it when the line stops."""

    group: int
    start: float
    end: float
    loaded_ahead: float | None


def shop_floor(connection: sqlite3.Connection, plant: Plant, run: StoredRun, time: datetime) -> ShopFloor:
    """`plant` gives the lines and their calendars, which must be as they were when the run was made."""
    replay = _Replay(connection, replace(plant, starts_at=run.starts_at), run, time)
    orders, used = replay.orders_and_parts()
    mounted = {name: feeders for name, line in plant.lines.items() if (feeders := replay.mounted(line)) is not None}
    return ShopFloor(orders, mounted, used)


class _Replay:
    def __init__(self, connection: sqlite3.Connection, plant: Plant, run: StoredRun, time: datetime) -> None:
        self._connection, self._run, self._cards = connection, run, plant.cards
        self._calendars: dict[str, Calendar] = {name: plant.calendar(line) for name, line in plant.lines.items()}
        self._moment = (time - (run.starts_at or time)).total_seconds()

    def orders_and_parts(self) -> tuple[dict[OrderKey, Built], Counter[str]]:
        """Machines use their parts panel by panel. Parts are placed by hand on each panel after its last pass."""
        passes = defaultdict(list)
        for group in self._run.plan.groups:
            for pass_ in group.passes:
                passes[pass_.order_key].append(pass_)
        by_hand = defaultdict(list)
        for card, part, count in self._rows("card_id, component_id, component_qty", "run_hand_part"):
            by_hand[card].append((part, count))
        orders, used = {}, Counter[str]()
        for name, card, quantity, front, back, boards_per_panel in self._rows(
            "order_id, card_id, order_qty, done_front, done_back, boards_per_panel",
            "run_order JOIN run_card USING (run_id, card_id)",
        ):
            key, done = OrderKey(name, card), {FRONT: front, BACK: back}
            planned = left = 0  # panels that have a pass to make: at the run's start, and now
            for pass_ in passes[key]:
                figures = self._run.figures(pass_)
                panels = self._panels_done(figures)
                planned, left = max(planned, figures.panels), max(left, figures.panels - panels)
                done |= {side: min(done[side] + panels * boards_per_panel, quantity) for side in pass_.sides}
                for row in pass_.allocation if panels else ():
                    used[row.component] += panels * row.placements
            for part, count in by_hand[card]:
                used[part] += (planned - left) * boards_per_panel * count
            if done != {FRONT: front, BACK: back}:
                sides = tuple(self._cards[card].bom) if card in self._cards else (BACK, FRONT)
                orders[key] = Built(figures.line, quantity, done[FRONT], done[BACK], not left, sides)
        return orders, +used

    def mounted(self, line: Line) -> frozenset[Feeder] | None:
        """None where the line still holds what it started with."""
        rows = self._connection.execute(
            "SELECT group_id, stop_start_time, stop_end_time, crew_time - crew_wait_time FROM card_group "
            "WHERE run_id = ? AND line_id = ? ORDER BY sequence",
            [self._run.id, line.id],
        )
        stops = [_Stop(*row) for row in rows]
        made = sum(self._has_passed(stop.end) for stop in stops)
        if made < len(stops) and stops[made].start < self._moment and (partly := self._partly_made(line, stops[made])):
            return partly
        return self._run.plan.by_line()[line.id][made - 1].feeders if made else None

    def _partly_made(self, line: Line, stop: _Stop) -> frozenset[Feeder]:
        """The feeders that stay, and the new ones that there was time for; nothing until the first of those is on.

        Without this a setup that runs over the end of a day would be paid for twice.
        """
        seconds = self._worked_since(line.id, stop.start)
        if line.offline_crew:
            seconds = (seconds + (stop.loaded_ahead or 0.0)) * line.offline_crew
        staying, new = set(), set()
        spent: dict[str | None, float] = defaultdict(float)
        for machine, component, kept, change_time in self._connection.execute(
            "SELECT machine_id, component_id, kept, time_to_change_feeder FROM feeder "
            "WHERE run_id = ? AND group_id = ? ORDER BY machine_id, component_id",
            [self._run.id, stop.group],
        ):
            if kept:
                staying.add(Feeder(machine, component))
                continue
            queue = None if line.offline_crew else machine  # a crew shares the work; machines are set up side by side
            spent[queue] += change_time
            if spent[queue] <= seconds + WORK_TOLERANCE:
                new.add(Feeder(machine, component))
        return frozenset(staying | new if new else ())

    def _panels_done(self, stored: StoredPass) -> int:
        """Only whole panels count."""
        if stored.end_time is not None and self._has_passed(stored.end_time):
            return stored.panels
        if stored.start_time is None or stored.start_time >= self._moment:
            return 0
        return min(
            int((self._worked_since(stored.line, stored.start_time) + WORK_TOLERANCE) / stored.cycle_time),
            stored.panels,
        )

    def _has_passed(self, moment: float) -> bool:
        return moment <= self._moment + WORK_TOLERANCE

    def _worked_since(self, line: str, moment: float) -> float:
        return self._calendars[line].work_by(self._moment) - self._calendars[line].work_by(moment)

    def _rows(self, columns: str, table: str) -> sqlite3.Cursor:
        return self._connection.execute(f"SELECT {columns} FROM {table} WHERE run_id = ?", [self._run.id])
