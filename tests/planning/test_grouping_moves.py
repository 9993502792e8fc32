"""Each move of the search over groupings against a full evaluation of the estimate."""

import numpy as np
import pytest

from lineassign.search.grouping import moves
from lineassign.search.grouping.parameters import FILL_CUT, MERGE, RELOCATE, SWAP, TIME_CUTS
from lineassign.search.grouping.state import carry_out, new_state, overtime_cost, rerank, rescore, undo
from lineassign.search.problem import NONE, have_clash
from lineassign.search.rng import generator
from tests.support.kernels import WRAPS_AROUND, penalty
from tests.support.search_plants import first_context, random_plant, whole_region

pytestmark = pytest.mark.filterwarnings(WRAPS_AROUND)

MULTIPLIERS, WEIGHT, MARGIN = np.array([0.5, 0.0]), 0.01, 3.0


@pytest.fixture(scope="module")
def context():
    plant = random_plant(1, cards=8, slots=5, classes=("lead", None, "lead-free"), fixed=True)
    return first_context(plant, strategy="unique")


class Search:
    def __init__(self, context):
        region, start, self.passes, self.estimator, self.cuts = whole_region(context)
        self.problem, self.region = context.problem, region._replace(room=np.array([1500.0, 1000.0]))
        self.groups, self.journal = new_state(self.region, start)
        self.state = self.region, self.groups, self.journal
        carry_out(*self.state)
        rescore(*self.state)

    def evaluate(self):
        """Time, overflow, fill and the penalty on overtime, from nothing but each pass's group."""
        totals, load = np.zeros(3), np.zeros(2)
        for group in set(self.groups.group_of) - {NONE}:
            members, line = self.passes[self.groups.group_of == group], self.groups.line[group]
            assert sorted(self.passes[self.groups.members[group, : self.groups.size[group]]]) == sorted(members)
            assert self.problem.runs_on[members, line].all()
            assert not have_clash(self.problem, members)
            cuts = self.cuts[self.region.line_kind[line]]
            levels = self.estimator.levels(cuts, members)
            time, overflow = levels[:TIME_CUTS].max(), max(levels[TIME_CUTS:].max(), 0.0)
            totals += time, overflow * len(members), levels[FILL_CUT] - cuts.fixed[FILL_CUT]
            load[line] += time
        assert self.groups.load == pytest.approx(load, abs=1e-6)
        return np.append(totals, penalty(MULTIPLIERS, WEIGHT, load + MARGIN - self.region.room))

    def routes(self):
        """Each card's groups, for the back, the front and both at once. They must make one route on one line."""
        routes = np.where(self.region.lot_passes == NONE, NONE, self.groups.group_of[self.region.lot_passes])
        for (back, front, both), passes in zip(routes, self.region.lot_passes, strict=True):
            assert (front == NONE) != (both == NONE)
            assert (back != NONE) == (passes[0] != NONE and both == NONE)
            if back != NONE:
                assert self.groups.line[back] == self.groups.line[front]
                assert self.groups.rank[back] <= self.groups.rank[front]
        return routes

    def hold(self, random, keep):
        """Check the move in the journal, and keep it or take it back. Return whether it changed anything."""
        before, routes, ranks = self.evaluate(), self.routes(), self.groups.rank.copy()
        carry_out(*self.state)
        delta = [*rescore(*self.state), overtime_cost(*self.state, MULTIPLIERS, WEIGHT, MARGIN)]
        assert delta == pytest.approx(self.evaluate() - before, abs=1e-4)
        if not (rerank(*self.state, random) and keep):
            undo(*self.state)
            assert (self.routes() == routes).all()
            assert (self.groups.rank == ranks).all()
            assert self.evaluate() == pytest.approx(before)
        return any(delta)


@pytest.mark.parametrize("move", [RELOCATE, SWAP, MERGE], ids=["relocate", "swap", "merge"])
def test_a_move_costs_what_a_full_evaluation_gives_and_can_be_undone(context, move):
    search, random, draw, made = Search(context), generator(move), np.random.default_rng(move), 0
    group_of = search.groups.group_of
    for turn in range(70):
        one, other = draw.choice(np.flatnonzero(group_of != NONE), 2)
        if group_of[one] != group_of[other] and moves.propose(*search.state, move, one, group_of[other], random):
            made += search.hold(random, keep=turn % 8 == 0)
    assert made > 15


def test_drawn_moves_open_groups_change_routes_and_never_mix_classes(context):
    search, random = Search(context), generator(5)
    flips, sizes, opened = set(), set(), 0
    for turn in range(400):
        empty = search.groups.size == 0
        if moves.draw_move(*search.state, True, random):
            search.hold(random, keep=turn % 3)
            flips.add(tuple(search.routes()[:, 2] != NONE))
            sizes.add(search.groups.size.max())
            opened += search.groups.size[empty].any()
    assert len(flips) > 1
    assert max(sizes) > 3
    assert opened > 2
