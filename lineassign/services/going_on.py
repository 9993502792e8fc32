"""What a run takes over from the one that it goes on from."""

from dataclasses import replace

from lineassign.database.plans.runs import StoredRun
from lineassign.domain.options import Options
from lineassign.domain.plant import Plant


def going_on_from(earlier: StoredRun | None, plant: Plant, options: Options) -> Options:
    """It still waits for parts, as a shortage does not end when the last delivery is booked."""
    if earlier and earlier.waits_for_parts and not plant.waits_for_parts and options.wait_for_parts is None:
        return replace(options, wait_for_parts=True)
    return options
