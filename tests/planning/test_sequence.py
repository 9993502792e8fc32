"""`--strategy sequence`: against brute force, against the referee, and on cases that can be checked by hand."""

from dataclasses import replace
from random import Random

import pytest

from lineassign import InfeasibleError, Options, solve
from lineassign.domain.plan import Group, Pass, Placement
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.domain.work import FRONT
from tests.support.brute_force import best_aims, optimum
from tests.support.tiny_plants import tiny_plant


def sequenced(plant, iterations=10, **options):
    return solve(plant, Options(strategy="sequence", iterations=iterations, **options))


def one_line(jobs, slots, machines=1, capacity=None, barred=None):
    """Each job is a string of one-letter parts. A feeder change takes 1 s, and nothing else takes any time."""
    parts = sorted(set().union(*jobs))
    line = tuple(
        Machine(
            f"M{at}",
            at,
            slots,
            0.0,
            {n: Placing(1, 0.0, 1.0) for n, part in enumerate(parts) if (at, part) not in (barred or ())},
        )
        for at in range(1, machines + 1)
    )
    cards = [Card(f"J{n}", 1, {FRONT: dict.fromkeys(job, 1)}, frozenset("L")) for n, job in enumerate(jobs)]
    components = {part: Component(part, n) for n, part in enumerate(parts)}
    return Plant({"L": Line("L", line, capacity)}, {card.id: card for card in cards}, components)


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_tiny_plant_gets_its_optimum_or_is_called_infeasible(seed):
    plant, no_split = tiny_plant(seed), seed % 3 == 0
    best = optimum(plant, "sequence", no_split)
    if best is None:
        with pytest.raises(InfeasibleError):
            sequenced(plant, 2, no_split=no_split)
    else:
        result = sequenced(plant, 2, no_split=no_split, gap=0)
        assert result.total_time == pytest.approx(best)
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", [0, 3])
def test_allowing_overtime_finds_the_least_and_then_the_least_time(seed):
    plant = tiny_plant(seed)
    plant = replace(plant, lines={name: replace(line, capacity=60.0) for name, line in plant.lines.items()})
    result = sequenced(plant, 2, allow_overtime=True)
    assert result.cost.score(result.options.objective) == pytest.approx(best_aims(plant, "sequence"))


def test_a_few_cards_with_too_many_parts_to_enumerate_are_proven_too():
    """Each card fills the machine, and any two differ in 10 parts."""
    common = "abcdefghijklmnopqrst"
    jobs = [common + own for own in ("ABCDEFGHIJ", "KLMNOPQRST", "0123456789")]
    result = sequenced(one_line(jobs, slots=30), 1)
    assert (result.total_time, result.status) == (50, "optimal")


def test_a_shuffled_chain_is_put_in_order_so_that_each_part_is_mounted_once(search_alone):
    parts = "abcdefghijklmnopqrst"
    jobs = [parts[start : start + 3] for start in range(len(parts) - 2)]
    Random(1).shuffle(jobs)
    assert sequenced(one_line(jobs, slots=3)).total_time == len(parts)


def test_the_search_alone_finds_the_least_number_of_tool_switches(search_alone):
    random = Random(2)
    plant = one_line([random.sample("abcdefgh", random.randint(2, 4)) for _ in range(6)], slots=4)
    assert sequenced(plant).total_time == optimum(plant, "sequence")


def test_a_machine_with_time_to_spare_mounts_feeders_before_they_are_needed(search_alone):
    """M1 must mount a to f, two at a time, and M2 can mount x, y and z meanwhile: 6 s in all."""
    barred = [(2, part) for part in "abcdef"] + [(1, part) for part in "xyz"]
    plant = one_line(["ab", "cd", "efxyz"], slots=3, machines=2, barred=barred)
    assert sequenced(plant).total_time == 6


def test_a_line_with_too_few_hours_for_any_family_plan_can_still_be_sequenced():
    plant = one_line(["ab", "bc", "cd"], slots=2, capacity=4.0)
    with pytest.raises(InfeasibleError):
        solve(plant, Options(strategy="family", iterations=2))
    assert sequenced(plant).total_time == 4


def test_counted_work_gives_the_same_plan_on_any_number_of_workers(search_alone):
    random = Random(3)
    plant = one_line([random.sample("abcdefghijklmnop", 5) for _ in range(12)], slots=4, machines=2)
    assert sequenced(plant, 4, workers=1).plan == sequenced(plant, 4, workers=3).plan


@pytest.mark.parametrize(("shape", "flags"), [("T", ()), ("T", ("--no-split",)), ("M1", ())])
def test_the_referee_accepts_plans_with_flippers_and_two_pass_lots(shape, flags, cli, plant_db, referee, search_alone):
    database = plant_db(shape, 2)
    outcome = cli("run", database, "--strategy", "sequence", "--iterations", 2, *flags)
    assert outcome.exit_code == 0, outcome.stderr
    referee(database)


def test_an_order_whose_back_is_frozen_on_a_line_that_cannot_place_its_front_is_named(search_alone):
    plant = one_line(["a", "b"], slots=2, barred=[(1, "b")])
    other = Line("K", (Machine("K1", 1, 2, 0.0, {0: Placing(1, 0.0, 1.0), 1: Placing(1, 0.0, 1.0)}),))
    card = Card("C", 1, {"B": {"a": 1}, "F": {"b": 1}}, frozenset("KL"))
    frozen = Group.of("L", [Pass("C", "B", (Placement("B", "a", "M1", 1),), panels=1)])
    plant = replace(plant, lines={**plant.lines, "K": other}, cards={"C": card}, frozen=(frozen,))
    with pytest.raises(InfeasibleError, match="The rest of card C does not fit line L"):
        sequenced(plant, 1)
