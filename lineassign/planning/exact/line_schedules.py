"""The best schedules of one line for every set of orders, by a labelling algorithm.

A state is the sides that are built and what the open group still allows. A step runs one more pass in that group, or
closes it and sets up another. Within a state, a label is dropped if another with the same feeders dominates it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lineassign.domain.cost import price
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.timeline import LATE_TOLERANCE, Timeline
from lineassign.planning.exact.dominance import undominated
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.labels import LABEL, SETUP, START, History, Labels, joined
from lineassign.planning.exact.line_work import LineWork, Program
from lineassign.search.arrays import Flags, Floats

FASTEST = -1.0  # stands for the least cycle that a label's feeders allow


class OpenGroup(NamedTuple):
    """What the passes of a group so far mean for the next."""

    joiners: frozenset[int]  # the jobs that may still join it, by number
    loaded: Program | None = None  # the card and side that would need no card change
    cycles: frozenset[tuple[Program, float]] = frozenset()  # that further orders of a card and side must keep


class LineSchedules:
    """`is_hopeful` says which labels may still lead to the best plan, given the sides that they have built."""

    def __init__(self, work: LineWork, is_hopeful: Callable[[Labels, int], Flags], effort: Effort) -> None:
        self._work, self._is_hopeful, self._effort = work, is_hopeful, effort
        self._plant, self._line, self._jobs = work.plant, work.line, work.jobs
        self._calendar = work.plant.calendar(work.line)
        self._releases = [self._calendar.work_by(work.plant.release(job.order)) for job in work.jobs]
        self._aims_to_finish = work.options.objective == Objective.FINISH
        self._companions = [work.companions(job) for job in work.jobs]
        self._history = History()
        self._waiting: dict[int, dict[OpenGroup, list[Labels]]] = defaultdict(lambda: defaultdict(list))

    def search(self) -> Iterator[tuple[int, Labels]]:
        """Each set of sides that makes whole orders, with the labels that build just that."""
        if self._work.frozen:
            self._start_in_frozen_group()
        else:
            start = self._history.record(_start(staged=self._work.stagings.of(self._line.mounted)))
            yield 0, start
            self._set_up(0, start)
        while self._waiting:
            done = min(self._waiting)  # every step adds sides, so nothing more can reach the least set
            waiting = self._waiting.pop(done)
            groups = {group: self._keep(done, group, joined(labels)) for group, labels in waiting.items()}
            for group, labels in groups.items():
                self._run_next(done, group, labels)
            closed = self._close(joined(list(groups.values())))
            if not any(job.needs & done and not job.builds & done for job in self._jobs):
                yield done, closed
            self._set_up(done, closed)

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
            alike = next((one.allocation for one in group.passes if one.program == job.program), None)
            allocation = alike or work.cycles[job.program].allocation(staged, step.cycle)
            groups[-1] = Group(group.line, (*group.passes, Pass(*job.program, allocation, job.order.id)), group.feeders)
        return groups

    def _start_in_frozen_group(self) -> None:
        """The frozen groups have run, and the last of them is open."""
        work, last = self._work, self._work.frozen[-1]
        cost = price(self._plant, Plan(work.options.strategy, tuple(work.frozen)))
        numbers = {(job.order.key, job.sides): number for number, job in enumerate(self._jobs)}
        timeline, done = Timeline(self._plant, self._line), 0
        for frozen, times in zip(work.frozen, cost.groups, strict=True):
            group, passes = OpenGroup(frozenset(numbers.values())), []
            for one, change, cycle in zip(frozen.passes, times.card_changes, times.cycle_times, strict=True):
                job = self._jobs[number := numbers[one.order_key, one.sides]]
                done |= job.builds
                group = self._joined_by(group, number, done, cycle)
                passes.append((one.order_key, change, job.panels * cycle))
            timeline.run(times.stop, passes)
        orders = self._plant.orders
        complete = {job.order.key for job in self._jobs if job.completes and job.builds & done == job.builds}
        start = _start(
            staged=work.stagings.of(last.feeders),
            load=cost.total_time,
            work=timeline.work,
            lateness=sum(orders[key].priority * late for key, late in cost.late.items() if key in complete),
            finish=cost.finish_time if self._aims_to_finish else 0.0,
            running=cost.groups[-1].running_time if self._line.offline_crew else 0.0,
        )
        self._waiting[done][group].append(start)

    def _set_up(self, done: int, closed: Labels) -> None:
        """Open a group on each staging that is worth its stop, and run its first pass."""
        joiners = frozenset(number for number, job in enumerate(self._jobs) if not job.builds & done)
        if not joiners or not len(closed):
            return
        setups = [self._work.next_setups(in_place, not done) for in_place in closed["staged"].tolist()]
        counts = [len(stops) for _, stops in setups]
        self._effort.spend(sum(counts))
        labels = closed.take(np.repeat(np.arange(len(closed)), counts))
        labels["staged"], stops = (np.concatenate(column) for column in zip(*setups, strict=True))
        stops -= np.minimum(labels["running"], np.maximum(stops - self._line.changeover_time, 0.0))
        labels["load"] += stops
        labels["work"] += stops
        labels["running"], labels["step"] = 0.0, SETUP
        self._run_next(done, OpenGroup(joiners), self._keep(done, OpenGroup(joiners), labels))

    def _run_next(self, done: int, group: OpenGroup, labels: Labels) -> None:
        """Let each job that may join the group follow each label."""
        kept_cycles = dict(group.cycles)
        for number in sorted(group.joiners) if len(labels) else ():
            job = self._jobs[number]
            if job.needs & ~done:
                continue
            cycles = self._work.cycles[job.program].on(labels["staged"])
            if (kept := kept_cycles.get(job.program, FASTEST)) != FASTEST:
                cycles[:] = kept
            able = labels.compress(cycles < math.inf)
            if len(able):
                built, after = done | job.builds, self._run(group, number, able.copy(), cycles[cycles < math.inf])
                following = self._joined_by(group, number, built, kept)
                self._waiting[built][following].append(after)
                if self._work.may_slow and job.program not in kept_cycles:
                    would_wait = after["work"] < self._last_release(following)
                    self._run_slower(
                        built, group, number, able[would_wait & (after["running"] < self._work.longest_loading)]
                    )

    def _run_slower(self, built: int, group: OpenGroup, number: int, labels: Labels) -> None:
        """Run the job at each slower cycle too, where the group may have to wait for a release after it."""
        for cycle, places in self._work.cycles[self._jobs[number].program].slower(labels["staged"]):
            after = self._run(group, number, labels.take(places), cycle)
            self._waiting[built][self._joined_by(group, number, built, cycle)].append(after)

    def _run(self, group: OpenGroup, number: int, labels: Labels, cycles: Floats | float) -> Labels:
        """Move the labels on by the job's card change, its wait for the release, and its panels."""
        self._effort.spend(len(labels))
        job = self._jobs[number]
        labels["step"], labels["cycle"] = number, cycles
        card_change = self._line.card_change_time * (job.program != group.loaded)
        release, deadline = self._plant.release(job.order), self._plant.deadline(job.order)
        processing = job.panels * labels["cycle"]
        labels["load"] += card_change + processing
        labels["work"] = np.maximum(labels["work"] + card_change, self._releases[number]) + processing
        if self._line.offline_crew:
            labels["running"] += card_change + processing
        may_be_late = job.completes and deadline < math.inf
        if may_be_late or self._aims_to_finish:
            works, places = np.unique(labels["work"], return_inverse=True)
            ends = np.maximum([self._calendar.done_at(work) for work in works.tolist()], release)[places]
            if may_be_late:
                labels["lateness"] += job.order.priority * (ends - deadline) * (ends - deadline > LATE_TOLERANCE)
            if self._aims_to_finish:
                labels["finish"] = np.maximum(labels["finish"], ends)
        return labels

    def _joined_by(self, group: OpenGroup, number: int, done: int, cycle: float) -> OpenGroup:
        """The group after one more job at that cycle. What cannot matter to any job that may follow is forgotten."""
        jobs, program = self._jobs, self._jobs[number].program
        joiners = frozenset(one for one in group.joiners & self._companions[number] if not jobs[one].builds & done)
        programs = {jobs[one].program for one in joiners}
        had_a_choice = cycle != FASTEST or self._work.may_slow
        cycles = group.cycles | {(program, cycle)} if had_a_choice else group.cycles
        loaded = program if program in programs and self._line.card_change_time else None
        return OpenGroup(joiners, loaded, frozenset(kept for kept in cycles if kept[0] in programs))

    def _last_release(self, group: OpenGroup) -> float:
        """The work after which no job that may join the group has to wait."""
        return max((self._releases[number] for number in group.joiners), default=0.0)

    def _keep(self, done: int, group: OpenGroup, labels: Labels) -> Labels:
        """Record the labels of one state that are still worth following."""
        labels["staged"] &= self._work.useful_feeders(done)
        labels = labels.compress(self._is_hopeful(labels, done))
        return self._history.record(self._undominated(labels, self._last_release(group)))

    def _close(self, labels: Labels) -> Labels:
        """The best labels once their groups end, with only the feeders that the next group finds in place."""
        if not self._work.carries_over:
            labels["staged"] = 0
        return self._undominated(labels, last_release=0.0)

    def _undominated(self, labels: Labels, last_release: float) -> Labels:
        """With a crew, a longer run may shorten the next stop by as much, so a label must be as good with that too."""
        in_hand = np.minimum(labels["running"], self._work.longest_loading)
        criteria = [labels["load"]]
        if self._line.offline_crew:
            criteria.append(labels["load"] - in_hand)
        if self._work.is_timed:
            criteria += [labels["work"], labels["lateness"], labels["finish"]]
        if self._work.is_timed and self._line.offline_crew:
            criteria.append(np.maximum(labels["work"], last_release) - in_hand)
        return labels.take(undominated(labels["staged"], criteria, self._effort))


def _start(**fields: float) -> Labels:
    label = np.zeros(1, LABEL)
    for name, value in {"step": START, **fields}.items():
        label[name] = value
    return label
