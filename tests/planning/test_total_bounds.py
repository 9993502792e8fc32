"""The bounds on total time: pricing against enumeration, and each bound against real groups and longer runs."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

import lineassign
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.bounds import total
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.control import Control
from lineassign.search.arrays import no_halt
from lineassign.search.bounds.column_generation import ColumnGeneration
from lineassign.search.bounds.cycles import least_processing
from lineassign.search.bounds.plant_bound import PlantRelaxation
from lineassign.search.bounds.pricing_problem import Cut, GroupBound, even_cut
from lineassign.search.bounds.relaxation import placeable
from lineassign.search.bounds.remounting import Remounting, connectivity_bounds, pass_weights
from lineassign.search.problem import exclusions, rows_of
from tests.support.brute_force import best_aims
from tests.support.search_plants import first_context, random_plant
from tests.support.seeds import seeds
from tests.support.tiny_plants import DATED, featured_plant

CLASSES = ("lead", None, "lead-free")
FEATURES = {"plain": {}, "classes": {"classes": CLASSES}, "fixed feeders": {"fixed": True}}


def finish(work):
    """Run a generator to its end, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def prover_for(plant, **options):
    """A prover, and its run. No plan is ever offered, so nothing caps the bound."""
    control = Control(plant, lineassign.Options(iterations=0, workers=1, **options), math.inf)
    return total.Prover(SearchContext(control)), control


def proven(plant, seconds=math.inf, **options):
    prover, control = prover_for(plant, **options)
    prover.prove(seconds)
    return control.bounds.total


def allowed_groups(problem, passes):
    """Every set of these passes that could be a group, as positions among them."""
    for size in range(1, len(passes) + 1):
        for group in map(list, itertools.combinations(range(len(passes)), size)):
            if not exclusions(problem, passes[group]).any():
                yield group


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("seed", range(3))
def test_pricing_finds_the_least_reduced_cost_of_all_groups_that_fit(seed, features):
    plant = random_plant(seed, cards=5, parts=16, slots=5, **FEATURES[features])
    problem, draw = Encoding(plant).problem, np.random.default_rng(seed)
    fits = placeable(problem)[0]
    bound = GroupBound(problem, 0, fits, fits, even_cut(problem, 0), feeders_stay=False)
    cuts = [Cut(draw.dirichlet(np.ones(3)), draw.uniform(0, 40, 3) * (at > 1), at % 2) for at in range(6)]
    bound.terms = [bound.terms_of(cut) for cut in cuts]
    width = np.where(problem.places[0], problem.width[0], np.inf).min(axis=1)[problem.part_profile]
    allowed = list(allowed_groups(problem, bound.passes))
    needed = [width[np.unique(problem.row_part[rows_of(problem, bound.passes[group])])].sum() for group in allowed]
    groups = [group for group, slots in zip(allowed, needed, strict=True) if slots <= problem.slots[0].sum()]
    levels = dict(zip(map(tuple, groups), bound.levels(groups, bound.terms).max(axis=1), strict=True))
    duals = np.array([levels[at,] * draw.uniform(0.5, 1.0) for at in range(len(bound.passes))])
    costs = {group: level - duals[list(group)].sum() for group, level in levels.items()}
    pricing, sizes = bound.pricing(), set()
    searches = [([first], first + 1) for first in range(len(duals))] + [(group, 0) for group in groups[::7]]
    for members, others in searches:
        pricing.begin(members, others, 1e9, 1e9)
        while not pricing.finished:
            pricing.search(duals, 1)
        ranked = [cost for group, cost in costs.items() if {*members} <= {*group} <= {*members, *range(others, 99)}]
        given = [costs[tuple(members[:size])] for size in range(1, len(members))]
        assert pricing.least == pytest.approx(min(ranked + given))
        assert all(cost == pytest.approx(costs[tuple(sorted(group))]) for group, cost in pricing.found())
        sizes |= {len(group) for group, _ in pricing.found()}
    assert max(sizes) > 2
    assert len(groups) < len(allowed)


