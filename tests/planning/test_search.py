"""The family search and its proofs, on plants too large for the full model to step in."""

import itertools
import random
import sys

import pytest
from numba.core.dispatcher import Dispatcher

import lineassign
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.exact import enumeration
from tests.support.small_plant import edit


def one_machine_plant(seed, slots, changeover, mounting, lines=1):
    """Seven cards of three or four parts each, out of nine."""
    draw = random.Random(seed)
    parts = {name: Component(name, 0) for name in "abcdefghi"}
    made = {
        f"L{n}": Line(
            f"L{n}",
            (Machine(f"M{n}", 1, slots, 0.0, {0: Placing(1, 0.0, mounting * (n + 1))}),),
            None,
            None,
            changeover,
        )
        for n in range(lines)
    }
    boms = [dict.fromkeys(draw.sample(sorted(parts), draw.choice([3, 4])), 1) for _ in range(7)]
    return Plant(made, {f"C{n}": Card(f"C{n}", 1, {"F": bom}, frozenset(made)) for n, bom in enumerate(boms)}, parts)


def least_cost(boms, slots, cost_of):
    """Over every way to split the bills of materials into groups that fit."""
    if not boms:
        return 0
    first, *rest = boms
    options = []
    for taken in itertools.product([False, True], repeat=len(rest)):
        parts = set(first).union(*itertools.compress(rest, taken))
        if len(parts) <= slots:
            options.append(
                cost_of(parts)
                + least_cost([bom for bom, took in zip(rest, taken, strict=True) if not took], slots, cost_of)
            )
    return min(options)


@pytest.mark.parametrize("enumerate_sets", [True, False])
@pytest.mark.parametrize(
    ("seed", "changeover", "mounting"), [(1, 1.0, 0.0), (2, 0.0, 10.0), (3, 25.0, 10.0), (4, 300.0, 1.0)]
)
def test_the_plan_and_the_bound_meet_brute_force_where_slots_bind(
    seed, changeover, mounting, enumerate_sets, only_exact, monkeypatch
):
    plant, bounds = one_machine_plant(seed, 6, changeover, mounting, lines=2), []
    best = least_cost(
        [card.bom["F"] for card in plant.cards.values()], 6, lambda parts: changeover + mounting * len(parts)
    )
    only_exact(*[enumeration] * enumerate_sets)
    monkeypatch.setattr("lineassign.planning.control.Control.prove", lambda _, bound: bounds.append(bound))
    assert lineassign.solve(plant, lineassign.Options(iterations=6)).total_time == best
    assert (0.9999 if enumerate_sets else 0.7) * best <= max(bounds) <= best + 1e-6


def test_the_same_seed_and_iterations_give_the_same_plan_on_any_number_of_cores(plant_db):
    with lineassign.open_database(plant_db("M1")) as db:
        plant = lineassign.load_plant(db)
        plant = Plant(
            {name: plant.lines[name] for name in ("L1", "L2", "L5")},
            dict(list(plant.cards.items())[1:13]),
            plant.components,
        )
        one, two = (
            lineassign.solve(plant, lineassign.Options(iterations=4, seed=3, workers=workers)) for workers in (1, 2)
        )
    assert one.plan == two.plan
    assert len(one.plan.groups) < len(plant.cards)


@pytest.mark.parametrize("options", [("--strategy", "unique"), ("--no-split",)])
def test_the_referee_accepts_a_plan_of_the_sample(plant_db, cli, referee, options):
    path = plant_db("M1")
    assert cli("run", path, "--iterations", 0, *options).exit_code == 0
    figures = referee(path)
    assert 0.85 * figures["total_time"] < figures["lower_bound"] < figures["total_time"]


def test_no_kernel_is_compiled_a_second_time_within_a_run(plant_db, cli):
    """A call with other array types than the warm-up's would compile on the planner's time."""
    cli("run", plant_db("T"), "--iterations", 2)
    modules = [module for name, module in sys.modules.items() if name.startswith("lineassign.search")]
    kernels = {kernel for module in modules for kernel in vars(module).values() if isinstance(kernel, Dispatcher)}
    counts = {kernel.__name__: len(kernel.signatures) for kernel in kernels if kernel.targetoptions.get("nogil")}
    assert max(counts.values()) == 1, counts


@pytest.mark.parametrize("strategy", ["unique", "family"])
def test_keeping_a_runs_lines_finds_its_plan_again_where_it_fills_them(plant_db, cli, referee, strategy):
    path = plant_db("S3")
    first = cli("run", path, "--strategy", strategy, "--json").json()
    full = "SELECT total_hours + 1e-9 FROM line_utilisation u WHERE u.line_id = line.line_id"
    edit(path, f"UPDATE line SET capacity_hours = ({full})")
    assert cli("run", path, "--strategy", strategy, "--keep-lines", 1, "--iterations", 0).exit_code == 0
    assert referee(path)["total_time"] == pytest.approx(first["total_time"])
