"""The aggregate method for a large plant: choose lines first, then form families from a few cards at a time."""

import threading
from collections.abc import Iterator
from dataclasses import replace

from lineassign.domain.cost import price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Card, Plant
from lineassign.models.thesis.decomposed import assign_cards
from lineassign.models.thesis.full import FullModel
from lineassign.planning.control import Control
from lineassign.planning.thesis.merging import RealLines

BATCH = 6  # cards
ASSIGNMENT_GAP = 0.002
ASSIGNMENT_SHARE = 0.3  # of the time that is left

Batch = tuple[str, tuple[str, ...]]  # a line and some of its cards


def plan_lines_first(control: Control, merged: Plant, real: RealLines, tolerance: float) -> None:
    """Start from a setup for each pass, and let each batch keep its families where they save real time."""
    control.begin("assigning cards to lines")
    flows = {
        (name, line): real.alone(name, line)[0] for name, card in merged.cards.items() for line in sorted(card.lines)
    }
    limits = control.limits(share=ASSIGNMENT_SHARE, gap=ASSIGNMENT_GAP, nodes=control.options.iterations)
    unlimited = replace(merged, lines={name: replace(line, capacity=None) for name, line in merged.lines.items()})
    # Where the cards do not fit the hours one by one, their families still may.
    lines = assign_cards(merged, flows, limits) or assign_cards(unlimited, flows, limits)
    if lines is None:
        return
    groups: dict[Batch, tuple[Group, ...]] = {
        (line, cards): tuple(group for card in cards for group in real.alone(card, line)[1])
        for line in merged.lines
        for cards in _batches([card for card in merged.cards.values() if lines[card.id] == line])
    }
    lock = threading.Lock()

    def keep(batch: Batch, found: tuple[Group, ...]) -> None:
        with lock:
            groups[batch] = min(groups[batch], found, key=lambda some: _time(control.plant, some))
            if groups[batch] is found:
                offer()

    def offer() -> None:
        control.offer(Plan(Strategy.FAMILY, tuple(group for some in groups.values() for group in some)))

    def form_families(number: int) -> None:
        line, cards = batch = batches[number]
        piece = replace(merged, lines={line: unlimited.lines[line]}, cards={name: merged.cards[name] for name in cards})
        model = FullModel(piece, Strategy.FAMILY, stopped=control.stopped)
        share = min(control.workers / (len(batches) - number), 1.0)
        limits = control.limits(share=share, gap=tolerance, nodes=control.options.iterations)
        model.solve(limits, lambda assessed: keep(batch, real.allocate(assessed)))

    offer()
    batches = list(groups)
    control.begin("planning families on merged lines")
    control.map(form_families, range(len(batches)))


def _time(plant: Plant, groups: tuple[Group, ...]) -> float:
    return price(plant, Plan(Strategy.FAMILY, groups)).total_time


def _batches(cards: list[Card]) -> Iterator[tuple[str, ...]]:
    """Each batch starts from the card with the most parts, and takes on those that share the most with it."""
    waiting = {card.id: {part for parts in card.bom.values() for part in parts} for card in cards}
    while waiting:
        batch = [max(waiting, key=lambda card: len(waiting[card]))]
        parts = waiting.pop(batch[0])
        while waiting and len(batch) < BATCH:
            batch.append(max(waiting, key=lambda card: len(waiting[card] & parts)))
            parts.update(waiting.pop(batch[-1]))
        yield tuple(batch)