@pytest.mark.parametrize("features", FEATURES)
def test_no_real_group_takes_less_than_its_passes_bounds_or_duals(features):
    context = first_context(random_plant(1, cards=4, slots=5, **FEATURES[features]))
    problem, fits = context.problem, context.single_pass.may_fit
    relaxation = PlantRelaxation(problem, fits, no_halt())
    list(relaxation.bounds(60))
    start = relaxation.pass_times()
    cuts = [Cut(*prices) for prices in zip(start.work_price, start.slot_price, strict=True)]
    generation, tables = ColumnGeneration(problem, start.times, cuts, np.array([1.3, 1.0]), False), [start.times]
    for sides in (2, 4, 6):
        finish(generation.widen(sides))
        for work in (generation.propose, generation.fit_cuts, generation.explore, generation.propose):
            finish(work())
        tables.append(finish(generation.certify(math.inf)))
    closest = 0.0
    for kind, passes in enumerate(map(np.flatnonzero, fits)):
        for group in (passes[group] for group in allowed_groups(problem, passes)):
            time = context.evaluator.evaluate(kind, group.tolist(), effort=1).time
            assert max(table[kind, group].sum() for table in tables) <= time
            assert len(group) > 1 or context.single_pass.bound[kind, group[0]] <= time
            closest = max(closest, tables[-1][kind, group].sum() / time)
    assert closest > 0.75


def test_the_cycle_weights_come_close_to_the_best_balance():
    """Machines of 1, 2 and 4 s share 700 placements as 400, 200 and 100, and a fourth is only ever loaded."""
    machines = [Machine(f"M{time}", time, 9, 3.0, {0: Placing(1, time, 0)}) for time in (1, 2, 4)]
    line = Line("L", (*machines, Machine("oven", 5, 0, 30.0, {})))
    card = Card("C", 1000, {"F": {"a": 300, "b": 400}}, frozenset("L"))
    problem = Encoding(Plant({"L": line}, {"C": card}, {part: Component(part, 0) for part in "ab"})).problem
    assert 403_000 - 1 < least_processing(problem, placeable(problem))[0, 0] <= 403_000


@pytest.mark.parametrize("seed", seeds(9))
def test_every_stage_stays_below_the_optimum_of_a_tiny_plant(seed, monkeypatch):
    """The core grows from one card side, on plants with every feature but dates."""
    small = {
        "first_core": (1, 0.0),
        "relaxation_steps": (9, 9),
        "exploring_rounds": (1, 1),
        "long_relaxation_steps": 9,
        "last_stages": 1,
    }
    monkeypatch.setattr(total, "PROOF", total.PROOF._replace(fitting_share=0.0, **small))
    strategy = ["family", "sequence", "family", "sequence", "unique"][seed % 5]
    plant = featured_plant(seed, DATED - {"due", "releases"}, sides=4, alone=strategy == "unique")
    if best := best_aims(plant, strategy, no_split=seed % 7 == 0):
        bound = proven(plant, strategy=strategy, no_split=seed % 7 == 0, allow_overtime=bool(best.overtime))
        assert 0.4 * best.total <= bound <= best.total + 1e-6


def one_machine_plant(boms, slots, **line):
    machine = Machine("M", 1, slots, 0.0, {0: Placing(1, 1.0, 10.0)})
    cards = {f"C{at}": Card(f"C{at}", 1, {"F": dict.fromkeys(bom, 1)}, frozenset("L")) for at, bom in enumerate(boms)}
    parts = {part: Component(part, 0) for bom in boms for part in bom}
    return Plant({"L": Line("L", (machine,), **line)}, cards, parts)


def least_mountings(boms, slots):
    """Over every order, where a full magazine gives up the parts that are needed last."""

    def mountings(order):
        held, count = set(), 0
        for at, bom in enumerate(order):
            count += len(bom - held)
            next_use = {part: min((n for n in range(at, len(order)) if part in order[n]), default=99) for part in held}
            held = bom | set(sorted(held - bom, key=next_use.get)[: slots - len(bom)])
        return count

    return min(map(mountings, itertools.permutations(boms)))


def random_boms(seed, cards, parts, size):
    draw = random.Random(seed)
    return [frozenset(f"p{n}" for n in draw.sample(range(parts), size)) for _ in range(cards)]


@pytest.mark.parametrize("seed", range(4))
def test_remounting_stays_below_the_best_order(seed):
    boms = random_boms(seed, 6, 30, 12)
    remounting = Remounting(Encoding(one_machine_plant(boms, 12)).problem, np.ones((1, 1)))
    bound = max(finish(remounting.search(stretches)) for stretches in (2, 3))
    assert 0 < bound <= 10 * (least_mountings(boms, 12) - len(frozenset().union(*boms)))


