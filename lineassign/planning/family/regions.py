"""Pick groups that belong together, and turn them into the arrays that the search over groupings works on."""

from collections.abc import Iterator, Sequence

import numpy as np

from lineassign.planning.common.solution import Solution
from lineassign.search.arrays import Flags, Ints
from lineassign.search.grouping.anneal import Grouping
from lineassign.search.grouping.estimate import Lanes
from lineassign.search.grouping.state import Region
from lineassign.search.problem import LAST, NONE, Problem, rows_of


def clusters(problem: Problem, solution: Solution, passes: int, random: np.random.Generator) -> Iterator[list[int]]:
    """Split the groups into clusters of about so many passes, each grown by the cards and rare parts in common."""
    members = np.array([one for group in solution.groups for one in group.setup.passes])
    sizes = np.array([len(group.setup.passes) for group in solution.groups])
    group_of = np.repeat(np.arange(len(sizes)), sizes)
    lines = np.array([group.line for group in solution.groups])
    rows = rows_of(problem, members)
    row_group, parts = np.repeat(group_of, np.diff(problem.first_row)[members]), problem.row_part[rows]
    rarity = 1 / np.bincount(parts)[parts] / np.sqrt(np.bincount(row_group))[row_group]
    free = np.ones(len(sizes), bool)
    while free.any():
        held, cards = np.zeros(len(problem.part_profile), bool), np.zeros(len(problem.card_passes), bool)
        cluster: list[int] = []
        while free.any() and (len(cluster) < 2 or sizes[cluster].sum() < passes):
            kinship = np.bincount(row_group, rarity * held[parts]) + 1e-6
            kinship *= 1 + 2 * np.bincount(group_of, cards[problem.pass_card[members]]) + np.isin(lines, lines[cluster])
            chosen = int((kinship * random.lognormal(0, 0.7, len(sizes)) * free).argmax())
            cluster.append(chosen)
            free[chosen] = False
            held[parts[row_group == chosen]] = cards[problem.pass_card[members[group_of == chosen]]] = True
        yield cluster


def region_of(
    problem: Problem, solution: Solution, fits: Flags, row_item: Ints, lanes: Sequence[Lanes]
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
        runs_on=np.ascontiguousarray(runs_on),
        ranks=ranks,
        first_row=np.searchsorted(row_pass, np.arange(len(passes) + 1)),
        row_item=items,
        first_user=np.searchsorted(items[by_item], np.arange(len(used) + 1)),
        users=row_pass[by_item],
        fixed=np.array([kind.fixed for kind in lanes]),
        own=np.array([kind.own[passes] for kind in lanes]),
        shared=np.array([kind.shared[used] for kind in lanes]),
    )
    grouping = Grouping(
        group_of=np.array([group_of.get(one, NONE) for one in passes.tolist()], np.int64),
        line=np.array([group.line for group in solution.groups], np.int64),
        rank=np.array([group.rank for group in solution.groups], float),
    )
    return region, grouping, passes
