"""Each move of the sequence search, whose re-evaluation of what follows a change is held against a full one."""

import copy
import math
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial
from random import Random

import numpy as np
import pytest

from lineassign.domain.calendar import Shift
from lineassign.domain.cost import price
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.domain.rules import violations
from lineassign.domain.work import Program
from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import plan_of, score_of
from lineassign.planning.sequence.spare_lots import searched_lots
from lineassign.planning.sequence.starts import Starts
from lineassign.search.arrays import no_halt
from lineassign.search.budget import Budget
from lineassign.search.problem import NONE
from lineassign.search.rng import generator
from lineassign.search.sequencing.anneal import Goal, Sequencer
from lineassign.search.sequencing.estimate import Estimate
from lineassign.search.sequencing.loop import run_stage
from lineassign.search.sequencing.lot_moves import LotMove, try_lot_moves
from lineassign.search.sequencing.moves import Move
from lineassign.search.sequencing.problem import Outline
from tests.support.search_plants import first_context, random_plant

START = datetime(2027, 1, 4, 6)
SHIFTS = tuple(Shift(day, 6 * 3600, 6 * 3600 + 1200) for day in range(1, 8))


def dated(plant, seed):
    """With two orders for some cards, short shifts, and dates that many miss."""
    draw = Random(seed)
    orders = tuple(
        Order(
            f"{card}-{number}",
            card,
            draw.randint(3, 20),
            release_at=START + timedelta(days=1) if draw.random() < 0.2 else None,
            due_at=START + timedelta(days=draw.randint(0, 3), minutes=10),
            priority=draw.choice([1, 3]),
        )
        for card in plant.cards
        for number in range(draw.choice([1, 2]))
    )
    lines = {name: replace(line, shifts=SHIFTS) for name, line in plant.lines.items()}
    return replace(plant, lines=lines, card_orders=orders, starts_at=START)


@cache
def busy_plant():
    """A flipper and mounted feeders on one line, a crew and a largest lot on the other, and cards to split."""
    plant = dated(random_plant(4, cards=10, parts=24, classes=("lead", None, "lead-free"), fixed=True), 1)
    first, second = plant.lines.values()
    first = replace(first, class_change_time=200.0, mounted=first.mounted | {Feeder("KM1", "p3"), Feeder("KM2", "p4")})
    cards = {name: replace(card, min_lot=2 if name < "C6" else None) for name, card in plant.cards.items()}
    return replace(plant, lines={"K": first, "L": replace(second, offline_crew=1, max_lot=15)}, cards=cards)


def lone_machine_plant(mounted="", slots=6, **line):
    """Lines of one machine with equal feeders, on which the estimate is exact."""
    draw, parts, classes = Random(2), "abcdefghi", ("lead", None, "lead-free")
    machines = {name: (Machine(f"{name}1", 1, slots, 5.0, {0: Placing(1, 1.0, 30.0)}),) for name in "KL"}
    times = {"changeover_time": 60.0, "card_change_time": 10.0}
    lines = {
        name: Line(name, its, mounted=frozenset(Feeder(its[0].id, part) for part in mounted), **times, **line)
        for name, its in machines.items()
    }
    boms = [{"F": dict.fromkeys(draw.sample(parts, 2), 2)} for _ in range(10)]
    cards = [Card(f"C{n}", 1, bom, frozenset("KL"), setup_class=classes[n % 3]) for n, bom in enumerate(boms)]
    return dated(Plant(lines, {card.id: card for card in cards}, {part: Component(part, 0) for part in parts}), 2)


LONE_MACHINE_LINES = {
    "plain": {},
    "class change": {"class_change_time": 100.0},
    "crew": {"offline_crew": 1},
    "crew and class change": {"offline_crew": 2, "class_change_time": 20.0},
    "prepared": {"starts_prepared": True, "offline_crew": 1},
    "mounted": {"mounted": "abcdef"},
    "running": {"mounted": "abcdefghi", "slots": 9, "setup_class": "lead", "program": Program("C0", "F")},
}
LONE_MACHINE_PLANTS = {name: partial(lone_machine_plant, **line) for name, line in LONE_MACHINE_LINES.items()}


@cache
def prepared(make_plant, strategy):
    """The floor, its allocator, the estimate, and a start with a setup for each pass."""
    context = first_context(make_plant(), strategy=strategy)
    floor = Floor(context.control.plant, context.control.options, *searched_lots(context, None))
    starts = Starts(context, floor)
    allocator, estimate = LineAllocator(floor, context.control, starts.alone), Estimate(starts.sequencing_problem())
    start = [allocator.as_given(line, its, {}) for line, its in enumerate(starts.by_due_date(estimate.whole))]
    return floor, allocator, estimate, start


