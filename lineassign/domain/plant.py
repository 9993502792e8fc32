"""The inputs of a run: lines, machines, cards, components and orders. All times are seconds."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from lineassign.domain.calendar import Downtime, Shift
from lineassign.domain.plan import Feeder, Group
from lineassign.domain.work import BACK, BOTH, FRONT, Lot, Operation, OrderKey, Program, Route
from lineassign.domain.working_time import Calendar

SECONDS_PER_HOUR = 3600.0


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
    class_change_time: float = 0.0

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
    `steps` has the step of each (side, component) that is not placed in step 1.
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
    frozen: tuple[Group, ...] = ()
    hand_parts: Mapping[str, Component] = field(default_factory=dict)  # only for reports; they have no profile

    @cached_property
    def orders(self) -> Mapping[OrderKey, Order]:
        """The orders that have a panel left for a machine to work on."""
        orders = self.card_orders or [Order("", card.id, card.quantity) for card in self.cards.values()]
        return {order.key: order for order in orders if order.card in self.cards and self.panels_left(order)}

    @cached_property
    def lots(self) -> Mapping[OrderKey, Lot]:
        """What is left of each of the `orders`, as one lot."""
        return {key: Lot(key, self.panels_left(order), order.line) for key, order in self.orders.items()}

    @property
    def is_dated(self) -> bool:
        """Whether the plant has dates, shifts or downtime, so that a plan needs a start."""
        has_calendar = any(line.shifts or line.downtime for line in self.lines.values())
        return has_calendar or any(order.release_at or order.due_at for order in self.card_orders)

    def placing(self, component: str, machine: Machine) -> Placing | None:
        """Slots and times of the component on the machine, or None where the machine cannot place it."""
        return machine.placings.get(self.components[component].profile)

    def panels_left(self, order: Order) -> dict[Operation, int]:
        """The panels of each operation that has any left, in running order."""
        card, done = self.cards[order.card], {BACK: order.done_back, FRONT: order.done_front}
        boards = {operation: order.quantity - done[operation.side] for operation in card.operations}
        return {operation: -(-left // card.boards_per_panel) for operation, left in boards.items() if left > 0}

    def routes(self, lot: Lot, line: Line) -> tuple[Route, ...]:
        """The ways through `line` for the lot, first that with a pass for each operation; none where it is barred."""
        card = self.cards[lot.order.card]
        if line.id not in card.lines or lot.line not in (None, line.id):
            return ()
        separate = tuple(Program(card.id, *operation) for operation in lot.panels)
        both = Program(card.id, BOTH, separate[0].step)
        is_even = tuple(lot.panels) == both.operations and len(set(lot.panels.values())) == 1
        if is_even and line.flipper_after is not None and not card.two_pass and len(card.operations) == 2:
            return separate, (both,)
        return (separate,)

    def left_of(self, group: Group) -> Group:
        """A group of an earlier plan, with the passes and panels that are still to be built.

        Its feeders stay as they were, with any that have been fixed since, and less those of parts that are gone.
        """
        passes = []
        for pass_ in group.passes:
            lot = self.lots.get(pass_.order_key)
            if lot and lot.panels.keys() >= set(pass_.program.operations):
                passes.append(replace(pass_, panels=lot.panels_of(pass_.program)))
        fixed = self.lines[group.line].fixed if group.line in self.lines else frozenset()
        feeders = fixed.union(feeder for feeder in group.feeders if feeder.component in self.components)
        return Group(group.line, tuple(passes), feeders)

    def lots_after(self, groups: Iterable[Group]) -> list[Lot]:
        """What is left to build once these groups have run. A lot that they have begun is held to its line."""
        lots = dict(self.lots)
        for group in groups:
            for pass_ in group.passes:
                lot, built = lots[pass_.order_key], pass_.program.operations
                panels = {operation: count for operation, count in lot.panels.items() if operation not in built}
                lots[pass_.order_key] = replace(lot, panels=panels, line=group.line)
        return [lot for lot in lots.values() if lot.panels]

    def calendar(self, line: Line) -> Calendar:
        return Calendar.of(self._clock_start, line.shifts, line.downtime)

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
