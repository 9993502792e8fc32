"""The best plan of a tiny plant in every aim, found by trying everything.

It reads a Plant's fields and calls none of the product's code. Each line tries every order of passes, every grouping,
every set of feeders and every allocation. Schedules are merged only where nothing that follows can tell them apart.
"""

import math
from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple


class Aims(NamedTuple):
    """In seconds. `finish` is 0 unless it is the objective."""

    overtime: float
    lateness: float
    finish: float
    total: float


class State(NamedTuple):
    """All that the rest of a line's schedule depends on, but for its times."""

    built: frozenset  # of (order, side)
    feeders: frozenset
    setup_class: str | None = None  # of the open group, as are the next three
    last: tuple | None = None  # (card, sides)
    cycles: frozenset = frozenset()  # of ((card, sides), cycle), for cards with several orders
    running: float = 0.0


def optimum(plant, strategy, no_split=False):
    """The least total time of an undated plant within its hours, or None where there is no such plan."""
    best = best_aims(plant, strategy, no_split=no_split)
    return None if best is None or best.overtime else best.total


def best_aims(plant, strategy, objective="time", no_split=False):
    """The aims of the best plan, with overtime if need be; None where no overtime would help."""
    orders = _orders(plant)
    lines = [_Line(plant, line, orders, strategy, objective, no_split).outcomes() for line in plant.lines.values()]
    plans = []
    for choice in product(range(len(lines)), repeat=len(orders)):
        shares = [frozenset(key for key, at in zip(orders, choice, strict=True) if at == n) for n in range(len(lines))]
        for outcomes in product(*(line.get(share, ()) for line, share in zip(lines, shares, strict=True))):
            overtime, lateness, finish, total = zip(*outcomes, strict=True)
            plans.append(Aims(round(sum(overtime), 5), round(sum(lateness), 5), round(max(finish), 5), sum(total)))
    return min(plans, default=None)


class _Order(NamedTuple):
    card: object
    panels: dict  # by side
    line: str | None = None
    release: float = 0.0
    due: float = math.inf
    priority: float = 1.0


def _orders(plant):
    if not plant.card_orders:
        return {
            ("", name): _Order(card, dict.fromkeys(card.bom, math.ceil(card.quantity / card.boards_per_panel)))
            for name, card in plant.cards.items()
        }
    orders = {}
    for row in plant.card_orders:
        card = plant.cards[row.card]
        left = {"F": row.quantity - row.done_front, "B": row.quantity - row.done_back}
        if panels := {side: math.ceil(left[side] / card.boards_per_panel) for side in card.bom if left[side] > 0}:
            release = max((row.release_at - plant.starts_at).total_seconds(), 0) if row.release_at else 0
            due = (row.due_at - plant.starts_at).total_seconds() if row.due_at else math.inf
            orders[row.id, row.card] = _Order(card, panels, row.line, release, due, row.priority)
    return orders


