"""The inputs of a run: lines, machines, cards, components and orders. All times are seconds."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from lineassign.domain.calendar import Downtime, ExtraShift, Shift
from lineassign.domain.left_out import LeftOut
from lineassign.domain.plan import Feeder, Group
from lineassign.domain.work import BACK, BOTH, Lot, Operation, OrderKey, Program, Route
from lineassign.domain.working_time import Calendar

SECONDS_PER_HOUR = 3600.0


class Placing(NamedTuple):
    """What it takes for one machine to place one component."""

    slots: int
    place_time: float
    change_time: float


class Delivery(NamedTuple):
    """Pieces that are on order, and not yet in stock."""

    arrives_at: datetime
    quantity: int
    reference: str | None = None


class Obstacle(Enum):
    """Why a lot may not run on a line."""

    NOT_ALLOWED = "the card is not allowed there"
    HELD = "the order is held to another line"
    CLASS = "the line builds only another setup class"
    TOO_LARGE = "the lot is too large for the line"


@dataclass(frozen=True, slots=True)
class Component:
    """A part that machines place. Components of one `profile` behave alike on every machine.

    `attrition` is the pieces that are lost for each one placed.
    """

    id: str
    profile: int
    size: str | None = None
    description: str | None = None
    stock: int | None = None
    attrition: float = 0.0
    deliveries: tuple[Delivery, ...] = ()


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
    It is then set for `setup_class` and `program`, as far as those are known. `max_lot` counts boards.
    `shifts`, `extra_shifts` and `downtime` are those that apply to it, whether its own or the whole plant's.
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
    class_change_time: float = 0.0
    only_class: str | None = None
    max_lot: int | None = None
    extra_shifts: tuple[ExtraShift, ...] = ()
    setup_class: str | None = None
    program: Program | None = None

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
    `steps` has the step of each (side, component) that is not placed in step 1. Its orders may be split into lots
    of `min_lot` boards or more. `pace` has how much longer than computed it takes, for the lines where that is not 1.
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
    steps: Mapping[tuple[str, str], int] = field(default_factory=dict)
    min_lot: int | None = None
    pace: Mapping[str, float] = field(default_factory=dict)

    def panels(self, boards: int) -> int:
        """The whole panels that so many boards take."""
        return -(-boards // self.boards_per_panel)

    @property
    def operations(self) -> list[Operation]:
        """In running order."""
        if not self.steps:
            return sorted(map(Operation, self.bom))
        rows = ((side, part) for side, parts in self.bom.items() for part in parts)
        return sorted({Operation(row[0], self.steps.get(row, 1)) for row in rows})

    def panel_bom(self, operation: Operation) -> dict[str, int]:
        """The placements of each component that the operation makes on a panel."""
        side, step = operation
        return {
            part: count * self.boards_per_panel
            for part, count in self.bom.get(side, {}).items()
            if self.steps.get((side, part), 1) == step
        }

    def parts(self, operations: Iterable[Operation]) -> set[str]:
        """The components that these operations place."""
        return {part for operation in operations for part in self.panel_bom(operation)}


@dataclass(frozen=True, slots=True)
class Order:
    """A quantity of one card to build, in boards. Its id is empty where it stands for the card's own quantity.

    `line` holds it to one line. `priority` is the weight of its lateness. `steps_done` has the boards that are
    through a step which is not their side's last.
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
    on_hold: bool = False
    customer: str | None = None
    note: str | None = None
    steps_done: Mapping[Operation, int] = field(default_factory=dict, hash=False)

    @property
    def is_begun(self) -> bool:
        return bool(self.done_front or self.done_back or any(self.steps_done.values()))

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
    only the last of a line may take further passes, after its own and on the same feeders. `frozen_lots` has the whole
    of each lot with a frozen pass, where its order is split.

    A plan that `waits_for_parts` keeps to stock and deliveries. It does not build the orders that are `left_out`.
    """

    lines: Mapping[str, Line]
    cards: Mapping[str, Card]
    components: Mapping[str, Component]
    fingerprint: str = ""
    scenario: str | None = None
    card_orders: tuple[Order, ...] = ()
    starts_at: datetime | None = None
    frozen: tuple[Group, ...] = ()
    hand_parts: Mapping[str, Component] = field(default_factory=dict)  # only for reports; they have no profile
    frozen_lots: tuple[Lot, ...] = ()
    waits_for_parts: bool = False
    left_out: Mapping[OrderKey, LeftOut] = field(default_factory=dict)

    @cached_property
    def orders(self) -> Mapping[OrderKey, Order]:
        """The orders to plan: they have a panel left for a machine, and are neither on hold nor left out."""
        orders = self.card_orders or [Order("", card.id, card.quantity) for card in self.cards.values()]
        wanted = (order for order in orders if not order.on_hold and order.key not in self.left_out)
        return {order.key: order for order in wanted if order.card in self.cards and self.panels_left(order)}

    @cached_property
    def lots(self) -> Mapping[OrderKey, Lot]:
        """What is left of each of the `orders`, as one lot."""
        return {key: self.lot_of(order, self.panels_left(order)) for key, order in self.orders.items()}

    @cached_property
    def lots_in_frozen(self) -> frozenset[tuple[OrderKey, int]]:
        """The order and number of each lot that has a frozen pass."""
        return frozenset((pass_.order_key, pass_.lot) for group in self.frozen for pass_ in group.passes)

    @property
    def is_dated(self) -> bool:
        """Whether the plant has dates, shifts, downtime or deliveries to wait for, so that a plan needs a start."""
        has_calendar = any(line.shifts or line.downtime for line in self.lines.values())
        has_deliveries = self.waits_for_parts and any(part.deliveries for part in self.components.values())
        return has_calendar or has_deliveries or any(order.release_at or order.due_at for order in self.card_orders)

    def placing(self, component: str, machine: Machine) -> Placing | None:
        """Slots and times of the component on the machine, or None where the machine cannot place it."""
        return machine.placings.get(self.components[component].profile)

    def boards_done(self, order: Order) -> dict[Operation, int]:
        """The boards that are through each operation, in running order."""
        operations, boards = self.cards[order.card].operations, {}
        last_steps = dict(operations)
        for operation in operations:
            boards[operation] = order.done_back if operation.side == BACK else order.done_front
            if operation.step < last_steps[operation.side]:
                boards[operation] = max(boards[operation], order.steps_done.get(operation, 0))
        return boards

    def panels_left(self, order: Order) -> dict[Operation, int]:
        """The panels of each operation that has any left, in running order."""
        card, boards = self.cards[order.card], self.boards_done(order).items()
        return {operation: card.panels(order.quantity - done) for operation, done in boards if done < order.quantity}

    def lot_of(self, order: Order, panels: Mapping[Operation, int], number: int = 1) -> Lot:
        """These panels of the order as one lot, which may be split if they are enough for two."""
        card = self.cards[order.card]
        least = None if card.min_lot is None else max(card.panels(card.min_lot), 1)
        room = sum(max(then - first, 0) for first, then in pairwise([0, *panels.values()]))  # the sum of lots' sizes
        return Lot(order.key, panels, order.line, number, least if least and room >= 2 * least else None)

    def obstacle(self, lot: Lot, line: Line) -> Obstacle | None:
        """What bars the lot from the line, even if it is split as small as it may be."""
        card = self.cards[lot.order.card]
        if line.id not in card.lines:
            return Obstacle.NOT_ALLOWED
        if lot.line not in (None, line.id):
            return Obstacle.HELD
        if line.only_class and card.setup_class and line.only_class != card.setup_class:
            return Obstacle.CLASS
        if line.max_lot is not None and min(lot.min_size or lot.size, lot.size) > card.panels(line.max_lot):
            return Obstacle.TOO_LARGE
        return None

    def routes(self, lot: Lot, line: Line) -> tuple[Route, ...]:
        """The ways through `line` for the lot, first that with a pass for each operation; none where it is barred."""
        if self.obstacle(lot, line):
            return ()
        card = self.cards[lot.order.card]
        separate = tuple(Program(card.id, *operation) for operation in lot.panels)
        both = Program(card.id, BOTH, separate[0].step)
        is_even = tuple(lot.panels) == both.operations and lot.is_even
        if is_even and line.flipper_after is not None and not card.two_pass and len(card.operations) == 2:
            return separate, (both,)
        return (separate,)

    def calendar(self, line: Line) -> Calendar:
        return Calendar.of(self._clock_start, line.shifts, line.downtime, line.extra_shifts)

    def moment(self, time: datetime) -> float:
        """In clock seconds from the start of the plan."""
        return (time - self._clock_start).total_seconds()

    def release(self, order: Order) -> float:
        """The moment before which no panel of the order starts."""
        return max(self.moment(order.release_at), 0.0) if order.release_at else 0.0

    def deadline(self, order: Order) -> float:
        """The last moment at which the order leaves its line in time. It may be past, or infinite."""
        if order.due_at is None:
            return math.inf
        return self.moment(order.due_at) - self.cards[order.card].lead_time

    @cached_property
    def _clock_start(self) -> datetime:
        if self.starts_at is None and self.is_dated:
            raise ValueError("a plant with dates has no times until it has a start")
        return self.starts_at or datetime.min
