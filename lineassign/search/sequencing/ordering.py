"""Propose new groups and a new order for some lines, by the estimate that pools each line's slots."""

import math
from collections.abc import Sequence

import numpy as np

from lineassign.search.arrays import Bits, Flags, Floats, Ints
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, Problem, rows_of
from lineassign.search.records import Records, records
from lineassign.search.sequencing.magazine import GROUP, LINE, MOST_ALIKE, MOST_LINES, PASS, PLACE, Lineup
from lineassign.search.sequencing.pace import Pace, between
from lineassign.search.sequencing.reorder import MOVE, Climate, reorder
from lineassign.search.staging.anneal import Groups, Programme

MOVES = 500  # for each pass, at an effort of 1
MOST_STAGE_MOVES = 2000
LEAST_STAGES = 10
ORDER_HEAT = (0.9, 0.18)  # in feeder changes
REGROUP_HEAT = (4.5, 0.5)
REGROUP_SHARE = 0.85
SPARE_GROUPS = 0.3  # for each group that a line has
TIE_WEIGHT = 0.01
SEAM_WEIGHT = 0.3
OVERTIME_WEIGHT = 20.0
WORD = 64


class Ordering:
    """`alone` is by [kind, pass]: the time of a pass with a setup of its own, or infinity where it does not fit.

    Without `regroup`, only the order of each line's groups changes. With it, passes may join until they `fill`
    that share of a line's slots.
    """

    def __init__(
        self, problem: Problem, alone: Floats, programmes: Sequence[Programme], regroup: bool, fill: float
    ) -> None:
        self._problem, self._regroup = problem, regroup
        self._lines = np.array([programme.line for programme in programmes])
        self._kinds = problem.line_kind[self._lines]
        running = [one for programme in programmes for group in programme.groups for one in group]
        routes = problem.card_passes[np.unique(problem.pass_card[running])].T  # the backs come first
        self._passes = routes[routes != NONE]
        self._number = np.full(len(problem.quantity) + 1, NONE)  # the last stands for NONE
        self._number[self._passes] = np.arange(len(self._passes))
        self._places = [self._with_spares(programme.groups) for programme in programmes]
        self._lineup = self._build(alone, fill)
        self._move = records(MOVE, 1)[0]
        self._least = math.inf
        self._limit_lines(programmes)

    def shake(self, moves: int, random: Bits, halt: Ints) -> None:
        """Make moves whatever they cost, and forget what came before."""
        share = 0.7 if self._regroup else 0.0
        reorder(self._lineup, self._move, Climate(moves, 1e30, share, 0.0, 0.0, 0.0), -math.inf, random, halt)
        self._least = math.inf
        self._run(Climate(0, 0.0, 0.0, 0.0, OVERTIME_WEIGHT, 0.0), random, halt)

    def anneal(self, pace: Pace, random: Bits, halt: Ints) -> None:
        lines = self._lineup.lines
        change = max(lines["feeder_time"].mean(), lines["changeover_time"].mean() / 100, 1e-6)
        moves = MOVES * pace.effort * (len(self._passes) if self._regroup else len(self._lineup.places))
        stages = max(math.ceil(moves / MOST_STAGE_MOVES), LEAST_STAGES)
        heat, share, seam = (REGROUP_HEAT, REGROUP_SHARE, 0.0) if self._regroup else (ORDER_HEAT, 0.0, SEAM_WEIGHT)
        for progress in pace.stages(stages, halt):
            now = change * between(heat, progress)
            climate = Climate(math.ceil(moves / stages), now, share, TIE_WEIGHT, OVERTIME_WEIGHT, seam * change)
            self._run(climate, random, halt)

    def groups(self) -> list[Groups]:
        """The best so far, for each line."""
        lineup = self._lineup
        members: dict[int, list[int]] = {}
        for one, group in zip(self._passes.tolist(), lineup.passes["best_group"].tolist(), strict=True):
            members.setdefault(group, []).append(one)
        orders = np.split(lineup.places["best_group"], lineup.lines["first"][1:])
        return [tuple(tuple(sorted(members[at])) for at in order.tolist() if at in members) for order in orders]

    def _run(self, climate: Climate, random: Bits, halt: Ints) -> None:
        self._least = reorder(self._lineup, self._move, climate, self._least, random, halt)

    def _with_spares(self, groups: Groups) -> Groups:
        """The groups, with empty ones spread among them for passes to move into."""
        places = list(groups)
        spares = 2 + int(SPARE_GROUPS * len(groups)) if self._regroup else 0
        for spare in range(spares, 0, -1):
            places.insert(len(groups) * spare // spares, ())
        return tuple(places)

    def _limit_lines(self, programmes: Sequence[Programme]) -> None:
        """Correct each line's capacity by the error of the estimate at the start."""
        lines, idle = self._lineup.lines, Climate(0, 0.0, 0.0, 0.0, OVERTIME_WEIGHT, 0.0)
        no_random, no_halt = np.ones(1, np.uint64), np.zeros(1, np.int64)
        self._run(idle, no_random, no_halt)
        error = lines["cost"] - [programme.time for programme in programmes]
        lines["capacity"], self._least = self._problem.capacity[self._lines] + error, math.inf
        self._run(idle, no_random, no_halt)

    def _build(self, alone: Floats, fill: float) -> Lineup:
        problem = self._problem
        rows = rows_of(problem, self._passes)
        parts, column = np.unique(problem.row_part[rows], return_inverse=True)
        uses = np.zeros((len(self._passes), len(parts)), bool)
        uses[self._number[problem.row_pass[rows]], column] = True
        width = self._widths(problem.part_profile[parts])
        lines, rounding = self._line_records(problem.part_profile[parts], fill)
        sides = problem.card_passes[problem.pass_card[self._passes], FLIPPED] != self._passes
        shared = uses[sides].sum(axis=0) > 1
        # Each part with a bit is taken out of the pass's own time, as the walk charges for those that it mounts.
        time = np.full((len(self._passes), MOST_LINES), np.inf)
        own = alone[self._kinds][:, self._passes].T
        for index, started in enumerate(self._places):
            # A pass may fit in its group though no allocation for it alone was found.
            running = self._number[[one for group in started for one in group]]
            own[running, index] = np.nan_to_num(own[running, index], posinf=0.0)
        own -= problem.changeover_time[self._kinds] + rounding
        own -= np.outer(uses[:, shared].sum(axis=1), lines["feeder_time"])
        time[:, : len(lines)] = np.where(problem.runs_on[self._passes][:, self._lines], own, np.inf)
        card = self._number[problem.card_passes[problem.pass_card[self._passes]]]
        passes = records(
            PASS,
            len(self._passes),
            time=time,
            own_slots=uses[:, ~shared] @ width[~shared],
            back=card[:, FIRST],
            front=card[:, LAST],
            flipped=card[:, FLIPPED],
            alike=_most_alike(uses[:, shared], card[:, LAST]),
            group=NONE,
        )
        groups = self._group_records(passes)
        bits, word_width = _pack(uses[:, shared], width[shared])
        places = records(PLACE, len(groups), group=np.arange(len(groups)))
        return Lineup(
            lines, passes, groups, places, bits, np.zeros((len(groups) + 1, len(word_width)), np.uint64), word_width
        )

    def _widths(self, profiles: Ints) -> Ints:
        """The slots that each part takes on the machine that places it fastest."""
        problem = self._problem
        slowness = np.where(problem.places, problem.place_time, np.inf)[self._kinds]
        fastest = slowness == slowness.min(axis=(0, 2), keepdims=True)
        width: Floats = np.where(fastest, problem.width[self._kinds], np.inf).min(axis=(0, 2))
        return width[profiles].astype(np.int64)

    def _line_records(self, profiles: Ints, fill: float) -> tuple[Records, Floats]:
        """The lines, and what each of their setups loses as feeders come whole."""
        problem, kinds = self._problem, self._kinds
        able = problem.places[kinds][:, profiles].sum(axis=1)  # [line, machine]
        change = problem.change_time[kinds][:, profiles].sum(axis=1) / np.maximum(able, 1)
        # The machines are changed side by side, and the last to finish is about half a feeder behind the mean.
        feeder_time = 1 / np.maximum(((able > 0) / np.maximum(change, 1e-9)).sum(axis=1), 1e-9)
        rounding = np.maximum((able > 0).sum(axis=1) - 1, 0) * feeder_time / 2
        slots = (problem.slots[kinds] * (able > 0)).sum(axis=1)
        ends = np.cumsum([len(places) for places in self._places])
        lines = records(
            LINE,
            len(kinds),
            slots=slots,
            group_slots=slots * fill,
            changeover_time=problem.changeover_time[kinds] + rounding,
            feeder_time=feeder_time,
            capacity=np.inf,
            first=np.append(0, ends[:-1]),
            end=ends,
        )
        return lines, rounding

    def _group_records(self, passes: Records) -> Records:
        """The groups as they start, with their passes linked into lists."""
        placed = [(line, group) for line, places in enumerate(self._places) for group in places]
        first_pass = np.full(len(placed), NONE)
        group_of, following = passes["group"], passes["next"]
        for index, (_, group) in enumerate(placed):
            for one in self._number[list(group)].tolist():
                group_of[one], following[one], first_pass[index] = index, first_pass[index], one
        return records(
            GROUP,
            len(placed),
            line=[line for line, _ in placed],
            place=np.arange(len(placed)),
            first_pass=first_pass,
            stale=True,
            changed=True,
            known_fill=np.iinfo(np.int64).max,
        )


def _most_alike(uses: Flags, card: Ints) -> Ints:
    """[pass, rank]: the passes of other cards that have the most parts in common with each, for their sizes."""
    table = uses.astype(np.float32)
    likeness = table @ table.T / np.sqrt(table.sum(axis=1) + 1)
    likeness[card[:, None] == card] = -1
    return np.argsort(-likeness, axis=1, kind="stable")[:, np.arange(MOST_ALIKE) % len(card)]


def _pack(uses: Flags, width: Ints) -> tuple[Bits, Ints]:
    """Each pass's parts as words of bits, and the width of each word's parts."""
    words, widths = [np.zeros((len(uses), 0), bool)], []
    for slots in np.unique(width).tolist():
        block = uses[:, width == slots]
        words.append(np.pad(block, ((0, 0), (0, -block.shape[1] % WORD))))
        widths += [slots] * (words[-1].shape[1] // WORD)
    packed = np.ascontiguousarray(np.packbits(np.hstack(words), axis=1))
    return packed.view(np.uint64), np.array(widths, np.int64)
