"""The best schedules of one line for every set of lots, by a labelling algorithm.

A state is the operations that are built, the line's class, and what the open group still allows. A step runs one more
pass in that group, or closes it and sets up another. Within a state, a label is dropped if another with the same
feeders dominates it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lineassign.domain.cost import price
from lineassign.domain.line_state import LineState, stop_time
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.timeline import LATE_TOLERANCE, lateness_of
from lineassign.domain.work import Program
from lineassign.planning.exact.dominance import undominated
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.labels import LABEL, SETUP, START, History, Labels, joined
from lineassign.planning.exact.line_work import LineWork
from lineassign.planning.exact.stagings import NOTHING_NEW
from lineassign.search.arrays import Flags, Floats


class OpenGroup(NamedTuple):
    """What the passes of a group so far mean for the next."""

    joiners: frozenset[int]  # the jobs that may still join it, by number
    line_class: str | None  # always None on a line where a change of class costs nothing
    awaits_class: bool = False  # the line was set for that class, and the group has no card of it yet
    loaded: Program | None = None  # what would need no card change
    frozen_cycles: frozenset[tuple[Program, float]] = frozenset()  # that further lots of a frozen program must keep


class LineSchedules:
    """`is_hopeful` says which labels may still lead to the best plan, given the operations that they have built."""

    def __init__(self, work: LineWork, is_hopeful: Callable[[Labels, int], Flags], effort: Effort) -> None:
        self._work, self._is_hopeful, self._effort = work, is_hopeful, effort
        self._plant, self._line, self._jobs = work.plant, work.line, work.jobs
        self._calendar = work.plant.calendar(work.line)
        self._orders = [work.plant.orders[job.lot.order] for job in work.jobs]
        self._releases = [self._calendar.work_by(work.plant.release(order)) for order in self._orders]
        self._classes = [self._that_counts(work.plant.cards[order.card].setup_class) for order in self._orders]
        self._aims_to_finish = work.options.objective == Objective.FINISH
        self._companions = [work.companions(job) for job in work.jobs]
        self._history = History()
        self._waiting: dict[int, dict[OpenGroup, list[Labels]]] = defaultdict(lambda: defaultdict(list))

    def search(self) -> Iterator[tuple[int, Labels]]:
        """Each set of operations that makes whole lots, with the labels that build just that."""
        if self._work.frozen:
            self._start_in_frozen_group()
        else:
            state = LineState.at_start(self._line)
            start = self._history.record(self._label(state))
            yield 0, start
            self._set_up(0, state.setup_class, start)
            if state.program:
                self._go_on(state, start)
        while self._waiting:
            done = min(self._waiting)  # every step adds operations, so nothing more can reach the least set
            by_class = defaultdict(list)
            for group, arrays in self._waiting.pop(done).items():
                labels = self._keep(done, joined(arrays))
                self._run_next(done, group, labels)
                if not group.awaits_class:
                    by_class[group.line_class].append(labels)
            closed = {line_class: self._close(joined(arrays)) for line_class, arrays in by_class.items()}
            if closed and not any(job.needs & done and not job.builds & done for job in self._jobs):
                yield done, joined(list(closed.values()))
            for line_class, labels in closed.items():
                self._set_up(done, line_class, labels)

    def groups(self, trail: int) -> list[Group]:
        """The schedule that leads to a label. Its groups stage all that their stops allow, needed or not."""
        work, groups = self._work, list(self._work.frozen)
        staged = work.stagings.of(groups[-1].feeders) if groups else 0
        for step in self._history.steps(trail):
            if step.job == SETUP:
                staged = step.staged
                groups.append(Group(self._line.id, (), work.stagings.feeders(staged)))
                continue
            job, group = self._jobs[step.job], groups[-1]
            alike = next((pass_.allocation for pass_ in group.passes if pass_.program == job.program), None)
            added = Pass.of(job.lot, job.program, alike or work.cycles[job.program].allocation(staged))
            groups[-1] = Group(group.line, (*group.passes, added), group.feeders)
        return groups

    def _that_counts(self, setup_class: str | None) -> str | None:
        return setup_class if self._line.class_change_time or self._line.setup_class else None

    def _label(self, state: LineState, lateness: float = 0.0, finish: float = 0.0) -> Labels:
        label = np.zeros(1, LABEL)
        label["step"], label["staged"] = START, self._work.stagings.of(state.feeders)
        label["load"], label["work"] = state.load, state.work
        label["lead"] = state.lead if self._line.offline_crew else 0.0
        label["lateness"], label["finish"] = lateness, finish if self._aims_to_finish else 0.0
        return label

    def _start_in_frozen_group(self) -> None:
        """The frozen groups have run, and the last of them is open to what leaves its stop as it is."""
        work, last = self._work, self._work.frozen[-1]
        cost = price(self._plant, Plan(work.options.strategy, tuple(work.frozen)))
        state = cost.states[self._line.id]
        numbers = {(job.lot.order, job.program): number for number, job in enumerate(self._jobs)}
        built = [self._jobs[numbers[pass_.order_key, pass_.program]] for group in work.frozen for pass_ in group.passes]
        done, line_class = sum(job.builds for job in built), self._that_counts(state.setup_class)
        cycles = frozenset(zip((pass_.program for pass_ in last.passes), cost.groups[-1].cycle_times, strict=True))
        group = OpenGroup(self._joiners(done, line_class), line_class, frozen_cycles=cycles)
        for pass_ in last.passes:
            group = self._joined_by(group, numbers[pass_.order_key, pass_.program], done)
        complete = {job.lot.order for job in built if job.completes}
        lateness = lateness_of(self._plant, {key: late for key, late in cost.late.items() if key in complete})
        self._waiting[done][group].append(self._label(state, lateness, cost.finish_time))

    def _joiners(self, done: int, line_class: str | None) -> frozenset[int]:
        """The jobs that are left, and that do not change this class of the line."""
        left = (number for number, job in enumerate(self._jobs) if not job.builds & done)
        return frozenset(job for job in left if line_class is None or self._classes[job] in (None, line_class))

    def _set_up(self, done: int, line_class: str | None, closed: Labels) -> None:
        """Open a group on each staging that is worth its stop, with and without each change of class."""
        left = self._joiners(done, None)
        if not left or not len(closed):
            return
        setups = [self._work.next_setups(in_place, not done) for in_place in closed["staged"].tolist()]
        staged, loading = (np.concatenate(column) for column in zip(*setups, strict=True))
        others = sorted(filter(None, {self._classes[job] for job in left} - {line_class})) if line_class else []
        for group_class in (line_class, *others):
            self._effort.spend(len(staged))
            labels = closed.take(np.repeat(np.arange(len(closed)), [len(its) for its, _ in setups]))
            changes_class = group_class != line_class
            stops = stop_time(self._line, loading, labels["lead"], changes_class)
            if not changes_class or self._line.starts_prepared:
                stops[loading == NOTHING_NEW] = 0.0
            labels["load"] += stops
            labels["work"] += stops
            labels["staged"], labels["lead"], labels["step"] = staged, 0.0, SETUP
            group = OpenGroup(self._joiners(done, group_class), group_class, changes_class)
            self._run_next(done, group, self._keep(done, labels))

    def _go_on(self, state: LineState, start: Labels) -> None:
        """Open a first group on what is mounted, in which the program that the line is set for needs no card change."""
        stagings = self._work.stagings
        staged = stagings.all[stagings.all & ~stagings.of(state.feeders) == 0]
        labels = start.take(np.zeros(len(staged), np.int64))
        labels["staged"], labels["step"] = staged, SETUP
        group = OpenGroup(self._joiners(0, state.setup_class), state.setup_class, loaded=state.program)
        self._run_next(0, group, self._keep(0, labels))

    def _run_next(self, done: int, group: OpenGroup, labels: Labels) -> None:
        """Let each job that may join the group follow each label."""
        frozen_cycles = dict(group.frozen_cycles)
        for number in sorted(group.joiners) if len(labels) else ():
            job = self._jobs[number]
            if job.needs & ~done:
                continue
            cycles = self._work.cycles[job.program].on(labels["staged"])
            if job.program in frozen_cycles:
                cycles[:] = frozen_cycles[job.program]
            if (able := cycles < math.inf).any():
                after = self._run(group, number, labels.compress(able), cycles[able])
                self._waiting[done | job.builds][self._joined_by(group, number, done | job.builds)].append(after)

    def _run(self, group: OpenGroup, number: int, labels: Labels, cycles: Floats) -> Labels:
        """`LineState.run` for labels: the job's card change, its wait for the release, and its panels."""
        self._effort.spend(len(labels))
        job, order = self._jobs[number], self._orders[number]
        card_change, processing = self._line.card_change_time * (job.program != group.loaded), job.panels * cycles
        work = np.maximum(labels["work"] + card_change, self._releases[number]) + processing
        if self._line.offline_crew:
            labels["lead"] += work - labels["work"]
        labels["load"] += card_change + processing
        labels["step"], labels["work"] = number, work
        may_be_late = job.completes and order.due_at
        if may_be_late or self._aims_to_finish:
            ends = np.maximum(self._calendar.done_at(work), self._plant.release(order))
            if may_be_late:
                late = ends - self._plant.deadline(order)
                labels["lateness"] += order.priority * late * (late > LATE_TOLERANCE)
            if self._aims_to_finish:
                labels["finish"] = np.maximum(labels["finish"], ends)
        return labels

    def _joined_by(self, group: OpenGroup, number: int, done: int) -> OpenGroup:
        """The group after one more job. What cannot matter to any job that may follow is forgotten."""
        jobs, program, its_class = self._jobs, self._jobs[number].program, self._classes[number]
        joiners = frozenset(job for job in group.joiners & self._companions[number] if not jobs[job].builds & done)
        programs = {jobs[job].program for job in joiners}
        return OpenGroup(
            joiners,
            its_class or group.line_class,
            group.awaits_class and its_class is None,
            program if program in programs and self._line.card_change_time else None,
            frozenset(kept for kept in group.frozen_cycles if kept[0] in programs),
        )

    def _keep(self, done: int, labels: Labels) -> Labels:
        """Record the labels of one state that are still worth following."""
        labels["staged"] &= self._work.useful_feeders(done)
        return self._history.record(self._undominated(labels.compress(self._is_hopeful(labels, done))))

    def _close(self, labels: Labels) -> Labels:
        """The best labels once their groups end, with only the feeders that the next group finds in place."""
        if not self._work.carries_over:
            labels["staged"] = 0
        return self._undominated(labels)

    def _undominated(self, labels: Labels) -> Labels:
        """With a crew, a longer lead may shorten the next stop by as much, so a label must be as good with that too."""
        totals = [labels["load"], labels["work"]] if self._work.is_timed else [labels["load"]]
        if self._line.offline_crew:
            totals += [total - np.minimum(labels["lead"], self._work.longest_loading) for total in totals]
        aims = [labels["lateness"], labels["finish"]] if self._work.is_timed else []
        return labels.take(undominated(labels["staged"], totals + aims, self._effort))
