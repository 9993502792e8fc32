"""One function for each family of constraints. docs/thesis-methods.md states them as formulas."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

from pyscipopt import quicksum

from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Line
from lineassign.domain.sharing import may_share, sharing_key
from lineassign.domain.work import BACK, OrderKey
from lineassign.models.thesis.scope import Trip, free_slots, ids_of
from lineassign.models.thesis.variables import Formulation, Member, Setup, Term


def allocation_is_valid(form: Formulation, setup: Setup, no_split: bool) -> None:
    """All the constraints that hold within one group."""
    setup_covers_slowest_machine(form, setup)
    every_part_is_placed(form, setup)
    placing_needs_a_feeder(form, setup)
    feeders_fit_the_slots(form, setup)
    cards_may_share(form, setup)
    if no_split:
        no_part_is_split(form, setup)


def setup_covers_slowest_machine(form: Formulation, setup: Setup) -> None:
    """A setup takes the changeover, a card change for each card and side, and the slowest machine's feeder work."""
    line = setup.line
    programs = defaultdict(list)
    for member in setup.members:
        programs[member.trip.card.id, member.trip.sides].append(member)
    changes = (_any_of(form, "loaded", (*setup.ids, *key), members, "card_change") for key, members in programs.items())
    fixed = line.card_change_time * quicksum(changes)
    if line.changeover_time:
        fixed += line.changeover_time * _any_of(form, "used", setup.ids, setup.members, "changeover")
    for machine in line.machines:
        work = quicksum(placing.change_time * staged for on, placing, staged in setup.feeders.values() if on is machine)
        form.require("setup_time", (*setup.ids, machine.id), setup.time >= fixed + work)


def cycle_covers_slowest_machine(form: Formulation, trip: Trip) -> None:
    """A pass's cycle is the longest workload of any machine. It joins at most one group, so its groups are summed."""
    members = form.members[trip]
    work = {machine.id: [machine.load_time * member.chosen for member in members] for machine in trip.line.machines}
    for member in members:
        for row, placed in member.placed:
            for (machine, placing), placements in zip(row.able, placed, strict=True):
                work[machine.id].append(placing.place_time * placements)
    for name, terms in work.items():
        ids = (trip.line.id, *trip.ids, name)
        speed = trip.line.efficiency / trip.card.pace.get(trip.line.id, 1.0)
        form.require("cycle_time", ids, speed * form.cycle_time[trip] >= quicksum(terms))


def every_part_is_placed(form: Formulation, setup: Setup) -> None:
    """The machines together make all the placements of a pass that is in the group, and none of any other."""
    for member in setup.members:
        for row, placed in member.placed:
            if len(placed) > 1:  # a lone machine's placements are no variable
                ids = (*member.ids, row.side, row.component)
                form.require("all_placed", ids, quicksum(placed) == row.placements * member.chosen)


def placing_needs_a_feeder(form: Formulation, setup: Setup) -> None:
    """A machine places only what it has staged."""
    for member in setup.members:
        for row, placed in member.placed:
            for (machine, _), placements in zip(row.able, placed, strict=True):
                staged = setup.feeders[Feeder(machine.id, row.component)].staged
                condition = staged >= member.chosen if len(placed) == 1 else row.placements * staged >= placements
                form.require("has_feeder", (*member.ids, row.side, row.component, machine.id), condition)


def feeders_fit_the_slots(form: Formulation, setup: Setup) -> None:
    for machine in setup.line.machines:
        if taken := [placing.slots * staged for on, placing, staged in setup.feeders.values() if on is machine]:
            free = free_slots(form.plant, setup.line, machine)
            form.require("slots", (*setup.ids, machine.id), quicksum(taken) <= free)


