"""The bounds on total time: pricing against enumeration, and each bound against real groups and longer runs."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import lineassign
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.control import Control
from lineassign.search.arrays import no_halt
from lineassign.search.bounds.column_generation import ColumnGeneration
from lineassign.search.bounds.copies import least_copies
from lineassign.search.bounds.plant_bound import PlantRelaxation
from lineassign.search.bounds.pricing import least_reduced_cost, new_tree
from lineassign.search.bounds.pricing_problem import group_bound, pricing_problem
from lineassign.search.bounds.relaxation import placeable
from lineassign.search.problem import have_clash, rivals
from tests.support.search_plants import first_context, random_plant, whole_region

CLASSES = ("lead", None, "lead-free")
FEATURES = {"plain": {}, "classes": {"classes": CLASSES}, "fixed feeders": {"fixed": True}}


def allowed_groups(problem, passes):
    """Every set of these passes that could be a group, as positions among them."""
    for size in range(1, len(passes) + 1):
        for group in map(list, itertools.combinations(range(len(passes)), size)):
            if not (have_clash(problem, passes[group]) or rivals(problem, passes[group]).any()):
                yield group


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("seed", range(3))
def test_pricing_finds_the_least_reduced_cost_of_all_groups(seed, features):
    problem, draw = Encoding(random_plant(seed, cards=5, **FEATURES[features])).problem, np.random.default_rng(seed)
    work, slot = draw.dirichlet(np.ones(3), 6), draw.uniform(0, 40, (6, 3)) * (np.arange(6) > 1)[:, None]
    pricing, passes = pricing_problem(problem, 0, placeable(problem)[0], work, slot)
    duals = np.array([group_bound(pricing, [at]) for at in range(len(passes))]) * draw.uniform(0.2, 0.9, len(passes))
    least = np.full(len(passes), math.inf)
    for group in allowed_groups(problem, passes):
        least[group[0]] = min(least[group[0]], group_bound(pricing, group) - duals[group].sum())
    tree, sizes = new_tree(pricing), set()
    for first, expected in enumerate(least):
        found, nodes_left = least_reduced_cost(pricing, tree, duals, first, 1e9, 10**6, no_halt())
        group = tree.best[1 : 1 + tree.best[0]].tolist()
        assert nodes_left
        assert found == pytest.approx(expected) == group_bound(pricing, group) - duals[group].sum()
        sizes.add(len(group))
    assert max(sizes) > 2


@pytest.mark.parametrize("features", FEATURES)
def test_no_real_group_takes_less_than_its_passes_bounds_or_duals(features):
    context = first_context(random_plant(1, cards=4, slots=5, **FEATURES[features]))
    problem, fits = context.problem, context.single_pass.may_fit
    relaxation = PlantRelaxation(problem, fits, False, no_halt())
    list(relaxation.bounds(60))
    start = relaxation.pass_times()
    generation = ColumnGeneration(problem, fits, start, whole_region(context)[-1], no_halt())
    generation.add_columns((kind, [one]) for kind, one in np.argwhere(fits).tolist())
    for _ in range(4):
        generation.propose()
        duals, _ = generation.certify(1.0, 10**6)
    closest = 0.0
    for kind, passes in enumerate(map(np.flatnonzero, fits)):
        for group in (passes[group] for group in allowed_groups(problem, passes)):
            time = context.evaluator.evaluate(kind, group.tolist(), effort=1).time
            assert max(duals[kind, group].sum(), start.times[kind, group].sum()) <= time
            assert len(group) > 1 or context.single_pass.bound[kind, group[0]] <= time
            closest = max(closest, duals[kind, group].sum() / time)
    assert closest > 0.75


def test_a_part_is_in_a_group_for_each_class_that_uses_it():
    encoding = Encoding(random_plant(0, slots=99, classes=("a", "b", None, "c")))
    copies = least_copies(encoding.problem, no_halt())
    for part, count in zip(encoding.parts, copies, strict=True):
        users = [card for card in encoding.cards if any(part in side for side in card.bom.values())]
        assert count == max(len({card.setup_class for card in users} - {None}), 1)
    assert copies.max() == 3


@pytest.mark.parametrize(
    ("features", "options"),
    [
        ({}, {}),
        ({"classes": CLASSES, "fixed": True}, {}),
        ({"classes": CLASSES, "fixed": True}, {"no_split": True}),
        ({"fixed": True, "two_lots": True}, {"strategy": "unique"}),
    ],
)
def test_no_bound_of_a_short_run_is_above_the_plan_of_a_longer_one(features, options, monkeypatch):
    """With no help from the exact methods, on a plant whose better line is short of hours."""
    plant, bounds = random_plant(7, cards=30, parts=40, slots=10, **features), []
    plant = replace(plant, lines={**plant.lines, "K": replace(plant.lines["K"], capacity=5000.0)})
    monkeypatch.setattr(Control, "prove", lambda _, bound: bounds.append(bound))
    monkeypatch.setattr("lineassign.planning.unique.method.is_small", lambda _: False)
    lengths = (0, 1) if options.get("strategy") else (1, 6)
    runs = [lineassign.solve(plant, lineassign.Options(iterations=n, seed=n, workers=1, **options)) for n in lengths]
    best = min(run.total_time for run in runs)
    assert 0.6 * best < max(bounds) <= best
