"""All that one line does after its frozen groups, with its exact times."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lineassign.domain.cost import card_changes, excess, stop_time
from lineassign.domain.objective import Score
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Placement, Plan
from lineassign.domain.sharing import clash
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.sequence.floor import Floor
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import Problem, rows_of
from lineassign.search.sequencing.problem import Groups, Measured

PART, MACHINE, FIRST_GROUP, LAST_GROUP = range(4)  # the columns of `LineSequence.feeders`


class Counting(NamedTuple):
    """How feeder work counts in allocating a group: with this share, and not for what is mounted on that line."""

    share: float
    free_on: int | None = None


@dataclass(frozen=True)
class LineSequence:
    """`continues` says that its first group is no setup, but runs on in the line's last frozen one."""

    line: int
    groups: Groups
    placements: Mapping[int, Ints] = field(repr=False)  # by pass: [row, machine]
    feeders: Ints = field(repr=False)  # stretches of groups for which a feeder is staged; those of one never overlap
    continues: bool
    stops: Floats = field(repr=False)  # [group]
    cycles: dict[int, float] = field(repr=False)
    time: float
    overtime: float
    lateness: float
    finish: float
    setups: Mapping[tuple[Counting, tuple[int, ...]], Setup] = field(default_factory=dict, repr=False)  # to search on

    def measured(self, apart: bool) -> Measured:
        """What the sequence search starts from; with `apart`, a group for each pass."""
        if not apart:
            return Measured(self.line, self.groups, self.stops, self.cycles)
        stops = [
            stop * (at == 0) for group, stop in zip(self.groups, self.stops, strict=True) for at in range(len(group))
        ]
        return Measured(self.line, tuple((one,) for one in self.cycles), np.array(stops), self.cycles)


def score_of(floor: Floor, sequences: Iterable[LineSequence]) -> Score:
    overtime, lateness, finish, time = np.array([(it.overtime, it.lateness, it.finish, it.time) for it in sequences]).T
    aims = {"overtime": overtime.sum(), "lateness": lateness.sum(), "finish": finish.max(), "total": time.sum()}
    return floor.options.objective.score(**{aim: float(value) for aim, value in aims.items()})


def used_feeders(floor: Floor, groups: Groups, placements: Mapping[int, Ints]) -> Ints:
    """The feeders of a line on which each group stages just what it uses."""
    problem, passes = floor.problem, [one for group in groups for one in group]
    if not passes:
        return np.zeros((0, 4), np.int64)
    rows, machines = np.concatenate([placements[one] for one in passes]).nonzero()
    group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    turns = np.repeat(group_of, np.diff(problem.first_row)[passes])[rows]
    parts = problem.row_part[rows_of(problem, np.array(passes))][rows]
    feeders = np.column_stack([parts, machines, turns, turns])
    return feeders[np.unique(_keys(floor, feeders, turns), return_index=True)[1]]


def measure(floor: Floor, line: int, groups: Groups, placements: Mapping[int, Ints], feeders: Ints) -> LineSequence:
    """Work out the line's times by the rules of the domain."""
    problem, named, start = floor.problem, floor.encoding.lines[line], floor.starts[line]
    continues = _continues(floor, line, groups, feeders)
    if continues:
        placements = {**placements, **_frozen_placements(floor, line, groups[0])}
    placements = {one: placements[one] for group in groups for one in group}
    cycles = dict(zip(placements, cycle_times(problem, problem.line_kind[line], placements).tolist(), strict=True))
    new = feeders[is_new(floor, line, feeders)]
    work = np.full((len(groups), problem.slots.shape[1]), np.nan)  # on the machines that get a new feeder
    work[new[:, FIRST_GROUP], new[:, MACHINE]] = 0.0
    change_time = problem.change_time[problem.line_kind[line], problem.part_profile[new[:, PART]], new[:, MACHINE]]
    np.add.at(work, (new[:, FIRST_GROUP], new[:, MACHINE]), change_time)
    timeline, time, stops = floor.timeline(line), start.time, []
    running = start.running if floor.frozen[line] else None
    for turn, (group, by_machine) in enumerate(zip(groups, work, strict=True)):
        before = [floor.frozen[line][-1].passes[-1].program] if continues and not turn else []
        changes = card_changes(named, before + [floor.encoding.passes[one] for one in group])[len(before) :]
        processing = [float(problem.quantity[one]) * cycles[one] for one in group]
        stops.append(0.0 if before else stop_time(named, by_machine[~np.isnan(by_machine)].tolist(), running))
        timeline.run(stops[-1], zip((floor.order_of[one].key for one in group), changes, processing, strict=True))
        running = sum(changes) + sum(processing) + (start.running if before else 0.0)
        time += stops[-1] + sum(changes) + sum(processing)
    return LineSequence(
        line, groups, placements, feeders, continues, np.array(stops), cycles,
        time, excess(named, time), timeline.lateness, timeline.end,
    )  # fmt: skip


