"""Cutting a solution into regions that can be searched apart, and the search within them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from lineassign.domain.cost import price
from lineassign.domain.rules import violations
from lineassign.planning.common.clock import Clock
from lineassign.planning.family import rounds
from lineassign.planning.family.lns import LnsWorker
from lineassign.planning.family.neighbours import neighbours
from lineassign.planning.family.regions import clusters, region_of
from lineassign.search.problem import NONE, exclusions, have_clash
from tests.support.search_plants import first_context, random_plant, whole_region

CLASSES = ("lead", None, "lead-free")


@pytest.fixture
def context():
    """Lines of limited hours, and so some cards in two passes."""
    plant = random_plant(2, cards=14, parts=20, classes=CLASSES, fixed=True)
    lines = {"K": replace(plant.lines["K"], capacity=3000.0), "L": replace(plant.lines["L"], capacity=20_000.0)}
    return first_context(replace(plant, lines=lines))


def regions(context, seed):
    found = list(clusters(context.problem, context.solution, 5, np.random.default_rng(seed)))
    return found, context.solution.split(context.problem, found)


def test_regions_take_each_group_once_and_share_out_the_hours(context):
    found, parts = regions(context, 0)
    assert sorted(itertools.chain(*found)) == list(range(len(context.solution.groups)))
    assert all(part.passes >= 5 for part in parts[:-1])
    assert sum(part.room for part in parts) == pytest.approx(context.problem.capacity)
    assert not any(part.overtime for part in parts)


def test_a_pass_whose_other_side_is_outside_keeps_its_line_and_its_turn(context):
    *_, estimator, cuts = whole_region(context)
    tied = 0
    for part in itertools.chain(*(regions(context, seed)[1] for seed in range(8))):
        region, start, passes = region_of(context.problem, part, context.single_pass.fits, estimator.row_item, cuts)
        assert sorted(passes[start.group_of != NONE]) == sorted(one for g in part.groups for one in g.setup.passes)
        for at in np.flatnonzero(np.isin(passes, list(part.tied))):
            group, (earliest, latest) = start.group_of[at], region.ranks[at]
            assert np.flatnonzero(region.runs_on[at]).tolist() == [start.line[group]]
            assert earliest < start.rank[group] < latest < earliest + 1
            tied += 1
    assert tied > 2


@pytest.mark.parametrize("seed", range(3))
def test_regions_that_were_regrouped_apart_make_a_valid_plan_together(context, seed):
    *_, estimator, cuts = whole_region(context)
    worker = LnsWorker(context, estimator, cuts, (seed,))
    parts = [worker.merge_and_repair(worker.anneal(part, 0.002, 2.0, 0.5), 0.002) for part in regions(context, seed)[1]]
    joined = context.solution.having(group for part in parts for group in part.groups)
    plant, plan = context.control.plant, context.plan(joined)
    assert violations(plant, plan, no_split=False, allow_overtime=True) == []
    assert price(plant, plan).total_time == pytest.approx(joined.time)
    assert joined.time < context.solution.time
    assert not any(have_clash(context.problem, np.array(setup.passes)) for setup in worker.seen)


def test_a_round_in_regions_improves_the_plan(context, monkeypatch):
    monkeypatch.setattr(rounds, "ROUNDS", rounds.ROUNDS._replace(region_passes=6))
    before = context.control.best.cost.total_time
    rounds.Rounds(context, Clock(context.control)).run_lns(0, 0.05)
    assert context.control.best.cost.total_time < 0.9 * before


def test_the_neighbours_are_in_the_end_all_groups_that_are_allowed():
    context = first_context(random_plant(3, cards=4, slots=30, classes=CLASSES))
    excluded, allowed = exclusions(context.problem, np.arange(len(context.problem.quantity))), set()
    for kind, fits in enumerate(context.single_pass.fits):
        for size in range(1, 7):
            groups = itertools.combinations(np.flatnonzero(fits).tolist(), size)
            allowed |= {(kind, group) for group in groups if not excluded[np.ix_(group, group)].any()}
    assert sorted(setup.key for setup in neighbours(context)) == sorted(allowed)
