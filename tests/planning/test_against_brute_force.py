"""`auto` and each of its bounds, on seeded tiny plants whose optimum in every aim is known by brute force."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest

from lineassign import InfeasibleError, NoPlanFoundError, Options, solve
from lineassign.domain.plan import Feeder, Group, Pass, Placement
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.planning.exact import effort, enumeration
from tests.support.brute_force import best_aims, optimum
from tests.support.seeds import seeds
from tests.support.tiny_plants import START, STATIC, featured_plant, tiny_plant, write_database

STRATEGIES = ["unique", "family", "sequence"]
KINDS = list(product(STRATEGIES, ["time", "finish"]))


def cases(chosen):
    """Each seed with one strategy and objective, which take turns."""
    return pytest.mark.parametrize(("seed", "strategy", "objective"), [(seed, *KINDS[seed % 6]) for seed in chosen])


def request_for(seed, strategy, objective, **options):
    """A plant, its options, and the aims of its best plan; None where the options allow no plan."""
    plant = featured_plant(seed, sides=4, alone=strategy == "unique")
    options = Options(strategy=strategy, objective=objective, no_split=seed % 5 == 0, workers=1, **options)
    best = best_aims(plant, strategy, objective, options.no_split)
    return plant, options, None if best is None or (best.overtime and not options.allow_overtime) else best


def assert_none_above(bounds, best, objective):
    assert bounds["lateness"] <= best.lateness + 1e-3
    assert bounds["total"] <= best.total + 1e-3
    assert objective != "finish" or bounds["finish"] <= best.finish + 1e-3


@cases(seeds(42))
def test_the_optimum_is_reached_and_proven_in_each_aim(seed, strategy, objective, bounds):
    plant, options, best = request_for(seed, strategy, objective, allow_overtime=seed % 4 == 1, gap=0, iterations=2)
    if best is None:
        with pytest.raises(InfeasibleError) as error:
            solve(plant, options)
        assert error.value.details
        return
    result = solve(plant, options)
    assert result.cost.score(options.objective) == pytest.approx(best, abs=2e-3)
    assert result.status == ("overloaded" if best.overtime else "optimal")
    assert_none_above(bounds, best, objective)


@cases(seeds(6, first=100))
def test_the_relaxations_stay_below_the_optimum(seed, strategy, objective, bounds, search_alone):
    plant, options, best = request_for(seed, strategy, objective, allow_overtime=True, iterations=1)
    with suppress(NoPlanFoundError if best else (NoPlanFoundError, InfeasibleError)):
        assert solve(plant, options).cost.score(options.objective).total >= bounds["total"] - 1e-3
    if best:
        assert bounds["total"] > 0
        assert_none_above(bounds, best, objective)


@pytest.mark.parametrize("seed", range(8))
def test_the_enumeration_is_exact_with_classes_fixed_feeders_and_held_orders(seed, bounds, only_exact):
    only_exact(enumeration)
    plant = featured_plant(seed, STATIC - {"orders", "done"}, longest=1)
    cards = {name: replace(card, bom=dict([min(card.bom.items())])) for name, card in plant.cards.items()}
    lines = {name: replace(line, capacity=None) for name, line in plant.lines.items()}
    plant = replace(plant, lines=lines, cards=cards)
    best = optimum(plant, "family")
    assert solve(plant, Options(gap=0, iterations=3)).total_time == pytest.approx(best)
    assert bounds["total"] == pytest.approx(best)


@pytest.mark.parametrize(
    "seed", [pytest.param(187, marks=pytest.mark.xfail(strict=True, reason="it ends 30 % above")), 295]
)
def test_the_search_finds_the_optimum_where_its_estimate_misleads(seed, search_alone):
    plant = tiny_plant(seed)
    assert solve(plant, Options(iterations=10)).total_time == pytest.approx(optimum(plant, "family"))


@cases([*range(200, 205), 193])
def test_the_referee_agrees_with_the_brute_force(seed, strategy, objective, cli, referee, tmp_path):
    plant = replace(featured_plant(seed, sides=4), frozen=())
    database, best = write_database(plant, tmp_path / "plant.db"), best_aims(plant, strategy, objective)
    flags = ("--strategy", strategy, "--objective", objective, "--start", f"{START:%Y-%m-%d %H:%M}")
    outcome = cli("run", database, *flags, "--allow-overtime", "--gap", 0, "--iterations", 2)
    assert outcome.exit_code == 0, outcome.stderr
    figures = referee(database)
    assert (figures["lateness"], figures["total_time"]) == pytest.approx((best.lateness, best.total), abs=1e-2)


def shop(machines, boms, orders, **line):
    """One line, and a card for each bill of materials, which is a string of one-letter parts on the front."""
    parts = sorted(set().union(*boms))
    cards = {bom: Card(bom, 1, {"F": dict.fromkeys(bom, 1)}, frozenset("L")) for bom in boms}
    components = {part: Component(part, profile) for profile, part in enumerate(parts)}
    return Plant({"L": Line("L", machines, **line)}, cards, components, card_orders=orders, starts_at=START)


def minutes(count):
    return START + timedelta(minutes=count)


def test_a_crew_loads_while_its_line_waits():
    """The line runs a, waits until 60 s, and runs b for 10 s. That leaves 30 s of the 100 s to load c."""
    machine = Machine("M", 1, 2, 0.0, {0: Placing(1, 1, 0), 1: Placing(1, 1, 0), 2: Placing(2, 1, 100)})
    orders = (
        Order("1", "a", 10, due_at=minutes(1)),
        Order("2", "b", 10, release_at=minutes(1), due_at=minutes(1), priority=5),
        Order("3", "c", 10, due_at=minutes(1)),
    )
    plant = shop((machine,), "abc", orders, offline_crew=1)
    result, best = solve(plant, Options(iterations=1)), best_aims(plant, "family")
    assert (result.lateness, result.total_time) == (best.lateness, best.total) == (5 * 10 + 50, 3 * 10 + 30)


def test_an_order_that_joins_a_frozen_group_keeps_its_cards_allocation():
    """Joining on the slow machine takes 5 s a panel, which beats a changeover of 100 s for 10 panels."""
    machines = tuple(Machine(f"M{at}", at, 1, 0.0, {0: Placing(1, time, 0)}) for at, time in [(1, 1), (2, 5)])
    frozen = Pass("a", "F", (Placement("F", "a", "M2", 1),), "1", panels=1)
    plant = shop(machines, "a", (Order("1", "a", 1), Order("2", "a", 10)), changeover_time=100)
    plant = replace(plant, frozen=(Group("L", (frozen,), frozenset({Feeder("M1", "a"), Feeder("M2", "a")})),))
    result = solve(plant, Options(iterations=1))
    assert (result.total_time, result.status) == (100 + 11 * 5, "optimal")


def test_a_plant_short_of_hours_is_told_the_least_overtime():
    machine = Machine("M", 1, 1, 0.0, {0: Placing(1, 3600, 0)})
    plant = shop((machine,), "a", (Order("1", "a", 3, due_at=minutes(5)),), capacity=3600)
    with pytest.raises(InfeasibleError, match="line L, which is at least 2 h short") as error:
        solve(plant, Options(iterations=1))
    assert error.value.remedies[0].option == "--allow-overtime"


def test_too_much_work_leaves_the_plant_to_the_search(monkeypatch, bounds):
    monkeypatch.setattr(effort, "MOST_ROWS", 5_000)
    plant, options, best = request_for(2, "sequence", "time", iterations=1)
    assert solve(plant, options).ending == "iterations"
    assert_none_above(bounds, best, "time")
