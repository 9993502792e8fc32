"""All that one line does after its frozen groups, with its exact times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from lineassign.domain.cost import excess
from lineassign.domain.line_state import setup_class_of
from lineassign.domain.objective import Score
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Plan
from lineassign.domain.sharing import clash
from lineassign.domain.timeline import Timeline, late_orders, lateness_of
from lineassign.domain.work import OrderKey
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.sequence.floor import Floor
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import Problem, rows_of
from lineassign.search.sequencing.problem import Groups, Outline

PART, MACHINE, FIRST_GROUP, LAST_GROUP = range(4)  # the columns of `LineSequence.feeders`

Placements = Mapping[int, Ints]  # by pass: [row, machine]


class Counting(NamedTuple):
    """How feeder work counts in allocating a group: with this share, and not for what is mounted on that line.

    It is weighed against the cycles, for which some passes have other `panels` than the Problem's.
    """

    share: float
    free_on: int | None = None
    panels: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, kw_only=True)
class LineSequence:
    """`continues` says that its first group is no setup, but runs on in the line's last frozen one."""

    line: int
    outline: Outline
    placements: Placements = field(repr=False)  # in running order
    feeders: Ints = field(repr=False)  # stretches of groups for which a feeder is staged; those of one never overlap
    continues: bool
    load: float
    overtime: float
    starts: Mapping[int, float] = field(repr=False)  # of each pass, on the clock
    late: Mapping[OrderKey, float]
    finish: float
    setups: Mapping[tuple[Counting, tuple[int, ...]], Setup] = field(default_factory=dict, repr=False)  # to search on

    @property
    def groups(self) -> Groups:
        return self.outline.groups

    def apart(self) -> Outline:
        """Its outline with a group for each pass."""
        groups, stops = self.groups, self.outline.stops
        first_stops = [(stop, *[0.0] * (len(group) - 1)) for group, stop in zip(groups, stops, strict=True)]
        return self.outline._replace(groups=tuple((pass_,) for pass_ in self.placements), stops=sum(first_stops, ()))


def score_of(floor: Floor, sequences: Sequence[LineSequence]) -> Score:
    late = dict(floor.frozen_late)
    for key, seconds in (pair for sequence in sequences for pair in sequence.late.items()):
        late[key] = max(seconds, late.get(key, 0.0))
    return floor.options.objective.score(
        overtime=sum(sequence.overtime for sequence in sequences),
        lateness=lateness_of(floor.plant, late),
        finish=max(floor.frozen_finish, *(sequence.finish for sequence in sequences)),
        total=sum(sequence.load for sequence in sequences),
    )


def used_feeders(floor: Floor, groups: Groups, placements: Placements) -> Ints:
    """The feeders of a line on which each group stages just what it uses."""
    problem, passes = floor.problem, [pass_ for group in groups for pass_ in group]
    if not passes:
        return np.zeros((0, 4), np.int64)
    rows, machines = np.concatenate([placements[pass_] for pass_ in passes]).nonzero()
    group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    turns = np.repeat(group_of, np.diff(problem.first_row)[passes])[rows]
    parts = problem.row_part[rows_of(problem, np.array(passes))][rows]
    feeders = np.column_stack([parts, machines, turns, turns])
    return feeders[np.unique(_keys(floor, feeders, turns), return_index=True)[1]]


