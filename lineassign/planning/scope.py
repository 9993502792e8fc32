"""Settle what a run plans: when it starts, whether it waits for parts, and which orders it leaves out."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from lineassign.domain.kits import with_frozen_kit_times, without_short_orders
from lineassign.domain.left_out import LeftOut, Reason
from lineassign.domain.options import Options
from lineassign.domain.plant import Plant
from lineassign.domain.work import OrderKey
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.routing import Routing
from lineassign.search.allocation.dealing import deal
from lineassign.search.problem import runs_on_kind


def as_requested(plant: Plant, options: Options) -> Plant:
    """The plant that a run with these options plans. Asking again changes nothing."""
    plant = with_start(plant, options)
    if options.leave_out:
        plant = _without_homeless_orders(plant, options)
    plant = without_short_orders(plant)
    return with_frozen_kit_times(plant, options.strategy) if plant.frozen else plant


def with_start(plant: Plant, options: Options) -> Plant:
    """The plant with the time at which its plan begins. One that is not dated, counting deliveries, has none."""
    if options.wait_for_parts not in (None, plant.waits_for_parts):
        plant = replace(plant, waits_for_parts=not plant.waits_for_parts)
    if not plant.is_dated:
        return plant if plant.starts_at is None else replace(plant, starts_at=None)
    now = datetime.now().replace(second=0, microsecond=0)
    return replace(plant, starts_at=options.starts_at or plant.starts_at or now)


def needs_search(plant: Plant, no_split: bool) -> bool:
    """Whether it takes the compiled search to tell which orders fit no line. It is slow to load, and seldom needed."""
    return not any(line.machines for line in plant.lines.values()) or bool(_doubtful(plant, no_split))


def _without_homeless_orders(plant: Plant, options: Options) -> Plant:
    """They go before the others claim their parts, so those that were short of parts are looked at too."""
    left_out = {key: why for key, why in plant.left_out.items() if why.reason != Reason.PARTS}
    whole = replace(plant, left_out=left_out, frozen=(), frozen_lots=())
    if needs_search(whole, options.no_split):
        left_out = left_out | _homeless_orders(whole, options)
    return replace(plant, left_out=left_out)


def _homeless_orders(plant: Plant, options: Options) -> dict[OrderKey, LeftOut]:
    from lineassign.planning.common.context import SearchContext
    from lineassign.planning.common.homeless import homeless, stranded
    from lineassign.planning.control import Control

    if not any(line.machines for line in plant.lines.values()):
        return dict(stranded(plant))
    others = dict.fromkeys(plant.orders.keys() - _doubtful(plant, options.no_split), LeftOut(Reason.NO_LINE))
    doubtful = replace(plant, left_out={**plant.left_out, **others}, waits_for_parts=False)
    return dict(homeless(SearchContext(Control(doubtful, options, math.inf))))


def _doubtful(plant: Plant, no_split: bool) -> set[OrderKey]:
    """The orders that do not fit any line whole when their parts are simply dealt out over its machines."""
    if not plant.orders:
        return set()
    encoding = Encoding(plant, no_split, (replace(lot, min_size=None) for lot in plant.lots.values()), merge=True)
    problem = encoding.problem
    fits = runs_on_kind(problem) & [deal(problem, kind, no_split).fits for kind in range(len(problem.machines))]
    return {lot.order for at in Routing(problem, np.where(fits, 0.0, np.inf)).homeless for lot in encoding.members[at]}
