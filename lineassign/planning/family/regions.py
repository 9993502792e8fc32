"""Pick groups that belong together, and turn them into the arrays that the search over groupings works on."""

from collections.abc import Iterator, Sequence

import numpy as np

from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.parameters import CLUSTERS
from lineassign.search.allocation.allocate import Allocation
from lineassign.search.arrays import Flags, Ints, no_halt
from lineassign.search.grouping.anneal import Regrouping
from lineassign.search.grouping.estimate import Cuts, Estimator
from lineassign.search.grouping.schedule import Scale
from lineassign.search.grouping.state import Grouping, Region
from lineassign.search.problem import LAST, NONE, Problem, rows_of
from lineassign.search.rng import generator


def clusters(problem: Problem, solution: Solution, passes: int, random: np.random.Generator) -> Iterator[list[int]]:
    """Split the groups into clusters of about so many passes, each grown by the cards and rare parts in common."""
    members = np.array([one for group in solution.groups for one in group.setup.passes])
    sizes = np.array([len(group.setup.passes) for group in solution.groups])
    group_of = np.repeat(np.arange(len(sizes)), sizes)
    lines = np.array([group.line for group in solution.groups])
    rows = rows_of(problem, members)
    row_group, parts = np.repeat(group_of, np.diff(problem.first_row)[members]), problem.row_part[rows]
    rarity = 1 / np.bincount(parts)[parts] / np.sqrt(np.bincount(row_group))[row_group]
    clashing = _clashing_groups(problem, members, group_of)
    free = np.ones(len(sizes), bool)
    while free.any():
        held, cards = np.zeros(len(problem.part_profile), bool), np.zeros(len(problem.card_passes), bool)
        cluster: list[int] = []
        while free.any() and (len(cluster) < 2 or sizes[cluster].sum() < passes):
            cards_in_common = np.bincount(group_of, cards[problem.pass_card[members]])
            likeness = np.bincount(row_group, rarity * held[parts]) + 1e-6
            likeness *= 1 + CLUSTERS.card_bonus * cards_in_common + CLUSTERS.line_bonus * np.isin(lines, lines[cluster])
            likeness[clashing[cluster].all(axis=0)] *= CLUSTERS.clash_factor
            chosen = int((likeness * random.lognormal(0, CLUSTERS.noise, len(sizes)) * free).argmax())
            cluster.append(chosen)
            free[chosen] = False
            held[parts[row_group == chosen]] = cards[problem.pass_card[members[group_of == chosen]]] = True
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


def warm_up(problem: Problem) -> None:
    fits = np.ones((1, 2), bool)
    estimator = Estimator(problem, fits, np.zeros(fits.shape))
    setup = Setup(0, (0, 1), Allocation(1.0, np.zeros((2, 2), np.int64), np.zeros(2), np.zeros(2)))
    solution = Solution((Placed(0, setup, 0.5),), problem.capacity)
    region, start, _ = region_of(problem, solution, fits, estimator.row_item, [estimator.first_cuts(0)])
    Regrouping(region, start, Scale.of(region).annealing(1.0, 1.0), generator(0), no_halt()).run(0, 1, 1)
