"""`auto` and each of its bounds, on seeded tiny plants whose optimum in every aim is known by brute force."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest
from lineassign.planning.exact.parameters import FullModelParameters, ScheduleParameters

from lineassign import InfeasibleError, NoPlanFoundError, Options, solve
from lineassign.domain.plan import Feeder, Group, Pass, Placement
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.planning.control import Control
from lineassign.planning.exact import full_model, schedule_model, sequence_model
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


@pytest.fixture
def bounds(monkeypatch):
    """A result caps each bound at its plan, so they are caught on their way in. These are the greatest."""
    caught = dict.fromkeys(["lateness", "finish", "total"], 0.0)

    def catch(method, aim):
        record = getattr(Control, method)

        def recording(control, bound):
            caught[aim] = max(caught[aim], bound)
            record(control, bound)

        monkeypatch.setattr(Control, method, recording)

    for method, aim in [("prove_lateness", "lateness"), ("prove_finish", "finish"), ("prove", "total")]:
        catch(method, aim)
    return caught


@pytest.fixture
def without_the_dynamic_program(monkeypatch):
    monkeypatch.setattr(schedule_model, "is_tiny", lambda _: False)


@pytest.fixture
def without_exact_models(without_the_dynamic_program, monkeypatch):
    monkeypatch.setattr(sequence_model, "is_tiny", lambda _: False)
    monkeypatch.setattr(full_model, "FULL_MODEL", FullModelParameters(most_variables=0, most_variables_for_any_plan=0))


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
def test_the_relaxations_stay_below_the_optimum(seed, strategy, objective, bounds, without_exact_models):
    plant, options, best = request_for(seed, strategy, objective, allow_overtime=True, iterations=1)
    with suppress(NoPlanFoundError if best else (NoPlanFoundError, InfeasibleError)):
        assert solve(plant, options).cost.score(options.objective).total >= bounds["total"] - 1e-3
    if best:
        assert bounds["total"] > 0
        assert_none_above(bounds, best, objective)


@pytest.mark.parametrize("seed", range(8))
def test_the_enumeration_is_exact_with_classes_fixed_feeders_and_held_orders(seed, bounds, without_exact_models):
    plant = featured_plant(seed, STATIC - {"orders", "done"}, longest=1)
    cards = {name: replace(card, bom=dict([min(card.bom.items())])) for name, card in plant.cards.items()}
    lines = {name: replace(line, capacity=None) for name, line in plant.lines.items()}
    plant = replace(plant, lines=lines, cards=cards)
    best = optimum(plant, "family")
    assert solve(plant, Options(gap=0, iterations=3)).total_time == pytest.approx(best)
    assert bounds["total"] == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_the_sequence_model_is_exact_on_static_plants(seed, bounds, without_the_dynamic_program):
    plant = featured_plant(seed, STATIC - {"orders"}, sides=4)
    best = best_aims(plant, "sequence", no_split=seed % 3 == 0)
    options = Options(strategy="sequence", no_split=seed % 3 == 0, allow_overtime=True, gap=0, iterations=0)
    assert solve(plant, options).cost.score(options.objective) == pytest.approx(best, abs=2e-3)
    assert best.overtime or bounds["total"] == pytest.approx(best.total)


@pytest.mark.parametrize("seed", [187, 295])
def test_the_search_finds_the_optimum_where_its_estimate_misleads(seed, without_exact_models):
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


def test_a_slower_pass_can_hide_the_crews_work_in_a_wait():
    """Card a is slowed from 10 s to 50 s while b waits until 60 s, so c's 100 s of loading stop the line for 40 s."""
    fast = Machine("M1", 1, 2, 0.0, {0: Placing(1, 1, 0), 1: Placing(1, 1, 0), 2: Placing(2, 1, 100)})
    slow = Machine("M2", 2, 1, 0.0, {0: Placing(1, 5, 0)})
    orders = (
        Order("1", "a", 10, due_at=minutes(1)),
        Order("2", "b", 10, release_at=minutes(1), due_at=minutes(1), priority=5),
        Order("3", "c", 10, due_at=minutes(1)),
    )
    plant = shop((fast, slow), "abc", orders, offline_crew=1)
    result = solve(plant, Options(iterations=1))
    assert result.lateness == best_aims(plant, "family").lateness == 5 * 10 + 60
    assert result.cost.groups[0].cycle_times[0] == 5


def test_an_order_that_joins_a_frozen_group_keeps_its_cards_allocation():
    """Joining on the slow machine takes 5 s a panel, which beats a changeover of 100 s for 10 panels."""
    machines = tuple(Machine(f"M{at}", at, 1, 0.0, {0: Placing(1, time, 0)}) for at, time in [(1, 1), (2, 5)])
    frozen = Pass("a", "F", (Placement("F", "a", "M2", 1),), "1")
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
    monkeypatch.setattr("lineassign.planning.exact.effort.SCHEDULE", ScheduleParameters(most_rows=5_000))
    plant, options, best = request_for(2, "sequence", "time", iterations=1)
    assert solve(plant, options).ending == "iterations"
    assert_none_above(bounds, best, "time")
