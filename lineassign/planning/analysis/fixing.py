"""Find the feeders that are worth fixing, by planning and choosing in turn."""

import math
import threading
import time
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from lineassign.domain.cost import Cost, feeder_work, price
from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.objective import Objective, Score
from lineassign.domain.options import Options
from lineassign.domain.plan import Feeder, Group, Plan
from lineassign.domain.plant import Line, Plant
from lineassign.domain.result import Progress
from lineassign.domain.sharing import carries_over
from lineassign.planning import driver
from lineassign.planning.analysis.fixed_feeders import FEWEST_SETUPS, commonest_feeders, setups_using
from lineassign.planning.running import Request, run_method
from lineassign.planning.supervise import Listener, load_kernels

Feeders = Mapping[str, frozenset[Feeder]]  # by line

LEAST_SHARES = (0.5, 0.4, 0.4, 0.33, 0.5)  # of a line's setups that must need a part, for each trial in turn
LEAST_GAIN = 0.002  # of the total time; less is the luck of the search


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """The `feeders` to fix besides those that are, with a `plan` that has them, and the costs with and without.

    `mounting_time` is the seconds that the lines stand, once, to mount them. `setups` counts those that use each.
    """

    feeders: Feeders
    plan: Plan
    cost: Cost
    cost_without: Cost
    mounting_time: float
    setups: Counter[Feeder]


def propose(
    plant: Plant,
    options: Options,
    listener: Listener | None = None,
    spent: float = 0.0,
    cancel: threading.Event | None = None,
) -> Proposal:
    """There are no feeders in it unless they save more than their mounting takes. Cancelling keeps the best so far."""
    plant, options = _any_day(plant), replace(options, allow_overtime=True)
    lines = [line for line in plant.lines.values() if not carries_over(options.strategy, line)]
    planner = _Planner(plant, options, listener, spent, cancel)
    best = without = planner.trial({}, plans_left=1 + len(LEAST_SHARES) * bool(lines))
    tried = [without.feeders]
    for turn, share in enumerate(LEAST_SHARES):
        groups = best.plan.by_line()
        chosen = {line.id: commonest_feeders(plant, line, groups.get(line.id, []), share) for line in lines}
        feeders = {name: its for name, its in chosen.items() if its}
        if feeders in tried or (cancel and cancel.is_set()):
            continue
        tried.append(feeders)
        with suppress(InfeasibleError, NoPlanFoundError, KeyboardInterrupt):  # too many fixed, or cancelled
            found = planner.trial(feeders, plans_left=len(LEAST_SHARES) - turn)
            without = min(without, _fixing_only(plant, found, {}), key=_Trial.score)
            best = min(best, _worthwhile(plant, found), key=_Trial.score)
    best = _worthwhile(plant, best)
    mounting = sum(_mounting_time(plant, name, feeders) for name, feeders in best.feeders.items())
    if not best.score()._replace(total=best.cost.total_time + mounting).gains_on(without.score(), LEAST_GAIN):
        best, mounting = without, 0.0
    return Proposal(
        feeders=best.feeders,
        plan=best.plan,
        cost=best.cost,
        cost_without=without.cost,
        mounting_time=mounting,
        setups=setups_using(best.plan.groups),
    )


def displaced_feeders(plant: Plant, proposal: Proposal) -> list[Feeder]:
    """The mounted feeders that must come off to make room, which are those that the fewest setups use."""
    displaced = []
    for name, feeders in proposal.feeders.items():
        line = plant.lines[name]
        for machine in line.machines:
            here = {feeder for feeder in line.mounted | feeders if feeder.machine == machine.id}
            slots = {feeder: machine.placings[plant.components[feeder.component].profile].slots for feeder in here}
            loose = sorted(here - line.fixed - feeders, key=lambda feeder: (-proposal.setups[feeder], feeder))
            while sum(slots.values()) > machine.slots:
                displaced.append(loose.pop())
                del slots[displaced[-1]]
    return sorted(displaced)


