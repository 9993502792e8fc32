"""The inputs of a run: lines, machines, cards, components and orders. All times are seconds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lineassign.domain.calendar import Calendar, Downtime, Shift

if TYPE_CHECKING:
    from lineassign.domain.plan import Group

SECONDS_PER_HOUR = 3600.0

FRONT, BACK = "F", "B"
BOTH = "FB"  # one pass over a flipper; like the other two, it iterates over the sides that it populates

Route = tuple[str, ...]  # the sides of each pass, in running order


class Feeder(NamedTuple):
    """One component staged on one machine."""

    machine: str
    component: str


class Placing(NamedTuple):
    """What it takes for one machine to place one component."""

    slots: int
    place_time: float
    change_time: float


@dataclass(frozen=True, slots=True)
class Component:
    """A part that machines place. Components of one `profile` behave alike on every machine."""

    id: str
    profile: int
    size: str | None = None
    description: str | None = None
    stock: int | None = None


@dataclass(frozen=True, slots=True)
class Machine:
    """A placement machine. `placings` is keyed by component profile and holds only what the machine can place."""

    id: str
    position: int
    slots: int
    load_time: float
    placings: Mapping[int, Placing]
    type: str | None = None
    description: str | None = None


@dataclass(frozen=True, slots=True)
class Line:
    """Machines in series. `capacity` is None for no limit; `flipper_after` is a machine's position.

    `mounted` is on the machines when the plan starts, and the `fixed` feeders among them never come off.
    `shifts` and `downtime` are those that apply to this line, whether its own or the whole plant's.
    """

    id: str
    machines: tuple[Machine, ...]
    capacity: float | None = None
    flipper_after: int | None = None
    changeover_time: float = 0.0
    card_change_time: float = 0.0
    description: str | None = None
    efficiency: float = 1.0
    offline_crew: int | None = None
    starts_prepared: bool = False
    mounted: frozenset[Feeder] = frozenset()
    fixed: frozenset[Feeder] = frozenset()
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()

    def machines_for(self, sides: str, side: str) -> tuple[Machine, ...]:
        """The machines that may populate `side` during a pass over `sides`."""
        if sides != BOTH:
            return self.machines
        flipper = self.flipper_after or 0
        return tuple(machine for machine in self.machines if (machine.position <= flipper) == (side == BACK))


@dataclass(frozen=True, slots=True)
class Card:
    """A card to build.

    `bom` maps a side to the placements of each component on one board, and holds only sides that machines work on.
    `by_hand` is the same for the parts that get no feeder and no time. `lines` are those it is allowed on.
    `quantity` counts boards; in a plant with orders it is only their sum. `lead_time` follows its last pass.
    """

    id: str
    quantity: int
    bom: Mapping[str, Mapping[str, int]]
    lines: frozenset[str]
    two_pass: bool = False
    description: str | None = None
    by_hand: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    boards_per_panel: int = 1
    setup_class: str | None = None
    lead_time: float = 0.0

    def panel_bom(self, side: str) -> dict[str, int]:
        """The placements of each component on that side of a panel."""
        return {part: count * self.boards_per_panel for part, count in self.bom.get(side, {}).items()}

    def routes(self, line: Line) -> tuple[Route, ...]:
        """The ways through `line` for an order that has not been begun; none where the card is barred."""
        if line.id not in self.lines:
            return ()
        if len(self.bom) == 1:
            return (tuple(self.bom),)
        if line.flipper_after is None or self.two_pass:
            return ((BACK, FRONT),)
        return ((BACK, FRONT), (BOTH,))


class OrderKey(NamedTuple):
    order: str
    card: str

    def __str__(self) -> str:
        return f"order {self.order} of card {self.card}" if self.order else f"card {self.card}"


@dataclass(frozen=True, slots=True)
class Order:
    """A quantity of one card to build, in boards. Its id is empty where it stands for the card's own quantity.

    `line` holds it to one line. `priority` is the weight of its lateness.
    """

    id: str
    card: str
    quantity: int
    release_at: datetime | None = None
    due_at: datetime | None = None
    priority: float = 1.0
    line: str | None = None
    done_front: int = 0
    done_back: int = 0

    @property
    def key(self) -> OrderKey:
        return OrderKey(self.id, self.card)


@dataclass(frozen=True)
class Plant:
    """Everything that a plan depends on, keyed by id.

    `cards` holds those that are in demand and have something for a machine to place, and `components` their parts
    and those that are mounted. `fingerprint` identifies the stored inputs that the plant was loaded from, and
    `scenario` is the what-if applied to them, as JSON.

    `card_orders` are the rows of that table, finished or not; where there are any, they are the whole demand.
    `starts_at` is when the plan begins. `frozen` holds the groups that each line must begin with, as they are;
    only the last of a line may take further passes, after its own and on the same feeders.
    """

    lines: Mapping[str, Line]
    cards: Mapping[str, Card]
    components: Mapping[str, Component]
    fingerprint: str = ""
    scenario: str | None = None
    card_orders: tuple[Order, ...] = ()
    starts_at: datetime | None = None
    frozen: tuple["Group", ...] = ()
    hand_parts: Mapping[str, Component] = field(default_factory=dict)  # only for reports; they have no profile

    @cached_property
    def orders(self) -> Mapping[OrderKey, Order]:
        """The orders that have a panel left for a machine to work on."""
        orders = self.card_orders or [Order("", card.id, card.quantity) for card in self.cards.values()]
        return {order.key: order for order in orders if order.card in self.cards and self.panels_left(order)}

    @property
    def is_dated(self) -> bool:
        """Whether the plant has dates, shifts or downtime, so that a plan needs a start."""
        has_calendar = any(line.shifts or line.downtime for line in self.lines.values())
        return has_calendar or any(order.release_at or order.due_at for order in self.card_orders)

    def placing(self, component: str, machine: Machine) -> Placing | None:
        """Slots and times of the component on the machine, or None where the machine cannot place it."""
        return machine.placings.get(self.components[component].profile)

    def panels_left(self, order: Order) -> dict[str, int]:
        """The panels of each side that takes a pass, the back first."""
        card = self.cards[order.card]
        left = {BACK: order.quantity - order.done_back, FRONT: order.quantity - order.done_front}
        return {side: -(-left[side] // card.boards_per_panel) for side in left if side in card.bom and left[side] > 0}

    def routes(self, order: Order, line: Line) -> tuple[Route, ...]:
        """The ways through `line` for what is left of the order; none where it may not run there."""
        routes = self.cards[order.card].routes(line) if order.line in (None, line.id) else ()
        left = self.panels_left(order)
        if routes and not (len(left) == 2 and left[BACK] == left[FRONT]):
            return (tuple(left),)
        return routes

    def calendar(self, line: Line) -> Calendar:
        return Calendar(self._clock_start, line.shifts, line.downtime)

    def release(self, order: Order) -> float:
        """The moment before which no panel of the order starts, in clock seconds from the start of the plan."""
        return max((order.release_at - self._clock_start).total_seconds(), 0.0) if order.release_at else 0.0

    def deadline(self, order: Order) -> float:
        """The last moment at which the order leaves its line in time. It may be past, or infinite."""
        if order.due_at is None:
            return math.inf
        return (order.due_at - self._clock_start).total_seconds() - self.cards[order.card].lead_time

    @cached_property
    def _clock_start(self) -> datetime:
        if self.starts_at is None and self.is_dated:
            raise ValueError("a plant with dates has no times until it has a start")
        return self.starts_at or datetime.min
