"""The best plan of a tiny plant in every aim, found by trying everything.

It reads a Plant's fields and calls none of the product's code. It tries every split of the orders into lots, every
arrival for each to wait for, and every line. Each line tries every order of passes, every grouping, every set of
feeders and every allocation. Schedules are merged only where nothing that follows can tell them apart.
"""

import math
from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from itertools import combinations, combinations_with_replacement, count, pairwise, product
from operator import le
from typing import NamedTuple


class Aims(NamedTuple):
    """In seconds. `finish` is 0 unless it is the objective."""

    overtime: float
    lateness: float
    finish: float
    total: float


class Lot(NamedTuple):
    order: tuple  # (order, card)
    number: int
    panels: tuple  # of ((side, step), panels), in running order
    kit_time: float = 0.0  # it starts no sooner


class Pass(NamedTuple):
    lot: Lot
    program: tuple  # (card, sides, step)
    panels: int


class State(NamedTuple):
    """All that the rest of a line's schedule depends on, but for its times."""

    feeders: frozenset
    line_class: str | None
    group_class: str | None = None  # that the open group was set up for
    lacks_class: bool = False  # none of its cards has that class yet
    last: tuple | None = None  # the program that needs no card change
    cycles: frozenset = frozenset()  # of (program, cycle) in the open group, for those that may run again


def optimum(plant, strategy, no_split=False):
    """The least total time of an undated plant within its hours, or None where there is no such plan."""
    best = best_aims(plant, strategy, no_split=no_split)
    return None if best is None or best.overtime else best.total


def best_aims(plant, strategy, objective="time", no_split=False):
    """The aims of the best plan, with overtime if need be; None where no overtime would help."""
    orders = _orders(plant)
    orders = {key: order for key, order in orders.items() if key not in short_orders(plant)}
    lines = [_Line(plant, line, orders, strategy, objective, no_split) for line in plant.lines.values()]
    plans = []
    for splits in product(*(_splits(plant, key, order) for key, order in orders.items())):
        for lots in _with_kit_times(plant, [lot for split in splits for lot in split]):
            for homes in product(*([line for line in lines if line.routes(lot)] for lot in lots)):
                shares = (frozenset(lot for lot, at in zip(lots, homes, strict=True) if at is line) for line in lines)
                plans += map(_together, product(*map(lambda line, share: line.outcomes(share), lines, shares)))
    return min(plans, default=None)


def short_orders(plant):
    """Those that are left out, as the orders that claim before them leave too little of a part."""
    orders, short = _orders(plant), set()
    free = {part: sum(pieces for _, pieces in supply) for part, supply in _supplies(plant).items()}
    for key in sorted(orders, key=lambda key: (not orders[key].is_begun, -orders[key].priority, orders[key].due, key)):
        kit = _kit(plant, key, orders[key].panels.items())
        if any(pieces > free[part] + 1e-6 for part, pieces in kit.items()):
            short.add(key)
        else:
            free = {part: pieces - kit[part] for part, pieces in free.items()}
    return short


def _together(outcomes):
    """From each line's. An order that may be split is as late as its latest lot."""
    overtime, finish, total, lateness, *by_order = zip(*outcomes, strict=True)
    lateness = sum(lateness) + sum(map(max, by_order))
    return Aims(round(sum(overtime), 5), round(lateness, 5), round(max(finish), 5), sum(total))


class _Order(NamedTuple):
    card: object
    panels: dict  # by operation
    line: str | None = None
    release: float = 0.0
    due: float = math.inf
    priority: float = 1.0
    is_begun: bool = False


def _boms(card):
    """The placements on a panel, by operation in running order and by part."""
    boms = defaultdict(dict)
    for side, parts in card.bom.items():
        for part, number in parts.items():
            boms[side, card.steps.get((side, part), 1)][part] = number * card.boards_per_panel
    return dict(sorted(boms.items()))


def _panels(card, boards):
    return max(math.ceil(boards / card.boards_per_panel), 0)


