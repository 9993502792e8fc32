"""Translate the family solution into a programme for each line, and programmes into a plan."""

from collections.abc import Iterable, Iterator

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Plan
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.solution import Solution
from lineassign.search.arrays import Ints
from lineassign.search.sequencing.rework import Workshop
from lineassign.search.staging.anneal import Programme


def programmes_of(solution: Solution, workshop: Workshop) -> list[Programme]:
    """The same groups in the same order. They mount no feeder that the solution does not, so they cost no more."""
    lengths = np.diff(workshop.problem.first_row)
    ordered = sorted(solution.groups, key=lambda group: group.rank)
    programmes = []
    for line in range(len(solution.room)):
        setups = [group.setup for group in ordered if group.line == line]
        placements: dict[int, Ints] = {}
        for setup in setups:
            blocks = np.split(setup.allocation.placements, np.cumsum(lengths[list(setup.passes)])[:-1])
            placements.update(zip(setup.passes, blocks, strict=True))
        programmes.append(workshop.first(line, tuple(setup.passes for setup in setups), placements))
    return programmes


def plan_of(encoding: Encoding, programmes: Iterable[Programme]) -> Plan:
    return Plan(Strategy.SEQUENCE, tuple(group for programme in programmes for group in _groups(encoding, programme)))


def _groups(encoding: Encoding, programme: Programme) -> Iterator[Group]:
    """A group that mounts nothing is no setup: its passes join the group before."""
    line = encoding.lines[programme.line]
    staged: list[set[Feeder]] = [set() for _ in programme.groups]
    for part, machine, first, last in programme.feeders.tolist():
        feeder = Feeder(line.machines[machine].id, encoding.parts[part])
        for feeders in staged[first : last + 1]:
            feeders.add(feeder)
    setups: list[tuple[list[int], set[Feeder]]] = []
    for group, feeders in zip(programme.groups, staged, strict=True):
        if setups and feeders <= setups[-1][1]:
            setups[-1][0].extend(group)
        else:
            setups.append((list(group), feeders))
    for passes, feeders in setups:
        placements = np.concatenate([programme.placements[one] for one in passes])
        yield Group(line.id, encoding.group(programme.line, passes, placements).passes, frozenset(feeders))
