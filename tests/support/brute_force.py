"""The optimum of a tiny plant, found by trying everything. It reads a Plant's fields and shares no code with it."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, product


def optimum(plant, strategy, no_split=False):
    """The least total time in seconds with "unique" or "family" setups, or None where there is no plan."""
    outcomes = _outcomes(plant, strategy, no_split)
    return min((total for overtime, total in outcomes if overtime < 1e-6), default=None)


def optimum_with_overtime(plant, strategy, no_split=False):
    """The least overtime and, with it, the least total time; None where no overtime would help."""
    return min(_outcomes(plant, strategy, no_split), default=None)


def _outcomes(plant, strategy, no_split):
    """(overtime, total time) for each way to share the cards among the lines, each line at its fastest."""
    assert strategy in ("unique", "family")
    lines = list(plant.lines.values())
    times = {line.id: _line_timer(plant, line, strategy == "family", no_split) for line in lines}
    for choice in product(*(sorted(card.lines) for card in plant.cards.values())):
        overtime = total = 0.0
        for line in lines:
            load = times[line.id](tuple(card for card, at in zip(plant.cards, choice, strict=True) if at == line.id))
            total += load
            overtime += 0.0 if line.capacity is None else max(load - line.capacity, 0.0)
        if total < math.inf:
            yield overtime, total


def _line_timer(plant, line, families, no_split):
    """A function that gives the least time in which the line builds a tuple of cards."""

    @cache
    def mounting_time(feeders):
        if no_split and len({part for _, part in feeders}) < len(feeders):
            return math.inf
        times = [0.0]
        for at, machine in enumerate(line.machines):
            placings = [machine.placings[plant.components[part].profile] for on, part in feeders if on == at]
            if sum(placing.slots for placing in placings) > machine.slots:
                return math.inf
            times.append(sum(placing.change_time for placing in placings))
        return max(times)

    @cache
    def stagings(passes):
        """The least time that these passes take on each set of feeders that fits the line."""
        if len(passes) == 1:
            ways = _ways_to_run(plant, line, *passes[0])
        else:
            pairs = product(stagings(passes[:-1]).items(), stagings(passes[-1:]).items())
            ways = ((feeders | more, time + extra) for (feeders, time), (more, extra) in pairs)
        best = {}
        for feeders, time in ways:
            if time < best.get(feeders, math.inf) and mounting_time(feeders) < math.inf:
                best[feeders] = time
        return best

    @cache
    def group_time(passes):
        times = (time + mounting_time(feeders) for feeders, time in stagings(passes).items())
        return line.changeover_time + min(times, default=math.inf)

    @cache
    def passes_time(waiting):
        """Try every group that can run next: one that leaves no back waiting whose front it holds."""
        best = math.inf if waiting else 0.0
        for size in range(1, len(waiting) + 1 if families else 2):
            for group in combinations(waiting, size):
                rest = tuple(one for one in waiting if one not in group)
                if not any(sides == "F" and (card, "B") in rest for card, sides in group):
                    best = min(best, group_time(group) + passes_time(rest))
        return best

    @cache
    def cards_time(cards):
        choices = product(*(_routes(plant.cards[card], line) for card in cards))
        return min(passes_time(tuple(one for route in choice for one in route)) for choice in choices)

    return cards_time


def _routes(card, line):
    routes = [[(card.id, side) for side in sorted(card.bom)]]
    if len(card.bom) == 2 and line.flipper_after is not None and not card.two_pass:
        routes.append([(card.id, "FB")])
    return routes


def _ways_to_run(plant, line, card_id, sides):
    """(feeders, time) for every way to deal the placements of one pass out to the machines."""
    card = plant.cards[card_id]
    deals = []
    for side in sides:
        for part, count in card.bom[side].items():
            able = [
                (at, part)
                for at, machine in enumerate(line.machines)
                if plant.components[part].profile in machine.placings
                and (sides != "FB" or side == ("B" if machine.position <= line.flipper_after else "F"))
            ]
            deals.append({tuple(sorted(deal)) for deal in product(able, repeat=count)})
    for deal in product(*deals):
        picks = Counter(feeder for row in deal for feeder in row)
        busy = [machine.load_time for machine in line.machines]
        for (at, part), count in picks.items():
            busy[at] += count * line.machines[at].placings[plant.components[part].profile].place_time
        yield frozenset(picks), line.card_change_time + card.quantity * max(busy)
