"""The variables of a model, arranged by group, and the groups that a solution stands for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from pyscipopt import quicksum

from lineassign.domain.cost import workloads
from lineassign.domain.plan import Feeder, Group, Pass, Placement
from lineassign.domain.plant import Line, Machine, Placing, Plant
from lineassign.models.solver import new_model
from lineassign.models.thesis.names import Names
from lineassign.models.thesis.rounding import round_placements
from lineassign.models.thesis.scope import Row, Trip

Term: TypeAlias = Any  # a number, a SCIP variable, or a linear expression


class Stopped(Exception):
    """The run ended while its model was being built."""


class Staging(NamedTuple):
    machine: Machine
    placing: Placing
    staged: Term  # X


@dataclass(slots=True)
class Member:
    """A pass in one group. `placed` holds, for each row, the placements Y on each of its able machines."""

    trip: Trip
    ids: tuple[str, ...]
    chosen: Term  # V
    placed: list[tuple[Row, list[Term]]]


@dataclass(slots=True)
class Setup:
    """A group that a line could run."""

    line: Line
    ids: tuple[str, ...]
    time: Term  # ST
    members: list[Member] = field(default_factory=list)
    feeders: dict[Feeder, Staging] = field(default_factory=dict)


class Formulation:
    """A SCIP model in the making. `stopped` is polled as it grows, and ends the building with Stopped."""

    def __init__(self, name: str, plant: Plant, stopped: Callable[[], bool]) -> None:
        self.model = new_model(name)
        # Like parts make these models so symmetric that looking for it takes minutes and heeds no time limit.
        self.model.setParam("misc/usesymmetry", 0)
        self.plant = plant
        self.setups: list[Setup] = []
        self.members: dict[Trip, list[Member]] = {}
        self.cycle_time: dict[Trip, Term] = {}  # PT
        self.name = Names()
        self._stopped = stopped

    def variable(self, family: str, ids: tuple[str, ...], kind: str = "C", most: float | None = None) -> Term:
        """A variable from 0 to `most` that is continuous (C), integer (I) or binary (B)."""
        if self._stopped():
            raise Stopped
        return self.model.addVar(self.name(family, *ids), vtype=kind, ub=most)

    def require(self, family: str, ids: tuple[str, ...], condition: Term) -> None:
        if self._stopped():
            raise Stopped
        self.model.addCons(condition, name=self.name(family, *ids))

    def add_setup(self, line: Line, label: str) -> Setup:
        ids = (line.id, label)
        self.setups.append(Setup(line, ids, self.variable("setup", ids)))
        return self.setups[-1]

    def add_member(self, setup: Setup, trip: Trip, rows: list[Row], *, optional: bool, whole: bool) -> Member:
        """Let a pass join a group, or make it join unless `optional`. `whole` keeps its placements integer."""
        ids = (*setup.ids, *trip.ids)
        member = Member(trip, ids, self.variable("assign", ids, "B") if optional else 1, [])
        for row in rows:
            for machine, placing in row.able:
                self._add_feeder(setup, row.component, machine, placing)
            if len(row.able) == 1:
                placed = [row.placements * member.chosen]
            else:
                places = ((*ids, row.side, row.component, machine.id) for machine, _ in row.able)
                placed = [self.variable("place", at, "I" if whole else "C", row.placements) for at in places]
            member.placed.append((row, placed))
        if trip not in self.members:
            self.cycle_time[trip] = self.variable("cycle", (trip.line.id, *trip.ids))
        self.members.setdefault(trip, []).append(member)
        setup.members.append(member)
        return member

    def _add_feeder(self, setup: Setup, component: str, machine: Machine, placing: Placing) -> None:
        feeder = Feeder(machine.id, component)
        if feeder not in setup.feeders:
            # With one machine, whole assignments force whole feeders, so these need no branching.
            kind = "C" if len(setup.line.machines) == 1 else "B"
            staged = self.variable("stage", (*setup.ids, component, machine.id), kind, 1)
            if feeder in setup.line.fixed:  # it is never mounted, and its slots are taken whether it is used or not
                placing = placing._replace(slots=0, change_time=0.0)
            setup.feeders[feeder] = Staging(machine, placing, staged)

    def load(self, line: Line) -> Term:
        """The line's setup time plus processing time."""
        setups = (setup.time for setup in self.setups if setup.line is line)
        processing = (trip.panels * cycle for trip, cycle in self.cycle_time.items() if trip.line is line)
        return quicksum(setups) + quicksum(processing)

    def total_time(self) -> Term:
        return quicksum(self.load(line) for line in self.plant.lines.values())

    def value(self, term: Term) -> float:
        """The value of a term in the best solution so far."""
        if isinstance(term, int | float):
            return term
        return float(self.model.getSolVal(self.model.getBestSol(), term))

    def groups(self) -> Iterator[Group]:
        """The groups of the best solution so far, with whole placements, in no particular order."""
        for setup in self.setups:
            if passes := [self.pass_of(member) for member in setup.members if self.value(member.chosen) > 0.5]:
                yield self._group(setup.line, passes)

    def _group(self, line: Line, passes: list[Pass]) -> Group:
        """Backs run first. Orders of one card and side follow one another, all with the fastest one's allocation."""
        slowest_first = sorted(passes, key=lambda pass_: -max(workloads(self.plant, line, pass_).values()))
        fastest = {pass_.program: pass_.allocation for pass_ in slowest_first}
        ordered = sorted(passes, key=lambda pass_: (pass_.sides, pass_.card))
        return Group.of(line.id, (replace(pass_, allocation=fastest[pass_.program]) for pass_ in ordered), line.fixed)

    def pass_of(self, member: Member) -> Pass:
        allocation = []
        for row, placed in member.placed:
            counts = round_placements([self.value(term) for term in placed], row.placements)
            for (machine, _), count in zip(row.able, counts, strict=True):
                if count:
                    allocation.append(Placement(row.side, row.component, machine.id, count))
        trip = member.trip
        return Pass(trip.card.id, trip.sides, tuple(allocation), trip.order.order, panels=trip.panels)
