"""What one card would take on each line with setups of its own, or why the line is ruled out."""

import math
import threading
from dataclasses import replace
from typing import NamedTuple

from lineassign.domain.cost import price
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Card, Line, OrderKey, Plant
from lineassign.planning.common.diagnosis import slot_shortage, unplaceable_parts
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator
from lineassign.planning.control import Control
from lineassign.planning.supervise import Listener, load_kernels

EFFORT = 4


class Prospect(NamedTuple):
    """Times are seconds. Where the line is ruled out, `obstacle` says why and there are none."""

    line: str
    obstacle: str | None = None
    route: tuple[str, ...] = ()
    setup_time: float | None = None
    processing_time: float | None = None


def prospects(
    plant: Plant, card: Card, no_split: bool, listener: Listener | None = None, cancel: threading.Event | None = None
) -> list[Prospect]:
    options = Options(strategy=Strategy.UNIQUE, no_split=no_split)
    load_kernels(plant, options, listener, cancel)
    return [
        _prospect(replace(plant, cards={card.id: card}, lines={line.id: line}), card, line, options)
        for line in plant.lines.values()
    ]


def _prospect(plant: Plant, card: Card, line: Line, options: Options) -> Prospect:
    if line.id not in card.lines:
        return Prospect(line.id, "not allowed, by card_line or the run's what-if")
    if parts := unplaceable_parts(plant, card, line):
        return Prospect(line.id, f"no machine places {', '.join(parts)}")
    encoding = Encoding(plant, options.no_split)
    evaluator = Evaluator(encoding, Control(plant, options, math.inf))
    ways = {
        route: [
            evaluator.settle(evaluator.evaluate(0, [encoding.pass_index[OrderKey("", card.id), sides]], EFFORT))[0]
            for sides in route
        ]
        for route in card.routes(line)
    }
    route = min(ways, key=lambda route: sum(setup.time for setup in ways[route]))
    if not all(setup.fits for setup in ways[route]):
        _, words = max(slot_shortage(evaluator, 0, setup.passes) for setup in ways[route])
        return Prospect(line.id, f"too few slots: it {words}")
    groups = tuple(encoding.group(0, setup.passes, setup.allocation.placements) for setup in ways[route])
    cost = price(plant, Plan(Strategy.UNIQUE, groups))
    return Prospect(line.id, None, route, cost.setup_time, cost.processing_time)