class _Trial(NamedTuple):
    feeders: Feeders
    plan: Plan
    cost: Cost

    def score(self) -> Score:
        return self.cost.score(Objective.TIME)


class _Planner:
    """Divides the time limit among the plans."""

    def __init__(
        self, plant: Plant, options: Options, listener: Listener | None, spent: float, cancel: threading.Event | None
    ) -> None:
        self._plant, self._options, self._listener, self._cancel = plant, options, listener, cancel
        self._began = time.monotonic() - spent
        self._began += load_kernels(plant, options, listener, cancel) if plant.orders else 0.0

    def trial(self, feeders: Feeders, plans_left: int) -> _Trial:
        """Raises NoPlanFoundError where the time is up."""
        seconds = (self._options.seconds - (time.monotonic() - self._began)) / plans_left
        if feeders and seconds <= 0:
            raise NoPlanFoundError("The time is up.")
        options = replace(self._options, time_limit=max(seconds, 0.001) if seconds < math.inf else None)
        phase = f"planning with {sum(map(len, feeders.values())) or 'no'} more feeders fixed"

        def report(progress: Progress) -> None:
            if self._listener:
                self._listener(replace(progress, phase=phase, elapsed=time.monotonic() - self._began))

        request = Request(_with_fixed(self._plant, feeders), options, report, cancel=self._cancel)
        result = run_method(partial(driver.plan, prove=False), "auto", request)
        return _Trial(feeders, result.plan, result.cost)


def _any_day(plant: Plant) -> Plant:
    """The demand and the fixed feeders, without what holds only today: dates, stock, and how the lines are set up."""
    lines = {
        name: replace(
            line,
            mounted=line.fixed,
            starts_prepared=False,
            setup_class=None,
            program=None,
            shifts=(),
            extra_shifts=(),
            downtime=(),
        )
        for name, line in plant.lines.items()
    }
    orders = tuple(replace(order, release_at=None, due_at=None) for order in plant.card_orders)
    return replace(plant, lines=lines, card_orders=orders, starts_at=None, frozen=(), waits_for_parts=False)


def _with_fixed(plant: Plant, feeders: Feeders) -> Plant:
    def fixing(line: Line) -> Line:
        fixed = line.fixed | feeders.get(line.id, frozenset())
        return replace(line, mounted=fixed, fixed=fixed)

    return replace(plant, lines={name: fixing(line) for name, line in plant.lines.items()})


def _fixing_only(plant: Plant, trial: _Trial, feeders: Feeders) -> _Trial:
    """The same plan with only some of its feeders fixed. The setups that use the others mount them."""
    fewer = _with_fixed(plant, feeders)
    groups = (
        Group.of(group.line, group.passes, fewer.lines[group.line].fixed) if group.line in trial.feeders else group
        for group in trial.plan.groups
    )
    plan = replace(trial.plan, groups=tuple(groups))
    return _Trial(feeders, plan, price(fewer, plan))


def _worthwhile(plant: Plant, trial: _Trial) -> _Trial:
    """Without the feeders that the plan hardly uses, and those of a line that saves less than their mounting."""
    setups, load_without = setups_using(trial.plan.groups), _fixing_only(plant, trial, {}).cost.line_load
    used = {
        name: frozenset(feeder for feeder in its if setups[feeder] >= FEWEST_SETUPS)
        for name, its in trial.feeders.items()
    }
    load = _fixing_only(plant, trial, used).cost.line_load
    pays = [name for name in used if load_without[name] - load[name] > _mounting_time(plant, name, used[name])]
    return _fixing_only(plant, trial, {name: used[name] for name in pays})


def _mounting_time(plant: Plant, line: str, feeders: frozenset[Feeder]) -> float:
    return max(feeder_work(plant, plant.lines[line], feeders).values(), default=0.0)
