"""One function for each family of constraints. docs/thesis-methods.md states them as formulas."""

from collections import defaultdict

from pyscipopt import quicksum

from lineassign.domain.plan import Feeder
from lineassign.domain.plant import BACK, Line
from lineassign.models.thesis.scope import Trip
from lineassign.models.thesis.variables import Formulation, Setup, Term


def allocation_is_valid(form: Formulation, setup: Setup, no_split: bool) -> None:
    """All the constraints that hold within one group."""
    setup_covers_slowest_machine(form, setup)
    every_part_is_placed(form, setup)
    placing_needs_a_feeder(form, setup)
    feeders_fit_the_slots(form, setup)
    if no_split:
        no_part_is_split(form, setup)


def setup_covers_slowest_machine(form: Formulation, setup: Setup) -> None:
    """A setup takes the changeover, a card change for each pass, and the longest feeder work of any machine."""
    line = setup.line
    fixed = line.card_change_time * quicksum(member.chosen for member in setup.members)
    if line.changeover_time:
        fixed += line.changeover_time * _is_used(form, setup)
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
        ids = (trip.line.id, trip.card.id, trip.sides, name)
        form.require("cycle_time", ids, form.cycle_time[trip] >= quicksum(terms))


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
            form.require("slots", (*setup.ids, machine.id), quicksum(taken) <= machine.slots)


def no_part_is_split(form: Formulation, setup: Setup) -> None:
    """A group stages each part on at most one machine."""
    feeders = defaultdict(list)
    for feeder, staging in setup.feeders.items():
        feeders[feeder.component].append(staging.staged)
    for component, staged in feeders.items():
        if len(staged) > 1:
            form.require("no_split", (*setup.ids, component), quicksum(staged) <= 1)


def each_card_runs_once(form: Formulation, choices: dict[str, list[Term]]) -> None:
    """Of the variables that start a card on some line, exactly one is set."""
    for card, chosen in choices.items():
        form.require("one_line", (card,), quicksum(chosen) == 1)


def both_sides_share_a_line(form: Formulation, line: Line) -> None:
    """A line that runs the back pass of a card runs its front pass too."""
    for back, front in _two_passes(form, line):
        backs, fronts = (quicksum(member.chosen for member in form.members[trip]) for trip in (back, front))
        form.require("same_line", (line.id, back.card.id), backs == fronts)


def backs_run_first(form: Formulation, line: Line) -> None:
    """Each group has a turn, and a front's group comes after its back's unless they are one.

    Group numbers only break symmetry. To read them as the running order as well would lose plans.
    """
    pairs = _two_passes(form, line)
    if len(pairs) < 2:  # it takes two cards to make a circle
        return
    setups = [setup for setup in form.setups if setup.line is line]
    turns = len(setups)
    turn = {setup.ids: form.variable("turn", setup.ids, most=turns - 1) for setup in setups}
    for back, front in pairs:
        back_turn = form.variable("back_turn", (line.id, back.card.id), most=turns - 1)
        for setup in setups:
            chosen = {member.trip: member.chosen for member in setup.members}
            ids = (*setup.ids, back.card.id)
            if back in chosen:
                form.require("back_runs", ids, back_turn >= turn[setup.ids] - turns * (1 - chosen[back]))
            if front in chosen:
                front_alone = chosen[front] - chosen.get(back, 0)
                form.require("front_waits", ids, turn[setup.ids] >= back_turn + 1 - turns * (1 - front_alone))


def load_fits_the_hours(form: Formulation, line: Line, load: Term, overtime: Term = 0) -> None:
    if line.capacity is not None and load.terms:
        form.require("capacity", (line.id,), load - overtime <= line.capacity)


def _is_used(form: Formulation, setup: Setup) -> Term:
    if len(setup.members) == 1:
        return setup.members[0].chosen
    used = form.variable("used", setup.ids, most=1)
    for member in setup.members:
        form.require("changeover", member.ids, used >= member.chosen)
    return used


def _two_passes(form: Formulation, line: Line) -> list[tuple[Trip, Trip]]:
    """The back and front passes of each card that could take two on the line."""
    trips = {(trip.card.id, trip.sides): trip for trip in form.members if trip.line is line}
    return [(trips[card, BACK], trip) for (card, _), trip in trips.items() if trip.is_second]
