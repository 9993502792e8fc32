"""What a model ranges over: the passes that each line could run, and the groups that each pass could join."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lineassign.domain.errors import InputError
from lineassign.domain.options import Strategy
from lineassign.domain.plant import Card, Line, Machine, Placing, Plant
from lineassign.domain.work import BOTH, Operation, OrderKey

LARGEST = 1_500_000  # variables and constraints together


class Row(NamedTuple):
    """One part on one side of a panel, and the machines that could place it."""

    side: str
    component: str
    placements: int
    able: tuple[tuple[Machine, Placing], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Trip:
    """A pass that a line could run. Passes are numbered from 1 on each line; a flipped pass has its back's number."""

    line: Line
    card: Card
    order: OrderKey
    sides: str
    panels: int
    number: int
    is_second: bool  # it is the front pass that follows a back pass

    @property
    def ids(self) -> tuple[str, ...]:
        return *ids_of(self.order), self.sides

    @property
    def route(self) -> tuple[OrderKey, bool]:
        """The order and whether it is flipped, which the passes of one way through the line have in common."""
        return self.order, self.sides == BOTH

    def rows(self, plant: Plant) -> Iterator[Row]:
        for side in self.sides:
            for component, placements in self.card.panel_bom(Operation(side)).items():
                yield Row(side, component, placements, self.able(side, plant.components[component].profile))

    def able(self, side: str, profile: int) -> tuple[tuple[Machine, Placing], ...]:
        """The machines that reach the side, can place such a part, and have the slots for its feeder."""
        found = ((machine, machine.placings.get(profile)) for machine in self.line.machines_for(self.sides, side))
        return tuple((machine, placing) for machine, placing in found if placing and placing.slots <= machine.slots)

    def groups(self, strategy: Strategy) -> range:
        """The groups that the pass may join. A family takes its first member's number, so 1..j loses no plan."""
        return range(self.number if strategy == Strategy.UNIQUE else 1, self.number + 1)


def free_slots(plant: Plant, line: Line, machine: Machine) -> int:
    """The slots that the machine's fixed feeders leave."""
    fixed = (plant.placing(part, machine) for name, part in line.fixed if name == machine.id)
    return machine.slots - sum(placing.slots for placing in fixed if placing)


def ids_of(order: OrderKey) -> tuple[str, ...]:
    """What stands for the order in the name of a variable or a constraint."""
    return (order.card, order.order) if order.order else (order.card,)


def trips_on(plant: Plant, line: Line) -> list[Trip]:
    """The passes of every order that may run on the line."""
    trips, first = [], 1
    for key, lot in plant.lots.items():
        card, routes = plant.cards[key.card], plant.routes(lot, line) if line.machines else ()
        for route in routes:
            for turn, program in enumerate(route):
                trips.append(Trip(line, card, key, program.sides, lot.panels_of(program), first + turn, turn > 0))
        first += max(map(len, routes), default=0)
    return trips


def possible_trips(plant: Plant, line: Line) -> dict[Trip, list[Row]]:
    """The passes, with their rows, of the routes on which every part has a machine to place it."""
    rows = {trip: list(trip.rows(plant)) for trip in trips_on(plant, line)}
    lost = {trip.route for trip in rows if not all(row.able for row in rows[trip])}
    return {trip: rows[trip] for trip in rows if trip.route not in lost}


class ModelSize(NamedTuple):
    variables: int
    constraints: int

    def __str__(self) -> str:
        return f"{self.variables:,} variables and {self.constraints:,} constraints"


def estimate_size(plant: Plant, strategy: Strategy) -> ModelSize:
    """The size of the full model without building it. It leaves out the few terms that do not grow with the parts."""
    profiles = {
        (card.id, side): Counter(plant.components[part].profile for part in parts)
        for card in plant.cards.values()
        for side, parts in card.bom.items()
    }
    variables = constraints = 0
    for line in plant.lines.values():
        choices: dict[tuple[str, str, int], int] = {}
        last_group: dict[str, int] = {}
        for trip in trips_on(plant, line):
            groups = len(trip.groups(strategy))
            variables += groups + 2
            constraints += 3 * len(line.machines)
            for side in trip.sides:
                for profile, rows in profiles[trip.card.id, side].items():
                    if (key := (trip.sides, side, profile)) not in choices:
                        choices[key] = len(trip.able(side, profile))
                    able = choices[key]
                    variables += groups * rows * able * ((able > 1) + (strategy == Strategy.UNIQUE))
                    constraints += groups * rows * (able + (able > 1))
                if strategy != Strategy.UNIQUE and len(trip.sides) == 1:
                    last_group.update(dict.fromkeys(trip.card.bom[side], trip.number))
        feeders = Counter(profile for machine in line.machines for profile in machine.placings)
        variables += sum(groups * feeders[plant.components[part].profile] for part, groups in last_group.items())
    return ModelSize(variables, constraints)


def require_buildable(size: ModelSize, remedy: str) -> None:
    """Refuse a model that would take gigabytes of memory."""
    if sum(size) > LARGEST:
        raise InputError(
            f"The model would have about {size}, and the most that is built is {LARGEST:,} of both together. " + remedy
        )
