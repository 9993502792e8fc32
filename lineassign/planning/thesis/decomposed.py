"""`--method decomposed`: allocate every card on every line, round the placements, then assign cards to lines."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from lineassign.domain.cost import price_group
from lineassign.domain.errors import InfeasibleError
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Line
from lineassign.models.solver import Limits
from lineassign.models.thesis.decomposed import Allocated, AllocationModel, assign_cards
from lineassign.models.thesis.scope import (
    Row,
    Trip,
    estimate_size,
    possible_trips,
    require_buildable,
    without_routes_of,
)
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.control import Control
from lineassign.planning.thesis.advice import USE_AUTO, advise_longer_limit, refuse_overtime

TOLERANCE = 2.0  # percent, over all the passes of a line together, unless --gap gives another
ALLOCATION_SHARE = 0.9  # of the time that is left; the rest is for assigning
INTERIM_NODES = 200  # for an assignment that is made only to have a plan early


def plan(control: Control) -> None:
    refuse_overtime(control.options)
    size = estimate_size(control.plant, Strategy.UNIQUE)
    require_buildable(size, USE_AUTO)
    advise_longer_limit(control, size)
    with suppress(Stopped):
        _Decomposition(control).run()


class _LineWork:
    """The allocation model of one line, and its best solution so far. The model is let go once it is solved."""

    def __init__(self, control: Control, line: Line) -> None:
        self._control = control
        rows = possible_trips(control.plant, line)
        self.trips = without_routes_of(rows, lambda trip: self._cannot_fit(trip, rows[trip]))
        self.model = self._model({trip: rows[trip] for trip in self.trips}) if self.trips else None
        self.allocated: dict[Trip, Allocated] = {}
        self.slack = 0.0  # seconds by which the relaxed times together may exceed their optimum

    def solve(self, limits: Limits, *, first_only: bool = False) -> None:
        if self.model is None:
            return
        outcome = self.model.solve(limits, first_only=first_only)
        if outcome.found:
            self.allocated = self.model.allocations()
            self.slack = max(sum(one.relaxed_time for one in self.allocated.values()) - outcome.bound, 0.0)
        if outcome.finished or (limits.nodes is not None and not first_only):
            self.model = None

    def routes(self) -> Iterable[list[Trip]]:
        routes = defaultdict(list)
        for trip in self.allocated:
            routes[trip.route].append(trip)
        return routes.values()

    def _model(self, trips: dict[Trip, list[Row]]) -> AllocationModel:
        return AllocationModel(self._control.plant, trips, self._control.options.no_split, self._control.stopped)

    def _cannot_fit(self, trip: Trip, rows: list[Row]) -> bool:
        """Whether a pass is proven not to fit the slots. One such pass would make the line's whole model infeasible."""
        if _fits_greedily(trip.line, rows):
            return False
        return self._model({trip: rows}).solve(self._control.limits(), first_only=True).bound == math.inf


def _fits_greedily(line: Line, rows: list[Row]) -> bool:
    """True only if the pass fits with one feeder for each part, which is all that most passes need to be cleared."""
    free = {machine.id: machine.slots for machine in line.machines}
    if len({row.component for row in rows}) < len(rows):  # a part on both sides of a flipper
        return False
    for row in sorted(rows, key=lambda row: len(row.able)):
        machine, placing = max(row.able, key=lambda able: free[able[0].id] - able[1].slots)
        free[machine.id] -= placing.slots
    return min(free.values()) >= 0


class _Decomposition:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._tolerance = (TOLERANCE if control.options.gap is None else control.options.gap) / 100
        self._lock = threading.Lock()
        control.phase = "building the allocation models"
        self._lines = [_LineWork(control, line) for line in control.plant.lines.values()]

    def run(self) -> None:
        """Lines take turns and resume where they left off, so a limit that is long enough costs nothing."""
        control = self._control
        runnable = {trip.card.id for work in self._lines for trip in work.trips}
        if stranded := [card for card in control.plant.cards if card not in runnable]:
            raise InfeasibleError("No plan exists.", (f"card {card} fits none of its lines" for card in stranded))
        control.phase = "allocating the cards of each line"
        control.map(lambda work: work.solve(control.limits(gap=self._tolerance), first_only=True), self._lines)
        self._assign(INTERIM_NODES)
        while (waiting := [work for work in self._lines if work.model]) and not control.stopped():
            turns = [(work, len(waiting) - done) for done, work in enumerate(waiting)]
            control.map(lambda turn: self._take_turn(*turn), turns)
        control.phase = "assigning cards to lines"
        self._assign(control.options.iterations)
        control.prove(self._bound())
        if not control.stopped():
            control.advice = f"With the allocations of --method decomposed the cards exceed the hours. {USE_AUTO}"

    def _take_turn(self, work: _LineWork, lines_left: int) -> None:
        control = self._control
        share = ALLOCATION_SHARE * min(control.workers / lines_left, 1.0)
        work.solve(control.limits(share=share, gap=self._tolerance, nodes=control.options.iterations))
        if control.options.iterations is None:  # what an interim plan is made of depends on the threads' timing
            with self._lock:
                self._assign(INTERIM_NODES)

    def _assign(self, nodes: int | None) -> None:
        """Offer the best assignment with the allocations so far, each card by its faster route on each line."""
        control = self._control
        flows: dict[tuple[str, str], float] = {}
        groups: dict[tuple[str, str], list[Group]] = {}
        for work in self._lines:
            for route in work.routes():
                key = route[0].card.id, route[0].line.id
                setups = [Group.of(trip.line.id, [work.allocated[trip].rounded]) for trip in route]
                costs = [price_group(control.plant, setup) for setup in setups]
                flow = sum(cost.setup_time + cost.processing_time for cost in costs)
                if flow < flows.get(key, math.inf):
                    flows[key], groups[key] = flow, setups
        if lines := assign_cards(control.plant, flows, control.limits(nodes=nodes)):
            control.offer(Plan(Strategy.UNIQUE, tuple(group for key in lines.items() for group in groups[key])))

    def _bound(self) -> float:
        """Every card at its least relaxed time, less all that the tolerances could hide. It ignores the hours."""
        least = dict.fromkeys(self._control.plant.cards, math.inf)
        for work in self._lines:
            if work.trips and not work.allocated:
                return -math.inf
            for route in work.routes():
                card = route[0].card.id
                least[card] = min(least[card], sum(work.allocated[trip].relaxed_time for trip in route))
        return sum(least.values()) - sum(work.slack for work in self._lines)