def no_part_is_split(form: Formulation, setup: Setup) -> None:
    """A group stages each part on at most one machine, and a fixed part only where it is fixed."""
    fixed_parts = {feeder.component for feeder in setup.line.fixed}
    feeders = defaultdict(list)
    for feeder, staging in setup.feeders.items():
        if feeder not in setup.line.fixed:
            feeders[feeder.component].append(staging.staged)
    for component, staged in feeders.items():
        if len(staged) > (most := int(component not in fixed_parts)):
            form.require("no_split", (*setup.ids, component), quicksum(staged) <= most)


def cards_may_share(form: Formulation, setup: Setup) -> None:
    """A group holds no two cards that may not share a setup. The first card of each setup class stands for it."""
    classes = defaultdict(list)
    for member in setup.members:
        classes[sharing_key(member.trip.card)].append(member)
    cards = {key: members[0].trip.card for key, members in classes.items()}
    clashes = [
        (first, second) for first, second in combinations(cards, 2) if not may_share(cards[first], cards[second])
    ]
    present = {
        key: _any_of(form, "has_class", (*setup.ids, cards[key].id), members, "in_class")
        for key, members in classes.items()
        if any(key in pair for pair in clashes)
    }
    for first, second in clashes:
        form.require(
            "one_class", (*setup.ids, cards[first].id, cards[second].id), present[first] + present[second] <= 1
        )


def each_order_runs_once(form: Formulation, choices: Mapping[OrderKey, list[Term]]) -> None:
    """Of the variables that start an order on some line, exactly one is set."""
    for order, chosen in choices.items():
        form.require("one_line", ids_of(order), quicksum(chosen) == 1)


def both_sides_share_a_line(form: Formulation, line: Line) -> None:
    """A line that runs the back pass of an order runs its front pass too."""
    for back, front in _two_passes(form, line):
        backs, fronts = (quicksum(member.chosen for member in form.members[trip]) for trip in (back, front))
        form.require("same_line", (line.id, *ids_of(back.order)), backs == fronts)


def backs_run_first(form: Formulation, line: Line) -> None:
    """Each group has a turn, and a front's group comes after its back's unless they are one.

    Group numbers only break symmetry. To read them as the running order as well would lose plans.
    """
    pairs = _two_passes(form, line)
    if len(pairs) < 2:  # it takes two orders to make a circle
        return
    setups = [setup for setup in form.setups if setup.line is line]
    turns = len(setups)
    turn = {setup.ids: form.variable("turn", setup.ids, most=turns - 1) for setup in setups}
    for back, front in pairs:
        back_turn = form.variable("back_turn", (line.id, *ids_of(back.order)), most=turns - 1)
        for setup in setups:
            chosen = {member.trip: member.chosen for member in setup.members}
            ids = (*setup.ids, *ids_of(back.order))
            if back in chosen:
                form.require("back_runs", ids, back_turn >= turn[setup.ids] - turns * (1 - chosen[back]))
            if front in chosen:
                front_alone = chosen[front] - chosen.get(back, 0)
                form.require("front_waits", ids, turn[setup.ids] >= back_turn + 1 - turns * (1 - front_alone))


def load_fits_the_hours(form: Formulation, line: Line, load: Term, overtime: Term = 0) -> None:
    if line.capacity is not None and load.terms:
        form.require("capacity", (line.id,), load - overtime <= line.capacity)


def _any_of(form: Formulation, family: str, ids: tuple[str, ...], members: list[Member], rule: str) -> Term:
    """A term that is 1 where any of these passes is in the group. `family` and `rule` name its variable and rows."""
    if len(members) == 1:
        return members[0].chosen
    present = form.variable(family, ids, most=1)
    for member in members:
        form.require(rule, member.ids, present >= member.chosen)
    return present


def _two_passes(form: Formulation, line: Line) -> list[tuple[Trip, Trip]]:
    """The back and front passes of each order that could take two on the line."""
    trips = {(trip.order, trip.sides): trip for trip in form.members if trip.line is line}
    return [(trips[trip.order, BACK], trip) for trip in trips.values() if trip.is_second]
