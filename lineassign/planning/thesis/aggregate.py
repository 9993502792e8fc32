"""`--method aggregate`: plan families with each line's machines merged into one, then allocate each for real.

The merged plant is an estimate and no relaxation, so this method proves no bound and no infeasibility.
"""

from contextlib import suppress
from dataclasses import replace

from lineassign.domain.cost import Cost, price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.models.thesis.full import FullModel
from lineassign.models.thesis.scope import estimate_size
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.control import Control
from lineassign.planning.thesis.limits import require_method_fits
from lineassign.planning.thesis.lines_first import plan_lines_first
from lineassign.planning.thesis.merging import RealLines, merged_plant
from lineassign.planning.thesis.parameters import AGGREGATE, gap_of


def plan(control: Control) -> None:
    require_method_fits(control.plant, control.options)
    merged = merged_plant(control.plant)
    tolerance = gap_of(control.options, AGGREGATE.gap)
    with suppress(Stopped):
        control.begin("checking which lines each card fits")
        real = RealLines(control)
        if sum(estimate_size(merged, Strategy.FAMILY)) > AGGREGATE.largest_whole:
            plan_lines_first(control, merged, real, tolerance)
        else:
            _Assessment(control, merged, real).run(tolerance)


class _Assessment:
    def __init__(self, control: Control, merged: Plant, real: RealLines) -> None:
        self._control, self._merged, self._real = control, merged, real
        self._latest: tuple[Cost, Cost] | None = None  # of the last plan: as estimated, and as allocated

    def run(self, tolerance: float) -> None:
        """Merged times are off, so where no real plan fits the hours, those of the merged lines are corrected."""
        control = self._control
        hours = {name: line.capacity for name, line in self._merged.lines.items()}
        for attempt in range(AGGREGATE.attempts):
            lines = {name: replace(line, capacity=hours[name]) for name, line in self._merged.lines.items()}
            control.begin("building the model of merged lines")
            merged = replace(self._merged, lines=lines)
            model = FullModel(merged, Strategy.FAMILY, barred=self._real.barred, stopped=control.stopped)
            control.begin("planning families on merged lines")
            outcome = model.solve(control.limits(gap=tolerance, nodes=control.options.iterations), self._allocate)
            if control.best or control.stopped() or (attempt and not outcome.found):
                return
            if self._latest is None:  # the merged lines may be slower than the real ones
                hours = dict.fromkeys(hours)
                continue
            estimated, real = self._latest
            for name, over in real.excess.items():
                hours[name] = AGGREGATE.hours_margin * estimated.line_load[name] * (1 - over / real.line_load[name])

    def _allocate(self, assessed: Plan) -> None:
        real = Plan(Strategy.FAMILY, self._real.allocate(assessed))
        self._latest = price(self._merged, assessed), price(self._control.plant, real)
        self._control.offer(real)
