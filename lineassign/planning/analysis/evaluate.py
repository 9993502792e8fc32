"""Price the planner's own assignment: keep its lines, lots, groups and order, and find the best allocation for them."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from lineassign.domain.assignment import Choice
from lineassign.domain.errors import InputError
from lineassign.domain.kits import with_kit_times
from lineassign.domain.message import Message
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Pass, PassKey, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Result
from lineassign.domain.rules import violations
from lineassign.domain.wording import listed
from lineassign.domain.work import Route
from lineassign.planning.analysis.choices import Wish, choice_faults, interrupted_groups, lots_of, routes_of, wishes_of
from lineassign.planning.analysis.turns import is_early, operations_in_turn
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.common.homeless import slot_shortage
from lineassign.planning.control import Control
from lineassign.planning.running import Request, run_method
from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import LineSequence, plan_of, score_of
from lineassign.planning.supervise import Listener
from lineassign.search.arrays import Ints
from lineassign.search.budget import Budget
from lineassign.search.rng import generator
from lineassign.search.sequencing.problem import Outline

REFUSAL = "The assignment cannot be built as it stands."
ROUTE_EFFORT = 2  # of the allocator, to choose between routes
ROW_SECONDS = (6e-5, 2e-3)  # for each row of a line's passes: of two searches over its allocations and feeders
TIME_SHARE = 0.8  # of what is left, for each of those


def evaluate(
    plant: Plant,
    choices: Sequence[Choice],
    options: Options,
    listener: Listener | None = None,
    spent: float = 0.0,
    cancel: threading.Event | None = None,
    notify: Callable[[str], None] = lambda _: None,
    stored: Iterable[Plan] = (),
) -> Result:
    """The result may be overloaded. Raises an InputError that names every other rule that the choices break.

    The plant must be `as_requested`. `notify` hears where the running order could not be kept. Where the choices are
    those of one of the `stored` plans, as its own report gives them, that plan is the result.
    """
    faults = list(dict.fromkeys(choice_faults(plant, choices)))
    if options.strategy == Strategy.UNIQUE and any(choice.group is not None for choice in choices):
        faults.append(Message("It has shared setups, which `--strategy unique` does not allow."))
    if faults:
        raise InputError(REFUSAL, faults)
    if names := interrupted_groups(choices):
        notify(f"A setup runs in one piece, from its first position, though the file interrupts {listed(names)}.")
    request = Request(plant, replace(options, allow_overtime=True), listener, spent, cancel)

    def method(control: Control) -> None:
        _Evaluation(control, choices, notify, stored).run(wishes_of(choices))

    return run_method(method, "evaluate", request)


class _Wished(NamedTuple):
    """A setup of a wish, with its passes in running order."""

    wish: Wish
    trips: list[PassKey]
    setup: Setup


class _Evaluation:
    def __init__(
        self, control: Control, choices: Sequence[Choice], notify: Callable[[str], None], stored: Iterable[Plan]
    ) -> None:
        self._control, self._notify, self._stored = control, notify, stored
        lots = [own for its in lots_of(control.plant, choices).values() for own in its]
        self._lots = {choice: own for own in lots for choice in own.choices}
        self._floor = Floor(control.plant, control.options, [own.lot for own in lots])
        self._encoding = self._floor.encoding
        self._evaluator = Evaluator(self._encoding, control)
        self._allocator = LineAllocator(
            self._floor, control, lambda kind, pass_: self._evaluator.evaluate(kind, [pass_]).allocation.placements
        )

    def run(self, wishes: list[Wish]) -> None:
        control = self._control
        control.begin("balancing your setups")
        setups = [wished for found in control.map(self._best_setups, wishes) for wished in found]
        unfit = [wished for wished in setups if not wished.setup.fits]
        if control.stopped() and unfit:
            return
        if unfit:
            raise InputError(REFUSAL, dict.fromkeys(map(self._why_unfit, unfit)))
        by_line = defaultdict(list)
        for wished in self._in_running_order(setups):
            by_line[self._encoding.line_index[wished.wish.line]].append(wished)
        self._allocate(dict(sorted(by_line.items())))

    def _allocate(self, by_line: Mapping[int, list[_Wished]]) -> None:
        """Each group has been allocated by itself. Now each line is, with what is mounted, hidden or carried over."""
        control = self._control
        groups = {line: tuple(tuple(map(self._index, wished.trips)) for wished in its) for line, its in by_line.items()}

        def improved(old: LineSequence, row_seconds: float, most_seconds: float) -> LineSequence:
            rows = sum(map(len, old.placements.values()))
            budget = Budget(min(rows * row_seconds, most_seconds), is_counted=True)
            new = self._allocator.allocate(old, Outline(groups[old.line]), budget, generator(rows, old.line))
            return min(old, new, key=lambda sequence: score_of(self._floor, [sequence]))

        lines = [
            self._allocator.as_given(line, Outline(groups[line]), self._placements(its))
            for line, its in by_line.items()
        ]
        setups = [wished for its in by_line.values() for wished in its]
        first = self._plan_of(lines, setups)
        if same := next((plan for plan in self._stored if self._is_same(plan, first)), None):
            control.offer(same)
            return
        control.offer(first)
        for row_seconds in ROW_SECONDS:
            if control.stopped():
                return
            most_seconds = TIME_SHARE * control.remaining() / math.ceil(len(lines) / control.workers)
            lines = control.map(partial(improved, row_seconds=row_seconds, most_seconds=most_seconds), lines)
            control.offer(self._plan_of(lines, setups))

    def _is_same(self, stored: Plan, plan: Plan) -> bool:
        """Whether the stored plan is valid, and differs only in its allocations and feeders."""
        plant, no_split = self._control.plant, self._control.options.no_split
        return _layout(stored) == _layout(plan) and not violations(
            plant, stored, no_split=no_split, allow_overtime=True
        )

    def _plan_of(self, lines: Sequence[LineSequence], setups: list[_Wished]) -> Plan:
        """Lots wait for their parts, which they get in the order of their starts, after any wait in the file."""
        plant, plan = self._control.plant, _as_grouped(plan_of(self._floor, lines), setups)
        waits = {
            (choice.order, own.lot.number): plant.moment(choice.delivery_at)
            for choice, own in self._lots.items()
            if choice.delivery_at and plant.starts_at
        }

        def waiting(pass_: Pass) -> Pass:
            return replace(pass_, kit_time=waits.get((pass_.order_key, pass_.lot)))

        groups = tuple(replace(group, passes=tuple(map(waiting, group.passes))) for group in plan.groups)
        return with_kit_times(plant, replace(plan, groups=groups))

    def _index(self, trip: PassKey) -> int:
        return self._encoding.pass_index[trip]

    def _placements(self, setups: list[_Wished]) -> dict[int, Ints]:
        """By pass."""
        problem = self._encoding.problem
        return {pass_: table for wished in setups for pass_, table in wished.setup.by_pass(problem).items()}

    def _best_setups(self, wish: Wish) -> list[_Wished]:
        """The orders of each card start on the route that is easiest to fit, and take another if that is quicker."""
        plant = self._control.plant
        alike = defaultdict(list)
        for choice in wish.choices:
            routes = tuple(tuple(filter(choice.names, route)) for route in routes_of(plant, self._lots[choice]))
            alike[choice.order.card, routes].append(choice)
        taken = {choice: routes[0] for (_, routes), choices in alike.items() for choice in choices}
        best = self._setups(wish, taken)
        for (_, routes), choices in alike.items():
            for route in routes[1:]:
                tried = taken | dict.fromkeys(choices, route)
                other = self._setups(wish, tried)
                if sum(wished.setup.time for wished in other) < sum(wished.setup.time for wished in best):
                    best, taken = other, tried
        return best

    def _setups(self, wish: Wish, routes: Mapping[Choice, Route]) -> list[_Wished]:
        """The orders of one row run side by side, so as to share card changes and, without a group, setups."""
        encoding, evaluator = self._encoding, self._evaluator
        groups: list[list[PassKey]] = []
        for _, row in groupby(wish.choices, lambda choice: (choice.place, choice.order.card)):
            trips = [
                PassKey(choice.order, self._lots[choice].lot.number, program)
                for choice in row
                for program in routes[choice]
            ]
            programs = sorted({trip.program for trip in trips})
            groups += ([trip for trip in trips if trip.program == program] for program in programs)
        if wish.name is not None:
            groups = [[trip for group in groups for trip in group]]
        elif self._control.options.strategy == Strategy.UNIQUE:
            groups = [[trip] for group in groups for trip in group]
        kind = int(encoding.problem.line_kind[encoding.line_index[wish.line]])
        found = (evaluator.evaluate(kind, map(self._index, group), ROUTE_EFFORT) for group in groups)
        return [_Wished(wish, group, evaluator.settle(setup)[0]) for group, setup in zip(groups, found, strict=True)]

    def _why_unfit(self, wished: _Wished) -> str:
        wish = wished.wish
        _, words = slot_shortage(self._evaluator, self._encoding.line_index[wish.line], wished.setup.passes)
        place, cards = wish.choices[0].place, ", ".join(wish.cards)
        if wish.name is None:
            card = wished.trips[0].order.card
            return Message("{}: card {} {}. Choose another line, or use `lineassign divide`.", place, card, words)
        return f"{place}: setup {wish.name} ({cards}) does not fit. It {words}. Split the setup."

    def _in_running_order(self, setups: list[_Wished]) -> list[_Wished]:
        given = [trip for wished in setups for trip in wished.trips]
        by_order = defaultdict(list)
        for trip in given:
            by_order[trip.order].append(trip)
        early = [
            key.card for key, its in by_order.items() if any(is_early(trip, its[at:]) for at, trip in enumerate(its))
        ]
        setups = [wished._replace(trips=operations_in_turn(wished.trips, lambda trip: [trip])) for wished in setups]
        setups = operations_in_turn(setups, lambda wished: wished.trips)
        if early:
            has_steps = any(self._control.plant.cards[card].steps for card in early)
            later, earlier = ("A later pass", "an earlier one") if has_steps else ("The front", "its back")
            self._notify(f"{later} of {listed(early)} stands before {earlier} in the file, and runs after it.")
        return setups


def _layout(plan: Plan) -> tuple[Strategy, dict[str, list[list[Pass]]]]:
    lines = {
        line: [[replace(pass_, allocation=()) for pass_ in group.passes] for group in groups]
        for line, groups in plan.by_line().items()
    }
    return plan.strategy, lines


def _as_grouped(plan: Plan, setups: list[_Wished]) -> Plan:
    """The plan with the planner's own setups and numbers of lots. Both have the passes in the same order.

    The search joins a group that mounts nothing to the one before, and numbers lots by their starts.
    """
    wished = iter([(at, trip.lot) for at, setup in enumerate(setups) for trip in setup.trips])
    groups: list[Group] = []
    for group in plan.groups:
        by_setup = defaultdict(list)
        for pass_, (at, lot) in zip(group.passes, wished, strict=False):
            by_setup[at].append(replace(pass_, lot=lot))
        groups += (replace(group, passes=tuple(passes)) for passes in by_setup.values())
    return replace(plan, groups=tuple(groups))