class Trial:
    """A search that is warm from a short annealing, so that every weight is in play."""

    def __init__(self, make_plant, strategy):
        self.floor, self.allocator, estimate, self.start = prepared(make_plant, strategy)
        outlines, self.random = [line.outline for line in self.start], generator(1)
        sequencer = Sequencer(estimate, outlines, Goal(1.0, 0.9, 0.0), self.random, no_halt())
        if make_plant is busy_plant:
            sequencer.anneal(Budget(0.01, is_counted=True))
        else:  # without the corrections for what the start really takes
            sequencer.lineup = estimate.lineup(outlines, 1.0)
        self.lineup, self.search, self.state = sequencer.lineup, sequencer.search, sequencer.lineup.arrangement

    def run(self, moves, temperature, only=None):
        """The moves on lots are drawn by their own kernel."""
        if only is LotMove:
            self.run(0, temperature)
            try_lot_moves(self.lineup, self.search, moves, self.random)
            return
        if only is not None:
            self.search.stage["shares"] = np.arange(len(Move)) >= only
        self.search.stage["moves"], self.search.stage["temperature"] = moves, temperature
        run_stage(self.lineup, self.search, self.random, no_halt())

    def numbers(self):
        """Of each line's groups."""
        return [order[1:count] for order, count in zip(self.state.order, self.state.lines["groups"], strict=False)]

    def outlines(self):
        """Of what the lines run now."""
        members, sizes, passes = self.state.members, self.state.groups["size"], self.state.passes
        for numbers in self.numbers():
            groups = tuple(tuple(members[group, : sizes[group]].tolist()) for group in numbers)
            running = [pass_ for group in groups for pass_ in group]
            yield Outline(groups, {at: int(passes["panels"][at]) for at in running if passes["min_size"][at]})

    def cost(self):
        return self.state.lines["cost"].sum() + self.search.splits[0]["cost"]

    def full_cost(self):
        fresh = copy.copy(self)
        fresh.lineup, fresh.search = copy.deepcopy((self.lineup, self.search))
        fresh.state = fresh.lineup.arrangement
        fresh.state.groups["is_stale"], fresh.state.groups["before"] = fresh.state.groups["size"] > 0, NONE
        fresh.run(0, 0.0)
        return fresh.cost()

    def as_given(self):
        """On lone machines, which make every placement."""
        problem = self.floor.problem
        counts = dict(enumerate(np.split(problem.row_count[:, None], problem.first_row[1:-1])))
        return [self.allocator.as_given(line, outline, counts) for line, outline in enumerate(self.outlines())]

    def allocated(self):
        pairs = zip(self.start, self.outlines(), strict=True)
        return [self.allocator.allocate(old, outline, Budget(0.05, True), generator(0)) for old, outline in pairs]


@pytest.mark.parametrize("strategy", ["family", "sequence"])
@pytest.mark.parametrize("move", [*Move, LotMove], ids=[*Move.__members__, "LOTS"])
def test_a_move_costs_what_a_full_evaluation_says_and_a_rejected_one_leaves_no_trace(move, strategy):
    trial, accepted = Trial(busy_plant, strategy), 0
    trial.run(20, math.inf, LotMove)
    for turn in range(120):
        before, cost, is_cold = list(trial.outlines()), trial.full_cost(), turn % 2
        trial.run(1, 1e-9 if is_cold else math.inf, move)
        is_accepted = list(trial.outlines()) != before
        accepted += is_accepted
        assert trial.cost() == pytest.approx(trial.full_cost())
        assert is_accepted or trial.full_cost() == pytest.approx(cost)
        assert not is_cold or trial.full_cost() <= cost * (1 + 1e-9)
    assert accepted
    plan = plan_of(trial.floor, trial.allocated())
    assert violations(trial.floor.plant, plan, allow_overtime=True) == []


@pytest.mark.parametrize("strategy", ["unique", "family", "sequence"])
def test_the_search_times_a_line_as_the_domain_does(strategy):
    trial = Trial(busy_plant, strategy)
    trial.run(300, math.inf)
    lines = trial.allocated()
    cost = price(trial.floor.plant, plan_of(trial.floor, lines))
    assert cost.lateness > 0
    assert score_of(trial.floor, lines) == pytest.approx(cost.score(trial.floor.options.objective))


@pytest.mark.parametrize("strategy", ["unique", "family"])
@pytest.mark.parametrize("line", LONE_MACHINE_LINES)
def test_on_lone_machines_the_kernel_takes_a_line_through_the_states_that_the_domain_does(line, strategy):
    """After each group: its load, and its lateness so far. At the end, how far the line has got in its calendar."""
    trial = Trial(LONE_MACHINE_PLANTS[line], strategy)
    plant, free_starts = trial.floor.plant, 0
    for _ in range(12):
        trial.run(60, math.inf)
        plan = plan_of(trial.floor, trial.as_given())
        assert violations(plant, plan) == []
        for groups, numbers in zip(plan.by_line().values(), filter(len, trial.numbers()), strict=True):
            for turn, noted in enumerate(trial.state.groups[numbers], 1):
                cost = price(plant, replace(plan, groups=tuple(groups[:turn])))
                state = cost.states[groups[0].line]
                exact = state.load, state.work, state.crew_free, cost.lateness
                assert noted[["load", "work", "crew_free", "lateness"]].tolist() == pytest.approx(exact)
                free_starts += turn == 1 and not cost.groups[0].stop
    assert bool(free_starts) == (line in ("prepared", "mounted", "running"))
