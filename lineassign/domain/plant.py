"""The inputs of a run: lines, machines, cards and components. All times are seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

SECONDS_PER_HOUR = 3600.0

FRONT, BACK = "F", "B"
BOTH = "FB"  # one pass over a flipper; like the other two, it iterates over the sides that it populates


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
    """Machines in series. `capacity` is None for no limit; `flipper_after` is a machine's position."""

    id: str
    machines: tuple[Machine, ...]
    capacity: float | None = None
    flipper_after: int | None = None
    changeover_time: float = 0.0
    card_change_time: float = 0.0
    description: str | None = None

    def machines_for(self, sides: str, side: str) -> tuple[Machine, ...]:
        """The machines that may populate `side` during a pass over `sides`."""
        if sides != BOTH:
            return self.machines
        flipper = self.flipper_after or 0
        return tuple(machine for machine in self.machines if (machine.position <= flipper) == (side == BACK))


@dataclass(frozen=True, slots=True)
class Card:
    """A card to build.

    `bom` maps a side to the placements of each component, and holds only sides that machines work on.
    `by_hand` is the same for the parts that get no feeder and no time. `lines` are those it is allowed on.
    """

    id: str
    quantity: int
    bom: Mapping[str, Mapping[str, int]]
    lines: frozenset[str]
    two_pass: bool = False
    description: str | None = None
    by_hand: Mapping[str, Mapping[str, int]] = field(default_factory=dict)

    def routes(self, line: Line) -> tuple[tuple[str, ...], ...]:
        """The ways through `line`, each as its passes in running order; none where the card is barred."""
        if line.id not in self.lines:
            return ()
        if len(self.bom) == 1:
            return (tuple(self.bom),)
        if line.flipper_after is None or self.two_pass:
            return ((BACK, FRONT),)
        return ((BACK, FRONT), (BOTH,))


@dataclass(frozen=True, slots=True)
class Plant:
    """Everything that a plan depends on, keyed by id.

    `cards` holds those with a quantity above 0 and something for a machine to place. `fingerprint` identifies
    the stored inputs that the plant was loaded from, and `scenario` is the what-if applied to them, as JSON.
    """

    lines: Mapping[str, Line]
    cards: Mapping[str, Card]
    components: Mapping[str, Component]
    fingerprint: str = ""
    scenario: str | None = None

    def placing(self, component: str, machine: Machine) -> Placing | None:
        """Slots and times of the component on the machine, or None where the machine cannot place it."""
        return machine.placings.get(self.components[component].profile)
