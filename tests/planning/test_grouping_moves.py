"""Each move of the search over groupings against a full evaluation of the estimate."""

import numpy as np
import pytest

from lineassign.search.grouping import moves
from lineassign.search.grouping.estimate import Estimator
from lineassign.search.grouping.parameters import FILL_CUT, MERGE, RELOCATE, SWAP, TIME_CUTS
from lineassign.search.grouping.state import Grouping, carry_out, new_state, overtime_cost, rerank, rescore, undo
from lineassign.search.problem import NONE, have_clash
from lineassign.search.rng import generator
from tests.support.kernels import WRAPS_AROUND, penalty
from tests.support.search_plants import first_context, random_plant

pytestmark = pytest.mark.filterwarnings(WRAPS_AROUND)

MULTIPLIERS, WEIGHT, MARGIN = np.array([0.5, 0.0]), 0.01, 3.0


@pytest.fixture(scope="module")
def context():
    plant = random_plant(1, cards=8, slots=5, classes=("lead", None, "lead-free"), fixed=True)
    return first_context(plant, strategy="unique")


def a_group_for_each_pass(problem):
    """The lots take the lines in turn, as far as they may."""
    group_of, lines = np.full(len(problem.pass_lot), NONE), []
    for lot, (first, last, _) in enumerate(problem.lot_passes):
        allowed = np.flatnonzero(problem.runs_on[first : last + 1].all(axis=0))
        for pass_ in range(first, last + 1):
            group_of[pass_] = len(lines)
            lines.append(allowed[lot % len(allowed)])
    return Grouping(group_of, np.array(lines), (np.arange(len(lines)) + 0.5) / len(lines))


class Search:
    def __init__(self, context):
        self.problem, fits = context.problem, context.single_pass.fits
        self.estimator = Estimator(self.problem, fits, np.zeros(fits.shape))
        self.cuts = [self.estimator.first_cuts(kind) for kind in range(len(fits))]
        self.grouping = self.estimator.grouping_problem(self.cuts, np.array([1500.0, 1000.0]), 0.0)
        start = a_group_for_each_pass(self.grouping)
        self.groups, self.journal = new_state(self.grouping, start)
        self.state = self.grouping, self.groups, self.journal
        carry_out(*self.state)
        rescore(*self.state)

    def evaluate(self):
        """Time, overflow, fill and the penalty on overtime, from nothing but each pass's group."""
        totals, load = np.zeros(3), np.zeros(2)
        for group in set(self.groups.group_of) - {NONE}:
            members, line = np.flatnonzero(self.groups.group_of == group), self.groups.line[group]
            assert sorted(self.groups.members[group, : self.groups.size[group]]) == sorted(members)
            assert self.problem.runs_on[members, line].all()
            assert not have_clash(self.problem, members)
            cuts = self.cuts[self.grouping.line_kind[line]]
            levels = self.estimator.levels(cuts, members)
            time, overflow = levels[:TIME_CUTS].max(), max(levels[TIME_CUTS:].max(), 0.0)
            totals += time, overflow * len(members), levels[FILL_CUT] - cuts.fixed[FILL_CUT]
            load[line] += time
        assert self.groups.load == pytest.approx(load, abs=1e-6)
        return np.append(totals, penalty(MULTIPLIERS, WEIGHT, load + MARGIN - self.grouping.room))

    def routes(self):
        """Each pass's group. A lot's must make one route on one line, with its operations in turn."""
        group_of = self.groups.group_of
        for first, last, flipped in self.grouping.lot_passes:
            separate, flips = group_of[first : last + 1], flipped != NONE and group_of[flipped] != NONE
            assert ((separate == NONE) == flips).all()
            if not flips:
                assert len(set(self.groups.line[separate])) == 1
                assert (np.diff(self.groups.rank[separate]) >= 0).all()
        return group_of.copy()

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
            flips.add(tuple(search.routes() != NONE))
            sizes.add(search.groups.size.max())
            opened += search.groups.size[empty].any()
    assert len(flips) > 1
    assert max(sizes) > 3
    assert opened > 2
