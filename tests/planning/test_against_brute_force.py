"""`auto` and each of its bounds, on seeded tiny plants whose optimum is known by brute force."""

from contextlib import suppress
from dataclasses import replace

import pytest

from lineassign import InfeasibleError, NoPlanFoundError, Options, solve
from lineassign.planning.family import method as family
from lineassign.planning.unique import method as unique
from tests.support.brute_force import optimum, optimum_with_overtime
from tests.support.tiny_plants import tiny_plant

SEEDS = [seed for seed in range(14) if seed not in (7, 8, 10)]  # those three take SCIP several seconds to prove
STRATEGIES = ["unique", "family"]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_reached_and_proven_or_the_plant_is_called_infeasible(seed, strategy):
    plant, no_split = tiny_plant(seed), seed % 3 == 0
    best = optimum(plant, strategy, no_split)
    options = Options(strategy=strategy, no_split=no_split, gap=0, iterations=4)
    if best is None:
        with pytest.raises(InfeasibleError) as error:
            solve(plant, options)
        assert error.value.details
    else:
        result = solve(plant, options)
        assert result.total_time == pytest.approx(best)
        assert result.status == "optimal"


@pytest.fixture
def without_the_full_model(monkeypatch):
    for module in (family, unique):
        monkeypatch.setattr(module, "is_small", lambda _: False)
    monkeypatch.setattr(family, "seek_any_plan", lambda _: None)


@pytest.mark.parametrize(
    ("seed", "strategy"),
    [(seed, strategy) for seed in range(1000, 1014) for strategy in STRATEGIES if optimum(tiny_plant(seed), strategy)],
)
def test_the_bounds_hold_without_the_full_model(seed, strategy, without_the_full_model, monkeypatch):
    """A result caps its bound at the plan's time, so the bounds are caught on their way in."""
    plant, bounds = tiny_plant(seed), []
    best = optimum(plant, strategy)
    monkeypatch.setattr("lineassign.planning.control.Control.prove", lambda _, bound: bounds.append(bound))
    with suppress(NoPlanFoundError):
        solve(plant, Options(strategy=strategy, iterations=4))
    assert 0.5 * best < max(bounds) <= best + 1e-6


@pytest.mark.parametrize("seed", [187, 247, 278, 295])
def test_the_search_finds_the_optimum_where_its_estimate_misleads(seed, without_the_full_model):
    plant = tiny_plant(seed)
    assert solve(plant, Options(iterations=10)).total_time == pytest.approx(optimum(plant, "family"))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", SEEDS[::4])
def test_allowing_overtime_finds_the_least_and_then_the_least_time(seed, strategy):
    plant = tiny_plant(seed)
    plant = replace(plant, lines={name: replace(line, capacity=60.0) for name, line in plant.lines.items()})
    best = optimum_with_overtime(plant, strategy)
    options = Options(strategy=strategy, allow_overtime=True, iterations=4)
    if best is None:
        with pytest.raises(InfeasibleError):
            solve(plant, options)
    else:
        result = solve(plant, options)
        assert (result.cost.overtime, result.total_time) == pytest.approx(best)
        assert (result.status == "overloaded") == (best[0] > 0)
