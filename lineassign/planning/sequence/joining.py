"""Join the lots of an order wherever the plan is no worse for it, so that none is split for nothing."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import LineSequence, measure, score_of
from lineassign.search.problem import FLIPPED, NONE
from lineassign.search.sequencing.problem import Outline


def with_lots_joined(floor: Floor, allocator: LineAllocator, sequences: list[LineSequence]) -> list[LineSequence]:
    for lots in _split_orders(floor, sequences):
        score, gone = score_of(floor, sequences), set[int]()
        for giver, taker in permutations(lots, 2):
            joined = None if {giver, taker} & gone else _joined(floor, allocator, sequences, giver, taker)
            if joined and (joined_score := score_of(floor, joined)) <= score:
                sequences, score = joined, joined_score
                gone.add(giver)
    return sequences


def _split_orders(floor: Floor, sequences: list[LineSequence]) -> Iterator[list[int]]:
    """The lots of each that could be joined."""
    lots = defaultdict(set)
    for pass_ in (pass_ for sequence in sequences for pass_ in sequence.outline.panels):
        lots[floor.orders[pass_].key].add(int(floor.problem.pass_lot[pass_]))
    return (sorted(its) for its in lots.values() if len(its) > 1)


def _joined(
    floor: Floor, allocator: LineAllocator, sequences: list[LineSequence], giver: int, taker: int
) -> list[LineSequence] | None:
    """The plan in which one lot builds the other's panels too; None where it cannot."""
    programs = floor.encoding.programs
    (source, given), (target, taken) = (_find(floor, sequences, lot) for lot in (giver, taker))
    more = {step: source.outline.panels[pass_] for pass_ in given for step in programs[pass_].operations}
    panels = {}
    for pass_ in taken:
        added = {more.pop(step, 0) for step in programs[pass_].operations}
        panels[pass_] = target.outline.panels[pass_] + added.pop()
        if added or panels[pass_] > floor.most_panels[target.line, pass_]:
            return None
    if more or (floor.problem.lot_passes[taker, FLIPPED] != NONE and len(set(panels.values())) > 1):
        return None  # a lot that may take the flipper stays even
    kit_time = max(source.outline.kit_times.get(given[0], 0.0), target.outline.kit_times.get(taken[0], 0.0))

    def outline_of(sequence: LineSequence) -> Outline:
        old = sequence.outline
        groups = tuple(left for group in old.groups if (left := tuple(it for it in group if it not in given)))
        return Outline(groups, {**old.panels, **panels}, {**old.kit_times, **dict.fromkeys(taken, kit_time)})

    def changed(sequence: LineSequence) -> LineSequence:
        outline = outline_of(sequence)
        ways = [allocator.as_given(sequence.line, outline, sequence.placements)]
        if len(outline.groups) == len(sequence.groups):
            ways.append(measure(floor, sequence.line, outline, sequence.placements, sequence.feeders))
        return min(ways, key=lambda way: score_of(floor, [way]))

    return [changed(sequence) if sequence.line in (source.line, target.line) else sequence for sequence in sequences]


def _find(floor: Floor, sequences: list[LineSequence], lot: int) -> tuple[LineSequence, list[int]]:
    """The lot's line and passes."""
    found = ((it, [pass_ for pass_ in it.outline.panels if floor.problem.pass_lot[pass_] == lot]) for it in sequences)
    return next(pair for pair in found if pair[1])