def is_new(floor: Floor, line: int, feeders: Ints) -> Flags:
    """Which of these stretches begin with a feeder that has to be mounted."""
    start = floor.starts[line]
    there = _is_there(floor, line, feeders) if start.keeps_mounted else _is_fixed(floor, line, feeders)
    new: Flags = ~_is_fixed(floor, line, feeders) & ~(there & (feeders[:, FIRST_GROUP] == 0))
    if start.carries_over:
        new &= ~np.isin(
            _keys(floor, feeders, feeders[:, FIRST_GROUP]), _keys(floor, feeders, feeders[:, LAST_GROUP] + 1)
        )
    return new


def plan_of(floor: Floor, sequences: Sequence[LineSequence]) -> Plan:
    return Plan(floor.options.strategy, tuple(group for sequence in sequences for group in _groups(floor, sequence)))


def _groups(floor: Floor, sequence: LineSequence) -> Iterator[Group]:
    encoding, frozen, line = floor.encoding, floor.frozen[sequence.line], floor.encoding.lines[sequence.line]
    staged: list[set[Feeder]] = [set(line.fixed) for _ in sequence.groups]
    for part, machine, first, last in sequence.feeders.tolist():
        feeder = Feeder(line.machines[machine].id, encoding.parts[part])
        for feeders in staged[first : last + 1]:
            feeders.add(feeder)
    yield from frozen[: len(frozen) - sequence.continues]
    for turn, (group, feeders) in enumerate(zip(sequence.groups, staged, strict=True)):
        allocations: dict[tuple[str, str], tuple[Placement, ...]] = {}
        for one in group:
            if encoding.passes[one] not in allocations:
                allocations[encoding.passes[one]] = encoding.allocation(sequence.line, one, sequence.placements[one])
        passes = tuple(encoding.named(one, allocations[encoding.passes[one]])[0] for one in group)
        if sequence.continues and not turn:
            yield replace(frozen[-1], passes=frozen[-1].passes + passes)
        else:
            yield Group(line.id, passes, frozenset(feeders))


def _keys(floor: Floor, feeders: Ints, turns: Ints) -> Ints:
    """A number for each feeder in its turn."""
    keys: Ints = (turns * len(floor.encoding.parts) + feeders[:, PART]) * floor.problem.slots.shape[1] + feeders[
        :, MACHINE
    ]
    return keys


def _is_fixed(floor: Floor, line: int, feeders: Ints) -> Flags:
    problem = floor.problem
    fixed: Flags = (
        problem.width[problem.line_kind[line], problem.part_profile[feeders[:, PART]], feeders[:, MACHINE]] == 0
    )
    return fixed


def _is_there(floor: Floor, line: int, feeders: Ints) -> Flags:
    there: Flags = floor.starts[line].mounted[feeders[:, PART], feeders[:, MACHINE]] | _is_fixed(floor, line, feeders)
    return there


def _continues(floor: Floor, line: int, groups: Groups, feeders: Ints) -> bool:
    if not (groups and floor.frozen[line]) or floor.options.strategy == Strategy.UNIQUE:
        return False
    names = [one.card for one in floor.frozen[line][-1].passes] + [floor.encoding.passes[one][0] for one in groups[0]]
    has_all = bool(_is_there(floor, line, feeders[feeders[:, FIRST_GROUP] == 0]).all())
    return has_all and not clash(floor.plant.cards[name] for name in names)


def _frozen_placements(floor: Floor, line: int, group: Sequence[int]) -> dict[int, Ints]:
    """The allocations that passes must have to join the last frozen group, which runs their card and side already."""
    frozen = {one.program: one for one in floor.frozen[line][-1].passes}
    encoding = floor.encoding
    return {
        one: encoding.table(line, one, frozen[encoding.passes[one]].allocation)
        for one in group
        if encoding.passes[one] in frozen
    }


def cycle_times(problem: Problem, kind: int, placements: Mapping[int, Ints]) -> Floats:
    """The cycle of each of these passes, in their order."""
    passes, machines = np.array(list(placements), np.int64), problem.machines[kind]
    if not len(passes):
        return np.zeros(0)
    lengths, profiles = (
        np.diff(problem.first_row)[passes],
        problem.part_profile[problem.row_part[rows_of(problem, passes)]],
    )
    work = np.concatenate(list(placements.values())) * problem.place_time[kind, profiles, :machines]
    cycles: Floats = (np.add.reduceat(work, np.cumsum(lengths) - lengths) + problem.load_time[kind, :machines]).max(
        axis=1
    )
    return cycles