def test_a_full_magazine_raises_the_bound_on_sequences():
    boms = random_boms(0, 30, 40, 8)
    processing, each_part_once = 30 * 8, 10 * len(frozenset().union(*boms))
    assert proven(one_machine_plant(boms, 40), strategy="sequence") == processing + each_part_once
    assert proven(one_machine_plant(boms, 10), strategy="sequence") > processing + 1.3 * each_part_once


@pytest.mark.parametrize("stretches", [2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_no_order_is_less_connected_than_its_bound(seed, stretches):
    draw = np.random.default_rng(seed)
    uses = draw.random((7, 60)) < 0.45
    uses = uses[:, uses.sum(axis=0) > 1]
    worth = draw.uniform(1, 2, uses.shape[1])
    orders = np.array(list(itertools.permutations(range(7))))
    weights = pass_weights(uses, worth)[orders]
    stretch = ((weights.cumsum(axis=1) - weights / 2) * stretches).astype(int)  # where the middle of each pass lies
    touched = sum((uses[orders] & (stretch == one)[..., None]).any(axis=1) for one in range(stretches))
    least = ((touched - 1) @ worth).min()
    assert 0.5 * least < max(connectivity_bounds(uses, worth, stretches, 60)) <= least


@pytest.mark.parametrize("strategy", ["unique", "family", "sequence"])
def test_idle_prepared_lines_take_nothing_off_the_running_time(strategy):
    plant = one_machine_plant(random_boms(0, 2, 8, 4), 8, changeover_time=600, card_change_time=30)
    prepared = replace(plant.lines["L"], starts_prepared=True)
    lines = {name: replace(prepared, id=name) for name in "LMNO"}
    cards = {name: replace(card, lines=frozenset(lines)) for name, card in plant.cards.items()}
    assert proven(replace(plant, lines=lines, cards=cards), 0.0, strategy=strategy) == pytest.approx(2 * (30 + 4))


def test_mounted_feeders_count_only_for_a_line_that_is_used():
    """The mounted line is a hundred times slower, so that each of the two cards is better off with its own setup."""
    plant = one_machine_plant(["ab", "cd"], 2)
    slow = replace(plant.lines["L"], id="S", efficiency=0.01, mounted=frozenset({Feeder("M", "a"), Feeder("M", "b")}))
    cards = {name: replace(card, lines=frozenset("LS")) for name, card in plant.cards.items()}
    assert proven(replace(plant, lines={**plant.lines, "S": slow}, cards=cards)) == pytest.approx(2 * (20 + 2))


def test_a_proof_in_pieces_is_the_same_as_in_one(monkeypatch):
    monkeypatch.setattr(total, "PROOF", total.PROOF._replace(last_stages=0, exploring_rounds=(2, 2)))
    plant = random_plant(7, cards=14, parts=40, slots=8)
    (prover, control), bounds, whole = prover_for(plant), [], proven(plant)
    while control.bounds.total != whole and len(bounds) < 10_000:
        prover.prove(0.01 * bool(bounds))
        bounds.append(control.bounds.total)
    prover.prove(math.inf)
    assert 0 < bounds[0] < bounds[len(bounds) // 2] <= control.bounds.total == whole


@pytest.mark.parametrize(
    ("features", "options"),
    [
        ({}, {}),
        ({"classes": CLASSES, "fixed": True}, {"no_split": True}),
        ({"fixed": True, "two_lots": True}, {"strategy": "unique"}),
    ],
)
def test_no_bound_of_a_short_run_is_above_the_plan_of_a_longer_one(features, options, search_alone, monkeypatch):
    """With no help from the exact methods, on a plant whose better line is short of hours."""
    plant, bounds = random_plant(7, cards=30, parts=40, slots=10, **features), []
    plant = replace(plant, lines={**plant.lines, "K": replace(plant.lines["K"], capacity=5000.0)})
    monkeypatch.setattr(Control, "prove", lambda _, bound: bounds.append(bound))
    lengths = (0, 1) if options.get("strategy") else (1, 6)
    runs = [lineassign.solve(plant, lineassign.Options(iterations=n, seed=n, workers=1, **options)) for n in lengths]
    best = min(run.total_time for run in runs)
    assert 0.6 * best < max(bounds) <= best
