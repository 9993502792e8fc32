"""Each move of the sequence search, whose re-evaluation of what follows a change is held against a full one."""

import copy
import math
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from random import Random

import numpy as np
import pytest
from lineassign.planning.sequence.first_sequences import FirstSequences
from lineassign.search.pace import Pace
from lineassign.search.sequencing.region import Region

from lineassign.domain.calendar import Shift
from lineassign.domain.cost import price
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.domain.rules import violations
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import plan_of, score_of
from lineassign.search.arrays import no_halt
from lineassign.search.problem import NONE
from lineassign.search.rng import generator
from lineassign.search.sequencing.anneal import Goal, Sequencer
from lineassign.search.sequencing.loop import run_stage
from lineassign.search.sequencing.moves import Move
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
    """A flipper and mounted feeders on one line, and a crew on the other."""
    plant = dated(random_plant(4, cards=10, parts=24, classes=("lead", None, "lead-free"), fixed=True), 1)
    first, second = plant.lines.values()
    first = replace(first, mounted=first.mounted | {Feeder("KM1", "p3"), Feeder("KM2", "p4")})
    return replace(plant, lines={"K": first, "L": replace(second, offline_crew=1)})


@cache
def magazine_plant():
    """Lines of one machine with equal feeders, on which the estimate is exact."""
    draw, parts = Random(2), "abcdefghijklmn"
    machines = {name: (Machine(f"{name}1", 1, 6, 5.0, {0: Placing(1, 1.0, 30.0)}),) for name in "KL"}
    lines = {name: Line(name, its, changeover_time=60.0, card_change_time=10.0) for name, its in machines.items()}
    cards = [Card(f"C{n}", 1, {"F": dict.fromkeys(draw.sample(parts, 3), 2)}, frozenset("KL")) for n in range(10)]
    return dated(Plant(lines, {card.id: card for card in cards}, {part: Component(part, 0) for part in parts}), 2)


@cache
def prepared(make_plant, strategy):
    context = first_context(make_plant(), strategy=strategy)
    floor = Floor(context.control.plant, context.control.options)
    first = FirstSequences(context, floor)
    return floor, first, first.from_static()


class Trial:
    """A search that is warm from a short annealing, so that every weight is in play."""

    def __init__(self, make_plant, strategy):
        self.floor, self.first, self.start = prepared(make_plant, strategy)
        self.region = Region(self.first.problem, [0, 1], [one for line in self.start for one in line.cycles])
        measured, self.random = [line.measured(apart=False) for line in self.start], generator(1)
        sequencer = Sequencer(self.region, measured, Goal(1.0, 0.9, 0.0), self.random, no_halt())
        if make_plant is magazine_plant:  # without the corrections for what the start really takes
            sequencer.lineup = self.region.lineup(measured, 1.0)
        else:
            sequencer.anneal(Pace(0.01))
        self.lineup, self.search, self.state = sequencer.lineup, sequencer.search, sequencer.lineup.arrangement

    def run(self, moves, temperature, only=None):
        """Return how many moves were accepted."""
        if only is not None:
            self.search.mix["shares"] = np.arange(len(Move)) >= only
        self.search.stage["moves"], self.search.stage["temperature"] = moves, temperature
        run_stage(self.lineup, self.search, self.random, no_halt())
        return int(self.search.stage["accepted"])

    def groups(self):
        state = self.state
        numbers = (order[1:count] for order, count in zip(state.order, state.lines["groups"], strict=False))
        members = ((state.members[group, : state.groups["size"][group]] for group in line) for line in numbers)
        return [tuple(tuple(self.region.passes[group].tolist()) for group in line) for line in members]

    def full_cost(self):
        lineup, search = copy.deepcopy((self.lineup, self.search))
        groups = lineup.arrangement.groups
        groups["is_stale"], groups["before"], search.stage["moves"] = groups["size"] > 0, NONE, 0
        run_stage(lineup, search, generator(0), no_halt())
        return lineup.arrangement.lines["cost"].sum()

    def allocated(self):
        pairs = zip(self.start, self.groups(), strict=True)
        return [self.first.allocator.allocate(old, groups, Pace(1.0), generator(0)) for old, groups in pairs]


@pytest.mark.parametrize("strategy", ["family", "sequence"])
@pytest.mark.parametrize("move", Move, ids=lambda move: move.name)
def test_a_move_costs_what_a_full_evaluation_says_and_a_rejected_one_leaves_no_trace(move, strategy):
    trial, accepted = Trial(busy_plant, strategy), 0
    for turn in range(120):
        before, cost, is_cold = trial.groups(), trial.full_cost(), turn % 2
        is_accepted = trial.run(1, 1e-9 if is_cold else math.inf, move)
        accepted += is_accepted
        assert trial.state.lines["cost"].sum() == pytest.approx(trial.full_cost())
        assert is_accepted or trial.groups() == before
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
def test_on_lone_machines_the_estimate_is_the_price(strategy):
    trial = Trial(magazine_plant, strategy)
    for _ in range(5):
        trial.run(100, math.inf)
        last = trial.state.groups[trial.state.order[[0, 1], trial.state.lines["groups"] - 1]]
        score = score_of(trial.floor, trial.allocated())
        assert (last["time"].sum(), last["lateness"].sum()) == pytest.approx((score.total, score.lateness))
