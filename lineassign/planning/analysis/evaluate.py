"""Price the planner's own assignment: keep its lines, groups and order, and find the best allocation for them."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from graphlib import CycleError

from lineassign.domain.assignment import Choice
from lineassign.domain.errors import InputError
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Plan, in_running_order
from lineassign.domain.plant import OrderKey, Plant
from lineassign.domain.result import Result
from lineassign.domain.rules import violations
from lineassign.planning.analysis.choices import Wish, choice_faults, wishes_of
from lineassign.planning.analysis.keep_mounted import keep_mounted
from lineassign.planning.common.diagnosis import slot_shortage
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.control import Control
from lineassign.planning.running import Request, run_method
from lineassign.planning.supervise import Listener

REFUSAL = "The assignment cannot be built as it stands."
ROUTE_EFFORT, MOST_EFFORT = 2, 6


def evaluate(
    plant: Plant,
    choices: Sequence[Choice],
    options: Options,
    listener: Listener | None = None,
    spent: float = 0.0,
    cancel: threading.Event | None = None,
) -> Result:
    """The result may be overloaded. Raises an InputError that names every other rule that the choices break."""
    faults = list(choice_faults(plant, choices))
    if options.strategy == Strategy.UNIQUE and any(row.group is not None for row in choices):
        faults.append("It has groups, which --strategy unique does not allow.")
    if faults:
        raise InputError(REFUSAL, faults)
    wishes = wishes_of(choices)
    options = replace(options, allow_overtime=True)
    return run_method(
        lambda control: _Evaluation(control).run(wishes), "evaluate", Request(plant, options, listener, spent, cancel)
    )


class _Evaluation:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._encoding = Encoding(control.plant, control.options.no_split)
        self._evaluator = Evaluator(self._encoding, control)

    def run(self, wishes: list[Wish]) -> None:
        control = self._control
        control.begin("balancing your setups")
        found = control.map(self._setups, wishes)
        unfit = [
            (wish, setup) for wish, setups in zip(wishes, found, strict=True) for setup in setups if not setup.fits
        ]
        if control.stopped() and unfit:
            return
        if unfit:
            raise InputError(REFUSAL, [self._why_unfit(*pair) for pair in unfit])
        lines = [
            self._encoding.line_index[wish.line] for wish, setups in zip(wishes, found, strict=True) for _ in setups
        ]
        setups = [setup for setups in found for setup in setups]
        control.offer(self._plan(lines, setups))
        for effort in range(ROUTE_EFFORT, MOST_EFFORT + 1):
            if control.stopped():
                return
            setups = control.map(partial(self._evaluator.deepen, effort=effort), setups)
            control.offer(self._plan(lines, setups))

    def _setups(self, wish: Wish) -> list[Setup]:
        """Each card starts on the route that is easiest to fit, and takes another where that is quicker."""
        plant = self._control.plant
        ways = [
            [(row.sides,)] if row.sides else plant.cards[row.card].routes(plant.lines[wish.line]) for row in wish.rows
        ]
        taken = [routes[0] for routes in ways]
        best = self._priced(wish, taken)
        for at, routes in enumerate(ways):
            for route in routes[1:]:
                tried = [*taken[:at], route, *taken[at + 1 :]]
                other = self._priced(wish, tried)
                if sum(setup.time for setup in other) < sum(setup.time for setup in best):
                    best, taken = other, tried
        return best

    def _priced(self, wish: Wish, routes: Sequence[tuple[str, ...]]) -> list[Setup]:
        encoding, evaluator = self._encoding, self._evaluator
        kind = int(encoding.problem.line_kind[encoding.line_index[wish.line]])
        passes = [
            encoding.pass_index[OrderKey("", row.card), sides]
            for row, route in zip(wish.rows, routes, strict=True)
            for sides in route
        ]
        groups = [[one] for one in passes] if wish.name is None else [passes]
        return [evaluator.settle(evaluator.evaluate(kind, group, ROUTE_EFFORT))[0] for group in groups]

    def _why_unfit(self, wish: Wish, setup: Setup) -> str:
        _, words = slot_shortage(self._evaluator, self._encoding.line_index[wish.line], setup.passes)
        cards = ", ".join(dict.fromkeys(row.card for row in wish.rows))
        if wish.name is None:
            return f"{wish.rows[0].place}: card {cards} {words}. Choose another line."
        return f"{wish.rows[0].place}: group {wish.name} ({cards}) does not fit. It {words}. Split the group."

    def _plan(self, lines: list[int], setups: list[Setup]) -> Plan:
        control = self._control
        groups = [
            self._encoding.group(line, one.passes, one.allocation.placements)
            for line, one in zip(lines, setups, strict=True)
        ]
        plan = Plan(control.options.strategy, tuple(groups))
        if violations(control.plant, plan, allow_overtime=True):  # only the order can be wrong
            try:
                plan = replace(plan, groups=in_running_order(groups))
            except CycleError as cycle:
                cards = sorted({one.card for index in cycle.args[1] for one in groups[index].passes})
                fault = f"No order of the groups of {', '.join(cards)} runs each back first."
                raise InputError(REFUSAL, [fault]) from None
        if plan.strategy == Strategy.SEQUENCE:
            return keep_mounted(control.plant, plan, control.options.no_split)
        return plan
