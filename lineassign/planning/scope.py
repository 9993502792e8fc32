"""Settle what a run plans: when it starts, whether it waits for parts, and which orders it leaves out."""

from dataclasses import replace
from datetime import datetime

from lineassign.domain.kits import with_frozen_kit_times, without_short_orders
from lineassign.domain.options import Options
from lineassign.domain.plant import Plant


def as_requested(plant: Plant, options: Options) -> Plant:
    """The plant that a run with these options plans. Asking again changes nothing."""
    if options.wait_for_parts not in (None, plant.waits_for_parts):
        plant = replace(plant, waits_for_parts=not plant.waits_for_parts)
    plant = without_short_orders(_with_start(plant, options))
    return with_frozen_kit_times(plant, options.strategy) if plant.frozen else plant


def _with_start(plant: Plant, options: Options) -> Plant:
    """A plant that is not dated has none."""
    if not plant.is_dated:
        return plant if plant.starts_at is None else replace(plant, starts_at=None)
    now = datetime.now().replace(second=0, microsecond=0)
    return replace(plant, starts_at=options.starts_at or plant.starts_at or now)
