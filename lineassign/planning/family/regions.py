"""Pick groups that belong together, and turn them into the arrays that the search over groupings works on."""

from collections.abc import Iterator, Sequence

import numpy as np

from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.parameters import CLUSTERS
from lineassign.search.allocation.allocate import Allocation
from lineassign.search.arrays import Flags, Floats, Ints, no_halt
from lineassign.search.grouping.anneal import Regrouping
from lineassign.search.grouping.estimate import Cuts, Estimator
from lineassign.search.grouping.parameters import FILL_CUT
from lineassign.search.grouping.schedule import Scale
from lineassign.search.grouping.state import Grouping, Region
from lineassign.search.part_index import PartIndex
from lineassign.search.problem import LAST, NONE, Problem, rows_of
from lineassign.search.rng import generator


def clusters(
    problem: Problem,
    solution: Solution,
    passes: int,
    random: np.random.Generator,
    noise: float = CLUSTERS.noise,
    seeds: Sequence[int] = (),
) -> Iterator[list[int]]:
    """Split the groups into clusters of about so many passes, each grown by the cards and rare parts in common.

    The first begins with the groups `seeds`.
    """
    members = np.array([one for group in solution.groups for one in group.setup.passes])
    sizes = np.array([len(group.setup.passes) for group in solution.groups])
    group_of, count = np.repeat(np.arange(len(sizes)), sizes), len(sizes)
    lines = np.array([group.line for group in solution.groups])
    row_group = np.repeat(group_of, np.diff(problem.first_row)[members])
    parts = PartIndex(row_group, problem.row_part[rows_of(problem, members)], count, len(problem.part_profile))
    cards = PartIndex(group_of, problem.pass_card[members], count, len(problem.card_passes))
    rarity, breadth = 1 / np.maximum(parts.uses, 1), np.sqrt(np.bincount(parts.pair_user))
    card_bonus = np.full(len(cards.uses), CLUSTERS.card_bonus)
    clashing, free = _clashing_groups(problem, members, group_of), np.ones(count, bool)
    waiting = list(seeds)
    while free.any():
        held, in_common, bonus = np.zeros(len(rarity), bool), np.zeros(count), np.ones(count)
        on_its_lines, clashes_with_all = np.zeros(count, bool), np.ones(count, bool)
        cluster: list[int] = []
        while free.any() and (waiting or len(cluster) < 2 or sizes[cluster].sum() < passes):
            likeness = (in_common / breadth + 1e-6) * (bonus + CLUSTERS.line_bonus * on_its_lines)
            likeness[clashes_with_all] *= CLUSTERS.clash_factor
            chosen = waiting.pop() if waiting else int((likeness * random.lognormal(0, noise, count) * free).argmax())
            cluster.append(chosen)
            new = parts.parts_of(chosen)[~held[parts.parts_of(chosen)]]
            parts.credit(in_common, new, rarity)
            cards.credit(bonus, cards.parts_of(chosen), card_bonus)
            free[chosen], held[new] = False, True
            on_its_lines |= lines == lines[chosen]
            clashes_with_all &= clashing[chosen]
        yield cluster


def _clashing_groups(problem: Problem, members: Ints, group_of: Ints) -> Flags:
    """[group, group]: whether a pass of the one clashes with a pass of the other."""
    holds = np.zeros((group_of[-1] + 1, len(problem.clashes)))
    holds[group_of, problem.pass_class[members]] = 1
    clashing: Flags = holds @ problem.clashes @ holds.T > 0
    return clashing


def region_of(
    problem: Problem, solution: Solution, fits: Flags, row_item: Ints, cuts: Sequence[Cuts]
) -> tuple[Region, Grouping, Ints]:
    """The solution as a region, its grouping there, and the problem's number for each of the region's passes."""
    group_of = {one: index for index, group in enumerate(solution.groups) for one in group.setup.passes}
    whole_cards = np.unique([problem.pass_card[one] for one in group_of if one not in solution.tied]).astype(np.int64)
    routes = np.vstack([problem.card_passes[whole_cards], np.full((len(solution.tied), 3), NONE)])
    routes[len(whole_cards) :, LAST] = list(solution.tied)
    present = routes != NONE
    passes = routes[present]
    runs_on = problem.runs_on[passes] & fits[:, passes][problem.line_kind].T
    ranks = np.tile([0.0, 1.0], (len(passes), 1))
    for at, (one, limits) in enumerate(solution.tied.items(), len(passes) - len(solution.tied)):
        runs_on[at] = np.arange(len(solution.room)) == solution.groups[group_of[one]].line
        ranks[at] = limits

    items = row_item[rows_of(problem, passes)]
    row_pass = np.repeat(np.arange(len(passes)), np.diff(problem.first_row)[passes])
    shared = (items > 0) & (np.bincount(items)[items] > 1)
    used, items = np.unique(items[shared], return_inverse=True)
    row_pass, by_item = row_pass[shared], np.argsort(items, kind="stable")
    region = Region(
        line_kind=problem.line_kind,
        room=np.minimum(solution.room, 1e12),
        card_passes=np.where(present, np.cumsum(present).reshape(present.shape) - 1, NONE),
        pass_card=present.nonzero()[0].copy(),
        pass_class=problem.pass_class[passes],
        clashes=problem.clashes,
        runs_on=np.ascontiguousarray(runs_on),
        ranks=ranks,
        first_row=np.searchsorted(row_pass, np.arange(len(passes) + 1)),
        row_item=items,
        first_user=np.searchsorted(items[by_item], np.arange(len(used) + 1)),
        users=row_pass[by_item],
        fixed=np.array([kind.fixed for kind in cuts]),
        own=np.array([kind.own[passes] for kind in cuts]),
        shared=np.array([kind.shared[used] for kind in cuts]),
    )
    grouping = Grouping(
        group_of=np.array([group_of.get(one, NONE) for one in passes.tolist()], np.int64),
        line=np.array([group.line for group in solution.groups], np.int64),
        rank=np.array([group.rank for group in solution.groups], float),
    )
    return region, grouping, passes


def with_spare_slots(region: Region, margin: Floats) -> Region:
    """The region as if each kind of line had that share of its slots fewer, though enough for any one pass."""
    fixed, own = region.fixed.copy(), region.own.copy()
    fixed[:, FILL_CUT] -= np.ceil(margin * fixed[:, FILL_CUT])
    own[..., FILL_CUT] = np.minimum(own[..., FILL_CUT], -fixed[:, FILL_CUT, None])
    return region._replace(fixed=fixed, own=own)


def warm_up(problem: Problem) -> None:
    fits = np.ones((1, 2), bool)
    estimator = Estimator(problem, fits, np.zeros(fits.shape))
    setup = Setup(0, (0, 1), Allocation(1.0, np.zeros((2, 2), np.int64), np.zeros(2), np.zeros(2)))
    solution = Solution((Placed(0, setup, 0.5),), problem.capacity)
    region, start, _ = region_of(problem, solution, fits, estimator.row_item, [estimator.first_cuts(0)])
    Regrouping(region, start, Scale.of(region).annealing(1.0, 1.0), generator(0), no_halt()).run(0, 1, 1)
