"""`--method decomposed`: allocate every order on every line, round the placements, then assign orders to lines.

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
from lineassign.domain.work import OrderKey
from lineassign.models.thesis.decomposed import Allocated, allocate_relaxed, assign_orders
from lineassign.models.thesis.scope import Trip, possible_trips
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.control import Control
from lineassign.planning.thesis.limits import require_method_fits
from lineassign.planning.thesis.parameters import DECOMPOSED, gap_of


def plan(control: Control) -> None:
    require_method_fits(control.plant, control.options)
    with suppress(Stopped):
        _Decomposition(control).run()


class _Decomposition:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._tolerance = gap_of(control.options, DECOMPOSED.gap)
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
                self._assign(DECOMPOSED.interim_nodes)
                control.begin("closing in on the tolerance")
                self._tighten(line)
        control.begin("assigning cards to lines")
        self._assign(DECOMPOSED.interim_nodes)
        self._assign(control.options.iterations)

    def _at_root(self, trip: Trip) -> Allocated:
        control = self._control
        limits = control.limits(gap=self._tolerance, nodes=1)
        return allocate_relaxed(control.plant, trip, control.options.no_split, limits)

    def _fitting(self, line: Line) -> dict[Trip, Allocated]:
        return {
            trip: allocated
            for trip, allocated in self._allocated.items()
            if trip.line is line and allocated.bound < math.inf
        }

    def _is_loose(self, line: Line) -> bool:
        passes = self._fitting(line).values()
        time, bound = sum(found.relaxed_time for found in passes), sum(found.bound for found in passes)
        return time > (1 + self._tolerance) * bound

    def _tighten(self, line: Line) -> None:
        """Branch on the passes with the widest gaps, each to an even share of the tolerance, until it is met."""
        control, passes = self._control, self._fitting(line)
        share = self._tolerance * sum(allocated.bound for allocated in passes.values()) / len(passes)
        limits = control.limits(nodes=control.options.iterations)
        for trip in sorted(passes, key=lambda trip: passes[trip].bound - passes[trip].relaxed_time):
            if not self._is_loose(line):
                return
            limits = replace(limits, seconds=DECOMPOSED.allocation_share * control.remaining())
            found = allocate_relaxed(control.plant, trip, control.options.no_split, limits, share)
            better = min(found, passes[trip], key=lambda allocated: allocated.relaxed_time)
            self._allocated[trip] = better._replace(bound=max(found.bound, passes[trip].bound))

    def _routes(self) -> list[list[Trip]]:
        routes = defaultdict(list)
        for trip in self._allocated:
            routes[trip.line.id, trip.route].append(trip)
        return list(routes.values())

    def _assign(self, nodes: int | None) -> None:
        """Offer the best assignment with the allocations so far, each order by its faster route on each line."""
        control, bound = self._control, self._bound()
        flows: dict[tuple[OrderKey, str], float] = {}
        groups: dict[tuple[OrderKey, str], list[Group]] = {}
        for route in self._routes():
            line = route[0].line
            key = route[0].order, line.id
            setups = [
                Group.of(line.id, [pass_], line.fixed) for trip in route if (pass_ := self._allocated[trip].rounded)
            ]
            costs = [price_group(control.plant, setup) for setup in setups]
            flow = sum(cost.setup_time + cost.processing_time for cost in costs)
            if len(setups) == len(route) and flow < flows.get(key, math.inf):
                flows[key], groups[key] = flow, setups
        limits = control.limits(gap=min(DECOMPOSED.assignment_gap, self._tolerance), nodes=nodes)
        if lines := assign_orders(control.plant, flows, limits):
            control.offer(Plan(Strategy.UNIQUE, tuple(group for key in lines.items() for group in groups[key])))
        control.prove(bound)

    def _bound(self) -> float:
        """Every order at the least of its bounds on any line, whatever the hours."""
        least = dict.fromkeys(self._control.plant.orders, math.inf)
        for route in self._routes():
            order = route[0].order
            least[order] = min(least[order], sum(self._allocated[trip].bound for trip in route))
        if stranded := [order for order, bound in least.items() if bound == math.inf]:
            raise InfeasibleError("No plan exists.", (f"{order} fits none of its lines" for order in stranded))
        return sum(least.values())