class _Line:
    """A schedule's times are (clock, load, lateness). With no dates and no aim to finish, the clock is not kept."""

    def __init__(self, plant, line, orders, strategy, objective, no_split):
        self.plant, self.line, self.orders, self.strategy, self.no_split = plant, line, orders, strategy, no_split
        self.to_finish = objective == "finish"
        self.timed = self.to_finish or any(order.due < math.inf for order in orders.values())
        self.carries = strategy == "sequence" and not line.offline_crew
        self.machines = {machine.id: machine for machine in line.machines}
        self.passes = [(key, sides) for key, order in orders.items() for sides in self.sides_of(order)]
        self.repeated = {card for card, count in Counter(card for _, card in orders).items() if count > 1}
        self.stagings = [feeders for feeders in self.all_feeder_sets() if self.is_not_split(feeders)]
        self.ways, self.cycles, self.spend, self.loading = map(
            cache, (self.ways, self.cycles, self.spend, self.loading)
        )

    def outcomes(self):
        """For each set of orders, the aims of the schedules that build just those."""
        reached = defaultdict(lambda: defaultdict(list))  # by the number of sides built, and by state
        state, times = self.after_frozen_groups()
        reached[len(state.built)][state].append(times)
        outcomes = defaultdict(list)
        for count in range(sum(len(order.panels) for order in self.orders.values()) + 1):
            closed, fresh = defaultdict(list), defaultdict(list)
            for state, all_times in reached[count].items():
                left = state.feeders if self.carries or not count else self.line.fixed
                for times in all_times:
                    _add(closed[State(state.built, left, running=state.running)], times)
            for state, all_times in closed.items():
                self.note(outcomes, state.built, all_times)
                for feeders in self.stagings:
                    stop, kept = self.stop(state, feeders), fresh[State(state.built, feeders)]
                    for clock, load, lateness in all_times:
                        _add(kept, (self.spend(clock, stop), load + stop, lateness))
            may_go_on = reached[count] if count and self.strategy != "unique" else {}
            for state, all_times in [*fresh.items(), *may_go_on.items()]:
                for key, sides in self.passes:
                    for cycle in self.cycles_after(state, key, sides):
                        after, new_times = self.run(state, all_times, key, sides, cycle)
                        for times in new_times:
                            _add(reached[len(after.built)][after], times)
        return outcomes

    def note(self, outcomes, built, all_times):
        begun = frozenset(key for key, _ in built)
        if len(built) == sum(len(self.orders[key].panels) for key in begun):
            for clock, load, lateness in all_times:
                over = 0.0 if self.line.capacity is None else max(load - self.line.capacity, 0.0)
                _add(outcomes[begun], (over, lateness, clock * self.to_finish, load))

    def after_frozen_groups(self):
        state, times = State(frozenset(), self.line.mounted | self.line.fixed), (0.0, 0.0, 0.0)
        for group in (group for group in self.plant.frozen if group.line == self.line.id):
            if state.built and not self.carries:
                state = state._replace(feeders=self.line.fixed)
            stop = self.stop(state, group.feeders)
            state, times = State(state.built, group.feeders), (self.spend(times[0], stop), times[1] + stop, times[2])
            for one in group.passes:
                picks = [(row.machine, row.component) for row in one.allocation for _ in range(row.placements)]
                state, [times] = self.run(state, [times], (one.order, one.card), one.sides, self.cycle(picks))
        return state, times

    def sides_of(self, order):
        if self.line.id not in order.card.lines or order.line not in (None, self.line.id):
            return []
        even = len(order.panels) == 2 and order.panels["F"] == order.panels["B"]
        return [*order.panels, *["FB"] * (even and self.line.flipper_after is not None and not order.card.two_pass)]

    def placing(self, machine, part):
        return self.machines[machine].placings.get(self.plant.components[part].profile)

    def all_feeder_sets(self):
        by_machine = []
        for name, machine in self.machines.items():
            feeders = [(name, part) for part in self.plant.components if self.placing(name, part)]
            sets = (some for size in range(len(feeders) + 1) for some in combinations(feeders, size))
            by_machine.append([some for some in sets if sum(self.placing(*one).slots for one in some) <= machine.slots])
        sets = (frozenset(feeder for some in choice for feeder in some) for choice in product(*by_machine))
        return [feeders for feeders in sets if self.line.fixed <= feeders]

    def is_not_split(self, feeders):
        machines = Counter(part for _, part in feeders)
        return not self.no_split or all(machines[part] == 1 for _, part in feeders - self.line.fixed)

    def loading(self, new):
        """The time to mount the new feeders: by the crew, or on all machines side by side."""
        work = [sum(self.placing(*one).change_time for one in new if one[0] == name) for name in self.machines]
        return sum(work) / self.line.offline_crew if self.line.offline_crew else max(work, default=0.0)

    def stop(self, state, feeders):
        new = feeders - state.feeders
        if not state.built and (self.line.starts_prepared or not new):
            return 0.0
        return self.line.changeover_time + max(self.loading(new) - state.running, 0.0)

    def cycle(self, picks):
        busy = {name: machine.load_time for name, machine in self.machines.items()}
        for machine, part in picks:
            busy[machine] += self.placing(machine, part).place_time
        return max(busy.values()) / self.line.efficiency

    def ways(self, card, sides):
        """(feeders, cycle) for every way to deal one panel's placements out to the machines."""
        card, deals = self.plant.cards[card], []
        for side in sides:
            reach = [
                name
                for name, machine in self.machines.items()
                if sides != "FB" or side == ("B" if machine.position <= self.line.flipper_after else "F")
            ]
            for part, count in card.bom[side].items():
                able = [(name, part) for name in reach if self.placing(name, part)]
                deals.append(list(combinations_with_replacement(able, count * card.boards_per_panel)))
        picks = ([feeder for deal in choice for feeder in deal] for choice in product(*deals))
        return {(frozenset(some), self.cycle(some)) for some in picks}

    def cycles(self, card, sides, feeders):
        """A pass that runs longer can do nothing for a plan but hide a crew's loading."""
        cycles = sorted({cycle for used, cycle in self.ways(card, sides) if used <= feeders})
        return cycles if self.line.offline_crew else cycles[:1]

    def cycles_after(self, state, key, sides):
        """The cycles at which the pass could run next in the open group; none where it may not."""
        order = self.orders[key]
        if any((key, side) in state.built for side in sides):
            return []
        if sides == "F" and "B" in order.panels and (key, "B") not in state.built:
            return []
        if state.setup_class and order.card.setup_class and state.setup_class != order.card.setup_class:
            return []
        same = [cycle for program, cycle in state.cycles if program == (key[1], sides)]
        return same or self.cycles(key[1], sides, state.feeders)

    def run(self, state, all_times, key, sides, cycle):
        order, program = self.orders[key], (key[1], sides)
        change, processing = self.line.card_change_time * (state.last != program), order.panels[sides[0]] * cycle
        repeats = key[1] in self.repeated
        after = State(
            state.built | {(key, side) for side in sides},
            state.feeders,
            state.setup_class or order.card.setup_class,
            program if repeats else None,
            state.cycles | {(program, cycle)} if repeats else state.cycles,
            round(state.running + change + processing, 9) if self.line.offline_crew else 0.0,
        )
        is_last = all((key, side) in after.built for side in order.panels)
        new_times = []
        for clock, load, lateness in all_times:
            end = self.spend(max(self.spend(clock, change), order.release), processing)
            late = max(end + order.card.lead_time - order.due, 0.0) if is_last else 0.0
            new_times.append((end, load + change + processing, lateness + order.priority * late))
        return after, new_times

    def spend(self, clock, seconds):
        """The clock after so many seconds of work, minute by minute."""
        if not self.timed:
            return 0.0
        if not self.line.shifts and not self.line.downtime:
            return clock + seconds
        while seconds > 1e-6:
            minute = int(clock // 60)
            step = 60 * (minute + 1) - clock
            if self.is_working(self.plant.starts_at + timedelta(minutes=minute)):
                step = min(step, seconds)
                seconds -= step
            clock += step
        return clock

    def is_working(self, time):
        second, today = 3600 * time.hour + 60 * time.minute, time.isoweekday()
        staffed = not self.line.shifts or any(
            (day == today and starts <= second and (second < ends or ends <= starts))
            or (day % 7 + 1 == today and second < ends <= starts)
            for day, starts, ends in self.line.shifts
        )
        return staffed and not any(down.starts_at <= time < down.ends_at for down in self.line.downtime)


def _add(kept, times):
    """Keep the times unless others are as low in each; and drop those that they beat."""
    if not any(all(old <= new for old, new in zip(other, times, strict=True)) for other in kept):
        kept[:] = [other for other in kept if any(old < new for old, new in zip(other, times, strict=True))]
        kept.append(times)