def measure(floor: Floor, line: int, outline: Outline, placements: Placements, feeders: Ints) -> LineSequence:
    """Work out the line's times by the rules of the domain."""
    problem, programs, named = floor.problem, floor.encoding.programs, floor.encoding.lines[line]
    groups = outline.groups
    continues = _continues(floor, line, groups, feeders)
    if continues:
        placements = {**placements, **_frozen_placements(floor, line, groups[0])}
    placements = {pass_: placements[pass_] for group in groups for pass_ in group}
    cycles = cycle_times(problem, problem.line_kind[line], placements)
    panels = {pass_: outline.panels[pass_] for pass_ in placements if pass_ in outline.panels}
    kit_times = {pass_: moment for pass_ in placements if (moment := outline.kit_times.get(pass_))}
    processing = iter((resized(problem, panels).quantity[list(placements)] * cycles).tolist())
    timeline, stops = Timeline(floor.plant, named, floor.states[line]), list[float]()
    for group, work in zip(groups, _feeder_work(floor, line, len(groups), feeders), strict=True):
        cards = (programs[pass_].card for pass_ in group)
        stops.append(timeline.go_on(cards) if continues and not stops else timeline.set_up(cards, frozenset(), work))
        for pass_ in group:
            timeline.run(programs[pass_], next(processing), max(floor.release[pass_], kit_times.get(pass_, 0.0)))
    times = dict(zip(placements, (when for group in timeline.times() for when in group.passes), strict=True))
    return LineSequence(
        line=line,
        outline=Outline(groups, panels, kit_times, tuple(stops), tuple(cycles.tolist())),
        placements=placements,
        feeders=feeders,
        continues=continues,
        load=timeline.state.load,
        overtime=excess(named, timeline.state.load),
        starts={pass_: when.start for pass_, when in times.items()},
        late=late_orders(floor.plant, ((floor.orders[pass_].key, when.end) for pass_, when in times.items())),
        finish=max((when.end for when in times.values()), default=0.0),
    )


def is_new(floor: Floor, line: int, feeders: Ints) -> Flags:
    """Which of these stretches begin with a feeder that has to be mounted."""
    start = floor.starts[line]
    there = _is_there(floor, line, feeders) if start.keeps_mounted else _is_fixed(floor, line, feeders)
    new: Flags = ~_is_fixed(floor, line, feeders) & ~(there & (feeders[:, FIRST_GROUP] == 0))
    if start.carries_over:
        beginnings, ends = (
            _keys(floor, feeders, feeders[:, FIRST_GROUP]),
            _keys(floor, feeders, feeders[:, LAST_GROUP] + 1),
        )
        new &= ~np.isin(beginnings, ends)
    return new


def plan_of(floor: Floor, sequences: Sequence[LineSequence]) -> Plan:
    numbers = _lot_numbers(floor, sequences)
    return Plan(floor.options.strategy, tuple(group for it in sequences for group in _groups(floor, it, numbers)))


def resized(problem: Problem, panels: Mapping[int, int]) -> Problem:
    """The problem in which these passes have these panels."""
    if not panels:
        return problem
    quantity = problem.quantity.copy()
    quantity[list(panels)] = list(panels.values())
    return problem._replace(quantity=quantity)


def cycle_times(problem: Problem, kind: int, placements: Placements) -> Floats:
    """The cycle of each of these passes, in their order."""
    passes, machines = np.array(list(placements), np.int64), problem.machines[kind]
    if not len(passes):
        return np.zeros(0)
    lengths = np.diff(problem.first_row)[passes]
    profiles = problem.part_profile[problem.row_part[rows_of(problem, passes)]]
    placing = np.concatenate(list(placements.values())) * problem.place_time[kind, profiles, :machines]
    busy = np.add.reduceat(placing, np.cumsum(lengths) - lengths) + problem.load_time[kind, :machines]
    cycles: Floats = busy.max(axis=1) * problem.pace[kind, passes]
    return cycles


def _feeder_work(floor: Floor, line: int, groups: int, feeders: Ints) -> list[list[float]]:
    """For each group, the time to mount the new feeders of each machine that gets any."""
    problem, new = floor.problem, feeders[is_new(floor, line, feeders)]
    change_time = problem.change_time[problem.line_kind[line], problem.part_profile[new[:, PART]], new[:, MACHINE]]
    work = np.zeros((groups, problem.slots.shape[1]))
    gets_any = np.zeros(work.shape, bool)
    np.add.at(work, (new[:, FIRST_GROUP], new[:, MACHINE]), change_time)
    gets_any[new[:, FIRST_GROUP], new[:, MACHINE]] = True
    return [times[machines].tolist() for times, machines in zip(work, gets_any, strict=True)]


