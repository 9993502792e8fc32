"""Price the planner's own assignment: keep its lines, groups and order, and find the best allocation for them."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from lineassign.domain.assignment import Choice
from lineassign.domain.errors import InputError
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import BACK, BOTH, FRONT, Plant, Route
from lineassign.domain.result import Result
from lineassign.domain.wording import listed
from lineassign.planning.analysis.choices import Wish, choice_faults, interrupted_groups, wishes_of
from lineassign.planning.analysis.turns import Trip, backs_first
from lineassign.planning.common.diagnosis import slot_shortage
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.control import Control
from lineassign.planning.running import Request, run_method
from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import LineSequence, plan_of, score_of
from lineassign.planning.supervise import Listener
from lineassign.search.arrays import Ints
from lineassign.search.pace import Pace
from lineassign.search.rng import generator

REFUSAL = "The assignment cannot be built as it stands."
ROUTE_EFFORT = 2  # of the allocator, to choose between routes
LINE_EFFORTS = (4, 64)  # of the searches over each line's allocations and feeders
TIME_SHARE = 0.8  # of what is left, for each of those
SIDES_IN_TURN = (BACK, BOTH, FRONT)


def evaluate(
    plant: Plant,
    choices: Sequence[Choice],
    options: Options,
    listener: Listener | None = None,
    spent: float = 0.0,
    cancel: threading.Event | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> Result:
    """The result may be overloaded. Raises an InputError that names every other rule that the choices break.

    `notify` hears where the running order could not be kept.
    """
    faults = list(dict.fromkeys(choice_faults(plant, choices)))
    if options.strategy == Strategy.UNIQUE and any(choice.group is not None for choice in choices):
        faults.append("It has shared setups, which --strategy unique does not allow.")
    if faults:
        raise InputError(REFUSAL, faults)
    if names := interrupted_groups(choices):
        notify(f"A setup runs in one piece, from its first position, though the file interrupts {listed(names)}.")
    request = Request(plant, replace(options, allow_overtime=True), listener, spent, cancel)
    return run_method(lambda control: _Evaluation(control, notify).run(wishes_of(choices)), "evaluate", request)


class _Wished(NamedTuple):
    """A setup of a wish, with its passes in running order."""

    wish: Wish
    trips: list[Trip]
    setup: Setup


class _Evaluation:
    def __init__(self, control: Control, notify: Callable[[str], None]) -> None:
        self._control, self._notify = control, notify
        self._floor = Floor(control.plant, control.options)
        self._encoding = self._floor.encoding
        self._evaluator = Evaluator(self._encoding, control)
        self._allocator = LineAllocator(
            self._floor, control, lambda kind, one: self._evaluator.evaluate(kind, [one]).allocation.placements
        )

    def run(self, wishes: list[Wish]) -> None:
        control = self._control
        control.begin("balancing your setups")
        setups = [one for found in control.map(self._best_setups, wishes) for one in found]
        unfit = [one for one in setups if not one.setup.fits]
        if control.stopped() and unfit:
            return
        if unfit:
            raise InputError(REFUSAL, dict.fromkeys(map(self._why_unfit, unfit)))
        by_line = defaultdict(list)
        for one in self._in_running_order(setups):
            by_line[self._encoding.line_index[one.wish.line]].append(one)
        self._allocate(dict(sorted(by_line.items())))

    def _allocate(self, by_line: Mapping[int, list[_Wished]]) -> None:
        """Each group has been allocated by itself. Now each line is, with what is mounted, hidden or carried over."""
        control, index = self._control, self._encoding.pass_index
        groups = {line: tuple(tuple(map(index.__getitem__, one.trips)) for one in its) for line, its in by_line.items()}

        def improved(old: LineSequence, pace: Pace) -> LineSequence:
            new = self._allocator.allocate(old, groups[old.line], pace, generator(int(pace.effort), old.line))
            return min(old, new, key=lambda sequence: score_of(self._floor, [sequence]))

        lines = [self._allocator.as_given(line, groups[line], self._placements(its)) for line, its in by_line.items()]
        setups = [one for its in by_line.values() for one in its]
        control.offer(_as_grouped(plan_of(self._floor, lines), setups))
        for effort in LINE_EFFORTS:
            if control.stopped():
                return
            pace = Pace(effort, TIME_SHARE * control.remaining() / math.ceil(len(lines) / control.workers))
            lines = control.map(partial(improved, pace=pace), lines)
            control.offer(_as_grouped(plan_of(self._floor, lines), setups))

    def _placements(self, setups: list[_Wished]) -> dict[int, Ints]:
        """By pass."""
        problem = self._encoding.problem
        return {one: table for wished in setups for one, table in wished.setup.by_pass(problem).items()}

    def _best_setups(self, wish: Wish) -> list[_Wished]:
        """The orders of each card start on the route that is easiest to fit, and take another if that is quicker."""
        plant = self._control.plant
        alike = defaultdict(list)
        for choice in wish.choices:
            routes = plant.routes(plant.orders[choice.order], plant.lines[wish.line])
            alike[choice.order.card, ((choice.sides,),) if choice.sides else routes].append(choice)
        taken = {choice: routes[0] for (_, routes), choices in alike.items() for choice in choices}
        best = self._setups(wish, taken)
        for (_, routes), choices in alike.items():
            for route in routes[1:]:
                tried = taken | dict.fromkeys(choices, route)
                other = self._setups(wish, tried)
                if sum(one.setup.time for one in other) < sum(one.setup.time for one in best):
                    best, taken = other, tried
        return best

    def _setups(self, wish: Wish, routes: Mapping[Choice, Route]) -> list[_Wished]:
        """The orders of one row run side by side, so as to share card changes and, without a group, setups."""
        encoding, evaluator = self._encoding, self._evaluator
        groups: list[list[Trip]] = []
        for _, row in groupby(wish.choices, lambda choice: (choice.place, choice.order.card)):
            trips = [(choice.order, sides) for choice in row for sides in routes[choice]]
            groups += filter(None, ([trip for trip in trips if trip[1] == sides] for sides in SIDES_IN_TURN))
        if wish.name is not None:
            groups = [[trip for group in groups for trip in group]]
        elif self._control.options.strategy == Strategy.UNIQUE:
            groups = [[trip] for group in groups for trip in group]
        kind = int(encoding.problem.line_kind[encoding.line_index[wish.line]])
        found = (
            evaluator.evaluate(kind, map(encoding.pass_index.__getitem__, group), ROUTE_EFFORT) for group in groups
        )
        return [_Wished(wish, group, evaluator.settle(setup)[0]) for group, setup in zip(groups, found, strict=True)]

    def _why_unfit(self, one: _Wished) -> str:
        wish = one.wish
        _, words = slot_shortage(self._evaluator, self._encoding.line_index[wish.line], one.setup.passes)
        place, cards = wish.choices[0].place, ", ".join(wish.cards)
        if wish.name is None:
            return f"{place}: card {one.trips[0][0].card} {words}. Choose another line."
        return f"{place}: setup {wish.name} ({cards}) does not fit. It {words}. Split the setup."

    def _in_running_order(self, setups: list[_Wished]) -> list[_Wished]:
        given = [trip for one in setups for trip in one.trips]
        turn = {trip: at for at, trip in enumerate(given)}
        early = [
            order.card
            for order, sides in given
            if sides == BACK and turn.get((order, FRONT), len(turn)) < turn[order, BACK]
        ]
        setups = [one._replace(trips=backs_first(one.trips, lambda trip: [trip])) for one in setups]
        setups = backs_first(setups, lambda one: one.trips)
        if early:
            self._notify(f"The front of {listed(early)} stands before its back in the file, and runs after it.")
        return setups


def _as_grouped(plan: Plan, setups: list[_Wished]) -> Plan:
    """The search joins a group that mounts nothing to the one before, but the planner has kept them apart."""
    number = {trip: at for at, one in enumerate(setups) for trip in one.trips}
    groups = (
        replace(group, passes=tuple(passes))
        for group in plan.groups
        for _, passes in groupby(group.passes, lambda one: number[one.order_key, one.sides])
    )
    return replace(plan, groups=tuple(groups))
