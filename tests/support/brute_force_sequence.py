"""The best sequenced plan of a tiny plant, over every order, grouping, allocation and set of staged feeders.

It shares nothing with the product but the plant's types.
"""

import itertools
import math

import numpy as np


def optimum(plant, no_split=False):
    """The least overtime and, with that overtime, the least total time. None where the cards do not fit."""
    times = {name: _line_times(plant, line, no_split) for name, line in plant.lines.items()}
    scores = []
    for lines in itertools.product(plant.lines, repeat=len(plant.cards)):
        overtime = total = 0.0
        for name, line in plant.lines.items():
            load = times[name][tuple(chosen == name for chosen in lines)]
            total += load
            overtime += 0.0 if line.capacity is None else max(load - line.capacity, 0.0)
        if total < math.inf:
            scores.append((round(overtime, 6), total))
    return min(scores, default=None)


def _line_times(plant, line, no_split):
    """The least time for each choice of cards. A card is at step 0 (not begun), 1 (back done) or 2 (done)."""
    feeders, staged = _stagings(plant, line, no_split)
    setup = np.zeros((len(staged), len(staged)))  # [before, after]
    for machine in line.machines:
        change = [plant.placing(part, on).change_time * (on is machine) for on, part in feeders]
        setup = np.maximum(setup, (~staged * np.array(change)) @ staged.T)
    cards = list(plant.cards.values())
    steps = [_steps(plant, line, card, feeders, staged) for card in cards]
    times, reached = {}, {(0,) * len(cards): np.where(staged.any(axis=1), np.inf, 0.0)}
    for state in itertools.product(range(3), repeat=len(cards)):
        time = reached.get(state)
        if 1 not in state:
            times[tuple(step == 2 for step in state)] = math.inf if time is None else time.min()
        if time is None:
            continue
        # The next pass runs on the present setup, or on any new one.
        ready = np.minimum(time, (time[:, None] + setup).min(axis=0) + line.changeover_time)
        for index, options in enumerate(steps):
            for before, after, cost in options:
                if state[index] == before:
                    following = (*state[:index], after, *state[index + 1 :])
                    reached[following] = np.minimum(reached.get(following, np.inf), ready + cost)
    return times


def _stagings(plant, line, no_split):
    """The line's possible feeders, and by [staging, feeder] every choice of them that fits."""
    feeders = [
        (machine, part) for machine in line.machines for part in plant.components if plant.placing(part, machine)
    ]
    staged = np.array(list(itertools.product([False, True], repeat=len(feeders))), bool)
    for machine in line.machines:
        widths = [plant.placing(part, on).slots * (on is machine) for on, part in feeders]
        staged = staged[staged @ np.array(widths) <= machine.slots]
    for component in plant.components if no_split else ():
        staged = staged[staged @ np.array([int(part == component) for _, part in feeders]) <= 1]
    return feeders, staged


def _steps(plant, line, card, feeders, staged):
    """Each pass that the card may make: its step before, its step after, and its time on each staging."""
    steps = []
    for route in card.routes(line):
        marks = [(0, 2)] if len(route) == 1 else [(0, 1), (1, 2)]
        for sides, mark in zip(route, marks, strict=True):
            cycle = np.full(len(staged), np.inf)
            for used, seconds in _allocations(plant, line, card, sides, feeders).items():
                cycle = np.minimum(cycle, np.where(staged[:, list(used)].all(axis=1), seconds, np.inf))
            steps.append((*mark, card.quantity * cycle + line.card_change_time))
    return steps


def _allocations(plant, line, card, sides, feeders):
    """The least cycle time for each set of feeders that an allocation can use."""
    rows = []
    for side in sides:
        reach = line.machines_for(sides, side)
        for part, count in card.bom[side].items():
            able = [index for index, (on, name) in enumerate(feeders) if name == part and on in reach]
            rows.append(list(itertools.combinations_with_replacement(able, count)))
    cycles = {}
    for allocation in itertools.product(*rows):
        picks = [index for row in allocation for index in row]
        busy = {machine.id: machine.load_time for machine in line.machines}
        for machine, part in (feeders[index] for index in picks):
            busy[machine.id] += plant.placing(part, machine).place_time
        used = frozenset(picks)
        cycles[used] = min(cycles.get(used, math.inf), max(busy.values()))
    return cycles