def _orders(plant):
    if not plant.card_orders:
        return {
            ("", name): _Order(card, dict.fromkeys(_boms(card), _panels(card, card.quantity)))
            for name, card in plant.cards.items()
        }
    orders = {}
    for row in (row for row in plant.card_orders if not row.on_hold):
        card, panels = plant.cards[row.card], {}
        for side, step in _boms(card):
            done = row.done_front if side == "F" else row.done_back
            if any(other == side and later > step for other, later in _boms(card)):
                done = max(done, row.steps_done.get((side, step), 0))
            panels[side, step] = _panels(card, row.quantity - done)
        if panels := {operation: number for operation, number in panels.items() if number}:
            release = max(_moment(plant, row.release_at), 0) if row.release_at else 0
            due = _moment(plant, row.due_at) if row.due_at else math.inf
            is_begun = any([row.done_front, row.done_back, *row.steps_done.values()])
            orders[row.id, row.card] = _Order(card, panels, row.line, release, due, row.priority, is_begun)
    return orders


def _moment(plant, time):
    return (time - plant.starts_at).total_seconds()


def _splits(plant, key, order):
    """Every list of lots that builds the order, and has those that are frozen."""
    operations = list(_boms(order.card))
    whole = tuple(order.panels.get(operation, 0) for operation in operations)
    kept = {
        lot.number: tuple(lot.panels.get(operation, 0) for operation in operations)
        for lot in plant.frozen_lots
        if lot.order == key
    }
    frozen = {pass_.lot for group in plant.frozen for pass_ in group.passes if (pass_.order, pass_.card) == key}
    kept = kept or dict.fromkeys(frozen, whole)

    def may_be_a_lot(share):
        rises = ((b - a, d - c) for (a, b), (c, d) in zip(pairwise(share), pairwise(whole), strict=True))
        is_large = order.card.min_lot is not None and max(share) >= max(_panels(order.card, order.card.min_lot), 1)
        return share == whole or (is_large and all(not own or own * orders > 0 for own, orders in rises))

    def partitions(left, largest):
        if not any(left):
            yield []
        for share in product(*(range(panels + 1) for panels in left)) if order.card.min_lot else [left] * any(left):
            if share <= largest and may_be_a_lot(share):
                rest = tuple(panels - taken for panels, taken in zip(left, share, strict=True))
                yield from ([share, *others] for others in partitions(rest, share))

    left = tuple(panels - sum(taken) for panels, *taken in zip(whole, *kept.values(), strict=True))
    for shares in partitions(left, left):
        numbered = [*kept.items(), *enumerate(shares, max(kept, default=0) + 1)]
        yield [
            Lot(key, number, tuple(pair for pair in zip(operations, share, strict=True) if pair[1]))
            for number, share in numbered
        ]


def _supplies(plant):
    """(moment, pieces) for the stock and each delivery, by part."""
    return {
        name: [(0.0, max(part.stock, 0)), *((max(_moment(plant, at), 0.0), n) for at, n, _ in part.deliveries)]
        for name, part in plant.components.items()
        if plant.waits_for_parts and part.stock is not None
    }


def _kit(plant, key, panels):
    kit, boms = Counter(), _boms(plant.cards[key[1]])
    for operation, number in panels:
        for part in boms[operation].keys() & _supplies(plant).keys():
            kit[part] += number * boms[operation][part] * (1 + plant.components[part].attrition)
    return kit


def _arrivals(plant, lot):
    return {0.0} | {moment for part in _kit(plant, lot.order, lot.panels) for moment, _ in _supplies(plant)[part]}


