"""`--method decomposed`: allocate every card on every line, round the placements, then assign cards to lines.

The passes in a line's allocation model share no constraint, and SCIP is several times faster on one at a time.
The tolerance still holds for the line's passes together.
"""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from lineassign.domain.cost import price_group
from lineassign.domain.errors import InfeasibleError
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Line
from lineassign.models.thesis.decomposed import Allocated, allocate_relaxed, assign_cards
from lineassign.models.thesis.scope import Trip, possible_trips
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.control import Control
from lineassign.planning.thesis.advice import refuse_overtime

TOLERANCE = 2.0  # percent, unless --gap gives another
ALLOCATION_SHARE = 0.9  # of the time that is left; the rest is for assigning
ASSIGNMENT_GAP = 0.002  # with full lines, the last of the gap takes longer than all the allocations
INTERIM_NODES = 200  # for an assignment that is made only to have a plan early


def plan(control: Control) -> None:
    refuse_overtime(control.options)
    with suppress(Stopped):
        _Decomposition(control).run()


class _Decomposition:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._tolerance = (TOLERANCE if control.options.gap is None else control.options.gap) / 100
        self._allocated: dict[Trip, Allocated] = {}

    def run(self) -> None:
        control = self._control
        lines = list(control.plant.lines.values())
        for number, line in enumerate(lines, 1):
            control.begin(f"allocating the cards on line {number} of {len(lines)}")
            trips = list(possible_trips(control.plant, line))
            self._allocated.update(zip(trips, control.map(self._at_root, trips), strict=True))
        for line in lines:
            if self._is_loose(line):
                self._assign(INTERIM_NODES)
                control.begin("closing in on the tolerance")
                self._tighten(line)
        control.begin("assigning cards to lines")
        self._assign(INTERIM_NODES)
        self._assign(control.options.iterations)

    def _at_root(self, trip: Trip) -> Allocated:
        control = self._control
        limits = control.limits(gap=self._tolerance, nodes=1)
        return allocate_relaxed(control.plant, trip, control.options.no_split, limits)

    def _fitting(self, line: Line) -> dict[Trip, Allocated]:
        return {trip: one for trip, one in self._allocated.items() if trip.line is line and one.bound < math.inf}

    def _is_loose(self, line: Line) -> bool:
        passes = self._fitting(line).values()
        return sum(one.relaxed_time for one in passes) > (1 + self._tolerance) * sum(one.bound for one in passes)

    def _tighten(self, line: Line) -> None:
        """Branch on the passes with the widest gaps, each to an even share of the tolerance, until it is met."""
        control, passes = self._control, self._fitting(line)
        share = self._tolerance * sum(one.bound for one in passes.values()) / len(passes)
        limits = control.limits(nodes=control.options.iterations)
        for trip in sorted(passes, key=lambda trip: passes[trip].bound - passes[trip].relaxed_time):
            if not self._is_loose(line):
                return
            limits = replace(limits, seconds=ALLOCATION_SHARE * control.remaining())
            found = allocate_relaxed(control.plant, trip, control.options.no_split, limits, share)
            better = min(found, passes[trip], key=lambda one: one.relaxed_time)
            self._allocated[trip] = better._replace(bound=max(found.bound, passes[trip].bound))

    def _routes(self) -> list[list[Trip]]:
        routes = defaultdict(list)
        for trip in self._allocated:
            routes[trip.line.id, trip.route].append(trip)
        return list(routes.values())

    def _assign(self, nodes: int | None) -> None:
        """Offer the best assignment with the allocations so far, each card by its faster route on each line."""
        control, bound = self._control, self._bound()
        flows: dict[tuple[str, str], float] = {}
        groups: dict[tuple[str, str], list[Group]] = {}
        for route in self._routes():
            card, line = key = route[0].card.id, route[0].line.id
            setups = [Group.of(line, [one]) for trip in route if (one := self._allocated[trip].rounded)]
            costs = [price_group(control.plant, setup) for setup in setups]
            flow = sum(cost.setup_time + cost.processing_time for cost in costs)
            if len(setups) == len(route) and flow < flows.get(key, math.inf):
                flows[card, line], groups[card, line] = flow, setups
        limits = control.limits(gap=min(ASSIGNMENT_GAP, self._tolerance), nodes=nodes)
        if lines := assign_cards(control.plant, flows, limits):
            control.offer(Plan(Strategy.UNIQUE, tuple(group for key in lines.items() for group in groups[key])))
        control.prove(bound)

    def _bound(self) -> float:
        """Every card at the least of its bounds on any line, whatever the hours."""
        least = dict.fromkeys(self._control.plant.cards, math.inf)
        for route in self._routes():
            card = route[0].card.id
            least[card] = min(least[card], sum(self._allocated[trip].bound for trip in route))
        if stranded := [card for card, bound in least.items() if bound == math.inf]:
            raise InfeasibleError("No plan exists.", (f"card {card} fits none of its lines" for card in stranded))
        return sum(least.values())