def _lot_numbers(floor: Floor, sequences: Sequence[LineSequence]) -> dict[int, int]:
    """By lot: an order's lots are numbered in the order in which they start, but frozen ones keep their numbers."""
    frozen = floor.plant.lots_in_frozen
    starts = {pass_: start for sequence in sequences for pass_, start in sequence.starts.items()}
    taken, numbers = set(frozen), {}
    for at in dict.fromkeys(floor.problem.pass_lot[sorted(starts, key=starts.__getitem__)].tolist()):
        lot = floor.encoding.lots[at]
        free = (number for number in count(1) if (lot.order, number) not in taken)
        numbers[at] = lot.number if (lot.order, lot.number) in frozen else next(free)
        taken.add((lot.order, numbers[at]))
    return numbers


def _named(floor: Floor, sequence: LineSequence, group: Sequence[int], numbers: Mapping[int, int]) -> Iterator[Pass]:
    outline = sequence.outline
    for pass_, named in zip(group, floor.encoding.named(sequence.line, group, sequence.placements), strict=True):
        lot = int(floor.problem.pass_lot[pass_])
        is_first = named.program.operations[0] == next(iter(floor.encoding.lots[lot].panels))
        kit_time = outline.kit_times.get(pass_) if is_first else None
        yield replace(named, panels=outline.panels.get(pass_, named.panels), lot=numbers[lot], kit_time=kit_time)


def _groups(floor: Floor, sequence: LineSequence, numbers: Mapping[int, int]) -> Iterator[Group]:
    encoding, frozen, line = floor.encoding, floor.frozen[sequence.line], floor.encoding.lines[sequence.line]
    staged: list[set[Feeder]] = [set(line.fixed) for _ in sequence.groups]
    for part, machine, first, last in sequence.feeders.tolist():
        feeder = Feeder(line.machines[machine].id, encoding.parts[part])
        for feeders in staged[first : last + 1]:
            feeders.add(feeder)
    yield from frozen[:-1] if sequence.continues else frozen
    for turn, (group, feeders) in enumerate(zip(sequence.groups, staged, strict=True)):
        passes = tuple(_named(floor, sequence, group, numbers))
        if sequence.continues and not turn:
            yield replace(frozen[-1], passes=frozen[-1].passes + passes)
        else:
            yield Group(line.id, passes, frozenset(feeders))


def _keys(floor: Floor, feeders: Ints, turns: Ints) -> Ints:
    """A number for each feeder in its turn."""
    parts, machines = len(floor.encoding.parts), floor.problem.slots.shape[1]
    keys: Ints = (turns * parts + feeders[:, PART]) * machines + feeders[:, MACHINE]
    return keys


def _is_fixed(floor: Floor, line: int, feeders: Ints) -> Flags:
    problem = floor.problem
    width = problem.width[problem.line_kind[line], problem.part_profile[feeders[:, PART]], feeders[:, MACHINE]]
    fixed: Flags = width == 0
    return fixed


def _is_there(floor: Floor, line: int, feeders: Ints) -> Flags:
    there: Flags = floor.starts[line].mounted[feeders[:, PART], feeders[:, MACHINE]] | _is_fixed(floor, line, feeders)
    return there


def _continues(floor: Floor, line: int, groups: Groups, feeders: Ints) -> bool:
    """Whether the first group can join the last frozen one, and leave that one's stop as it is."""
    if not (groups and floor.frozen[line]) or floor.options.strategy == Strategy.UNIQUE:
        return False
    names = [pass_.card for pass_ in floor.frozen[line][-1].passes] + [floor.orders[pass_].card for pass_ in groups[0]]
    cards, line_class = [floor.plant.cards[name] for name in names], floor.states[line].setup_class
    keeps_class = line_class is None or setup_class_of(cards) in (None, line_class)
    has_all = bool(_is_there(floor, line, feeders[feeders[:, FIRST_GROUP] == 0]).all())
    return has_all and keeps_class and not clash(cards)


def _frozen_placements(floor: Floor, line: int, group: Sequence[int]) -> dict[int, Ints]:
    """The allocations that passes must have to join the last frozen group, which runs their program already."""
    frozen, programs = {pass_.program: pass_ for pass_ in floor.frozen[line][-1].passes}, floor.encoding.programs
    alike = (pass_ for pass_ in group if programs[pass_] in frozen)
    return {pass_: floor.encoding.table(line, pass_, frozen[programs[pass_]].allocation) for pass_ in alike}