def _with_kit_times(plant, lots):
    """Every way for the lots to wait for an arrival, in which no more is ever drawn than has arrived.

    To start between two arrivals is as good as to start at the first of them.
    """
    kits, supplies = [_kit(plant, lot.order, lot.panels) for lot in lots], _supplies(plant)
    for moments in product(*(_arrivals(plant, lot) for lot in lots)):
        if all(
            sum(kit[part] for kit, drawn in zip(kits, moments, strict=True) if drawn <= now)
            <= sum(pieces for arrives, pieces in supply if arrives <= now) + 1e-6
            for now in moments
            for part, supply in supplies.items()
        ):
            yield [lot._replace(kit_time=moment) for lot, moment in zip(lots, moments, strict=True)]


class _Line:
    """A *progress* is a set of the passes that have run, each lot's being the first of one of its routes.

    A schedule's *times* are (work, load, lag, lateness, and the lateness of each order that may be split), and less of
    each is never worse. The lag is the work at the end of the last stop, less the work by now.
    """

    def __init__(self, plant, line, orders, strategy, objective, no_split):
        self.plant, self.line, self.orders, self.strategy, self.no_split = plant, line, orders, strategy, no_split
        self.to_finish = objective == "finish"
        waits_count = plant.waits_for_parts or (line.offline_crew and any(order.release for order in orders.values()))
        self.timed = bool(self.to_finish or waits_count or any(order.due < math.inf for order in orders.values()))
        self.carries = strategy == "sequence" and not line.offline_crew
        self.machines = {machine.id: machine for machine in line.machines}
        self.splittable = [key for key, order in orders.items() if order.card.min_lot is not None]
        cards = Counter(card for _, card in [*orders, *self.splittable])
        self.repeated = {card for card, number in cards.items() if number > 1}
        self.classes = {None} | {order.card.setup_class for order in orders.values()}
        self.frozen = [group for group in plant.frozen if group.line == line.id]
        self.stagings = [feeders for feeders in self.all_feeder_sets() if self.is_not_split(feeders)]
        for name in (
            "outcomes",
            "routes",
            "after",
            "before",
            "ways",
            "cycles",
            "loading",
            "work_by",
            "done_at",
            "is_working",
        ):
            setattr(self, name, cache(getattr(self, name)))

    def outcomes(self, lots):
        """(overtime, finish, total, lateness...) of the schedules that build just these lots."""
        kept = []
        for routes in product(*map(self.routes, lots)):
            for state, all_times in self.after(frozenset(pass_ for route in routes for pass_ in route)).items():
                for work, load, _, *lateness in () if state.lacks_class else all_times:
                    over = 0.0 if self.line.capacity is None else max(load - self.line.capacity, 0.0)
                    _add(kept, (over, self.done_at(work) if self.to_finish else 0.0, load, *lateness))
        return kept

    def routes(self, lot):
        order = self.orders[lot.order]
        card, line = order.card, self.line
        if line.id not in card.lines or order.line not in (None, line.id):
            return []
        if len({line.only_class, card.setup_class} - {None}) > 1:
            return []
        if line.max_lot is not None and max(panels for _, panels in lot.panels) > _panels(card, line.max_lot):
            return []
        routes = [tuple(Pass(lot, (card.id, *operation), panels) for operation, panels in lot.panels)]
        (_, step), panels = lot.panels[0]
        is_even = lot.panels == ((("B", step), panels), (("F", step), panels))
        if is_even and len(_boms(card)) == 2 and line.flipper_after is not None and not card.two_pass:
            routes.append((Pass(lot, (card.id, "FB", step), panels),))
        return routes

    def after(self, progress):
        """By state, the times at the end of the last of these passes."""
        if len(progress) <= sum(len(group.passes) for group in self.frozen):
            return self.after_frozen_groups(progress)
        reached = defaultdict(list)
        for pass_ in progress:
            if not any(other.lot == pass_.lot and other.program > pass_.program for other in progress):
                for (state, all_times), kit_time in product(self.before(progress - {pass_}), self.kit_times(pass_)):
                    for cycle in self.cycles_after(state, pass_):
                        after, new_times = self.run(state, all_times, pass_, cycle, kit_time)
                        for times in new_times:
                            _add(reached[after], times)
        return reached

    def kit_times(self, pass_):
        """A later pass of a lot can gain nothing by waiting but to hide a crew's loading."""
        if self.is_first(pass_):
            return [pass_.lot.kit_time]
        return _arrivals(self.plant, pass_.lot) if self.line.offline_crew else [0.0]

    def is_first(self, pass_):
        return any(route[0] == pass_ for route in self.routes(pass_.lot))

    def before(self, progress):
        """The states and times in which the next pass can find the line: after a new setup, or in the open group."""
        closed, fresh = defaultdict(list), defaultdict(list)
        for state, all_times in self.after(progress).items():
            for times in () if state.lacks_class else all_times:
                _add(closed[self.close(state) if progress else state], times)
        for (state, all_times), feeders, group_class in product(closed.items(), self.stagings, self.classes):
            after, new_times = self.set_up(state, all_times, feeders, group_class, is_first=not progress)
            for times in new_times:
                _add(fresh[after], times)
        return [*fresh.items(), *(self.after(progress).items() if progress and self.strategy != "unique" else ())]

    def after_frozen_groups(self, progress):
        """Passes that join the last frozen group may give it a class."""
        passes, reached = {(*pass_.lot[:2], pass_.program, pass_.panels): pass_ for pass_ in progress}, {}
        for classes in product(self.classes, repeat=len(self.frozen)):
            state = State(self.line.mounted | self.line.fixed, self.line.setup_class, last=self.line.program)
            all_times = [(0.0,) * (4 + len(self.splittable))]
            for turn, (group, group_class) in enumerate(zip(self.frozen, classes, strict=True)):
                all_times = [] if state.lacks_class else all_times
                state = self.close(state) if turn else state
                state, all_times = self.set_up(state, all_times, group.feeders, group_class, is_first=not turn)
                for kept in group.passes:
                    program = kept.card, kept.sides, kept.step
                    if not (pass_ := passes.get(((kept.order, kept.card), kept.lot, program, kept.panels))):
                        return {}
                    picks = [(row.machine, row.component) for row in kept.allocation for _ in range(row.placements)]
                    all_times = all_times if self.may_join(state, pass_) else []
                    cycle = self.cycle(kept.card, picks)
                    state, all_times = self.run(state, all_times, pass_, cycle, kept.kit_time or 0.0)
                    if self.is_first(pass_):
                        soonest = self.work_by(pass_.lot.kit_time) + pass_.panels * cycle - 1e-6
                        all_times = [times for times in all_times if not self.timed or times[0] >= soonest]
            reached.setdefault(state, []).extend(all_times)
        return reached

    def close(self, state):
        return State(state.feeders if self.carries else self.line.fixed, state.line_class)

    def set_up(self, state, all_times, feeders, group_class, is_first):
        line, new = self.line, feeders - state.feeders
        changes_class = bool(state.line_class and group_class and state.line_class != group_class)
        goes_on = is_first and not new and not changes_class
        line_class = (group_class or state.line_class) if line.class_change_time else None
        new_times = []
        for work, load, lag, *lateness in all_times:
            stop = line.changeover_time + max(self.loading(new) + lag, line.class_change_time * changes_class)
            stop *= not (goes_on or (is_first and line.starts_prepared))
            new_times.append(((work + stop) * self.timed, load + stop, 0.0, *lateness))
        return State(feeders, line_class, group_class, bool(group_class), state.last if goes_on else None), new_times

    def run(self, state, all_times, pass_, cycle, kit_time):
        key, order, repeats = pass_.lot.order, self.orders[pass_.lot.order], pass_.program[0] in self.repeated
        change, processing = self.line.card_change_time * (state.last != pass_.program), pass_.panels * cycle
        after = state._replace(
            lacks_class=state.lacks_class and not order.card.setup_class,
            last=pass_.program if repeats else None,
            cycles=state.cycles | {(pass_.program, cycle)} if repeats else state.cycles,
        )
        released = self.work_by(max(order.release, kit_time)) if self.timed else 0.0
        can_be_late = order.due < math.inf and any(route[-1] == pass_ for route in self.routes(pass_.lot))
        new_times = []
        for work, load, lag, *lateness in all_times:
            end = max(work + change, released) + processing
            lag = round(lag + work - end, 9) if self.line.offline_crew else 0.0
            late = order.priority * max(self.done_at(end) + order.card.lead_time - order.due, 0) if can_be_late else 0
            at = 1 + self.splittable.index(key) if key in self.splittable else 0
            lateness[at] = max(lateness[at], late) if at else lateness[at] + late
            new_times.append((end * self.timed, load + change + processing, lag, *lateness))
        return after, new_times

    def may_join(self, state, pass_):
        return self.orders[pass_.lot.order].card.setup_class in (None, state.group_class)

    def cycles_after(self, state, pass_):
        """The cycles at which the pass could run next in the open group; none where it may not."""
        if not self.may_join(state, pass_):
            return []
        same = [cycle for program, cycle in state.cycles if program == pass_.program]
        return same or self.cycles(pass_.program, state.feeders)

    def cycles(self, program, feeders):
        """A pass that runs longer can do nothing for a plan but hide a crew's loading."""
        cycles = sorted({cycle for used, cycle in self.ways(program) if used <= feeders})
        return cycles if self.line.offline_crew else cycles[:1]

    def ways(self, program):
        """(feeders, cycle) for every way to deal one panel's placements out to the machines."""
        (card, sides, step), deals = program, []
        for side in sides:
            reach = [
                name
                for name, machine in self.machines.items()
                if sides != "FB" or side == ("B" if machine.position <= self.line.flipper_after else "F")
            ]
            for part, number in _boms(self.plant.cards[card])[side, step].items():
                able = [(name, part) for name in reach if self.placing(name, part)]
                deals.append(list(combinations_with_replacement(able, number)))
        picks = ([feeder for deal in choice for feeder in deal] for choice in product(*deals))
        return {(frozenset(some), self.cycle(card, some)) for some in picks}

    def cycle(self, card, picks):
        busy = {name: machine.load_time for name, machine in self.machines.items()}
        for machine, part in picks:
            busy[machine] += self.placing(machine, part).place_time
        return max(busy.values()) * self.plant.cards[card].pace.get(self.line.id, 1.0) / self.line.efficiency

    def loading(self, new):
        """The time to mount the new feeders: by the crew, or on all machines side by side."""
        work = [sum(self.placing(*one).change_time for one in new if one[0] == name) for name in self.machines]
        return sum(work) / self.line.offline_crew if self.line.offline_crew else max(work, default=0.0)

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

    def work_by(self, moment):
        """Every date of a tiny plant is a whole minute."""
        return 60.0 * sum(map(self.is_working, range(int(moment // 60))))

    def done_at(self, work):
        """The clock after so many seconds of work, minute by minute."""
        if work <= 0 or not (self.line.shifts or self.line.downtime):
            return work
        for minute in filter(self.is_working, count()):
            if work <= 60 + 1e-6:
                return 60 * minute + work
            work -= 60
        raise AssertionError

    def is_working(self, minute):
        time = self.plant.starts_at + timedelta(minutes=minute)
        second, today = 3600 * time.hour + 60 * time.minute, time.isoweekday()
        staffed = not self.line.shifts or any(
            (day == today and starts <= second and (second < ends or ends <= starts))
            or (day % 7 + 1 == today and second < ends <= starts)
            for day, starts, ends in self.line.shifts
        )
        staffed |= any(extra.starts_at <= time < extra.ends_at for extra in self.line.extra_shifts)
        return staffed and not any(down.starts_at <= time < down.ends_at for down in self.line.downtime)


def _add(kept, times):
    """Keep the times unless others are as low in each; and drop those that they beat."""
    if not any(all(map(le, other, times)) for other in kept):
        kept[:] = [other for other in kept if not all(map(le, times, other))]
        kept.append(times)
