"""Every method is held against brute force on seeded tiny plants."""

import gc
from dataclasses import replace

import pytest

from lineassign.database.connection import open_database
from lineassign.database.inputs.load import load_plant
from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.domain.result import Status
from lineassign.models.solver import Limits
from lineassign.models.thesis.full import FullModel
from lineassign.models.thesis.scope import estimate_size
from lineassign.planning.control import Control
from lineassign.planning.solve import solve
from lineassign.planning.thesis import aggregate
from lineassign.planning.thesis.full import solve_exactly
from lineassign.planning.thesis.parameters import AggregateParameters
from tests.support.brute_force import best_aims, optimum
from tests.support.seeds import seeds
from tests.support.tiny_plants import STATIC, featured_plant, tiny_plant


def run(plant, **options):
    return solve(plant, Options(workers=1, time_limit=60, **options))


def undated_plant(seed):
    """With all that the methods take. A line with fixed feeders has no changeover, which they might let it skip."""
    plant = featured_plant(seed, STATIC, sides=4)
    lines = {name: replace(line, changeover_time=0.0) if line.fixed else line for name, line in plant.lines.items()}
    return replace(plant, lines=lines)


def plant_of_fronts_and_backs(*cards):
    """One machine with one slot, so a setup holds one part and takes 100 s. Each card is (back part, front part)."""
    machine = Machine("M", 1, 1, 0.0, {0: Placing(1, 1.0, 100.0)})
    built = [Card(back + front, 1, {"B": {back: 1}, "F": {front: 1}}, frozenset("L")) for back, front in cards]
    components = {part: Component(part, 0) for card in cards for part in card}
    return Plant({"L": Line("L", (machine,))}, {card.id: card for card in built}, components)


@pytest.mark.parametrize("method", ["full", "auto"])
@pytest.mark.parametrize("strategy", ["unique", "family"])
@pytest.mark.parametrize("seed", seeds(4))
def test_exact_methods_reach_and_prove_the_optimum(seed, strategy, method):
    plant, no_split = undated_plant(seed), seed % 3 == 0
    best = optimum(plant, strategy, no_split)
    if best is None:
        with pytest.raises(InfeasibleError):
            run(plant, strategy=strategy, method=method, no_split=no_split)
        return
    result = run(plant, strategy=strategy, method=method, no_split=no_split)
    assert result.total_time == pytest.approx(best, rel=1e-4)
    assert result.status == Status.OPTIMAL


@pytest.mark.parametrize(("cards", "total"), [(["XY", "YX"], 304), (["XY", "ZX"], 304), (["XY", "YZ", "ZX"], 406)])
def test_backs_run_first_whatever_the_groups_are_numbered(cards, total):
    plant = plant_of_fronts_and_backs(*cards)
    assert optimum(plant, "family") == total
    assert run(plant, method="full").total_time == total


def test_full_finds_the_least_overtime_and_then_the_least_time():
    plants = (tiny_plant(seed) for seed in range(100))
    short = (plant for plant in plants if len(plant.lines) > 1 and (best_aims(plant, "unique") or [0])[0])
    for plant in (next(short), next(short)):
        result = run(plant, strategy="unique", method="full", allow_overtime=True)
        assert result.cost.score(result.options.objective) == pytest.approx(best_aims(plant, "unique"))
        assert result.lower_bound is None


def test_an_exact_solve_proves_a_plan_that_it_cannot_better():
    plant = plant_of_fronts_and_backs("XY", "YX")
    control = Control(plant, Options(), 60)
    control.offer(run(plant, method="full").plan)
    solve_exactly(control, control.limits())
    assert control.bounds.total == pytest.approx(304)


@pytest.mark.parametrize("seed", seeds(6))
def test_decomposed_is_exact_where_there_is_nothing_to_round(seed):
    plant = undated_plant(seed)
    best = optimum(plant, "unique", no_split=True)
    options = {"strategy": "unique", "method": "decomposed", "no_split": True, "gap": 0}
    if best is None:
        with pytest.raises((InfeasibleError, NoPlanFoundError)):
            run(plant, **options)
    else:
        assert run(plant, **options).total_time == pytest.approx(best)


@pytest.mark.parametrize("largest_whole", [0, 60_000])
@pytest.mark.parametrize("seed", seeds(3))
def test_estimating_methods_claim_no_more_than_is_true(seed, largest_whole, monkeypatch):
    monkeypatch.setattr(aggregate, "AGGREGATE", AggregateParameters(largest_whole=largest_whole))
    plant = undated_plant(seed)
    plant = replace(plant, lines={name: replace(line, capacity=None) for name, line in plant.lines.items()})
    decomposed = run(plant, strategy="unique", method="decomposed")
    assert decomposed.lower_bound - 1e-6 <= optimum(plant, "unique") <= decomposed.total_time + 1e-6
    merged = run(plant, method="aggregate")
    assert merged.lower_bound is None
    assert merged.total_time >= optimum(plant, "family") - 1e-6


def test_aggregate_splits_a_family_that_fits_only_the_merged_line():
    machines = tuple(Machine(f"M{at}", at, 3, 0.0, {0: Placing(2, 1.0, 10.0)}) for at in (1, 2))
    cards = {part: Card(part, 1, {"F": {part: 1}}, frozenset("L")) for part in "XYZ"}
    plant = Plant({"L": Line("L", machines, changeover_time=500)}, cards, {part: Component(part, 0) for part in "XYZ"})
    assert [len(group.passes) for group in run(plant, method="aggregate").plan.groups] == [2, 1]


@pytest.mark.parametrize("strategy", [Strategy.UNIQUE, Strategy.FAMILY])
def test_the_size_is_known_before_building(plant_db, strategy):
    with open_database(plant_db("T")) as db:
        plant = load_plant(db)
    estimate = estimate_size(plant, strategy)
    assert estimate.variables == pytest.approx(FullModel(plant, strategy).size.variables, rel=0.15)


def test_a_model_that_was_cut_short_proves_nothing_more_when_it_is_freed():
    """SCIP's dual bound rises as it throws its open nodes away."""
    plant, bounds = tiny_plant(147), []
    model = FullModel(plant, Strategy.FAMILY)
    outcome = model.solve(Limits(nodes=1), lambda _: None, bounds.append, below=10_000)
    del model
    gc.collect()
    assert not outcome.finished
    assert max(bounds) == pytest.approx(outcome.bound)
