"""`--method aggregate`: plan families with each line's machines merged into one, then allocate each for real.

The merged plant is an estimate and no relaxation, so this method proves no bound and no infeasibility.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from lineassign.domain.cost import Cost, price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import BACK, BOTH, FRONT, Line, Machine, Placing, Plant
from lineassign.models.thesis.full import FullModel
from lineassign.models.thesis.scope import estimate_size, require_buildable
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.setups import Pricer, Setup
from lineassign.planning.control import Control
from lineassign.planning.thesis.advice import USE_AUTO, advise_longer_limit, refuse_overtime

TOLERANCE = 5.0  # percent, on the merged plant, unless --gap gives another
EFFORT = 2
ATTEMPTS = 8
MARGIN = 0.99  # an overloaded line's hours are cut by a little more than it was over


class MergedLine(Line):
    """A line whose one machine stands for all, on both sides of any flipper."""

    def machines_for(self, sides: str, side: str) -> tuple[Machine, ...]:
        return self.machines


def merge_line(line: Line) -> Line:
    """The machines' slots and working rates add up. A part takes its least width, and a card the longest load time."""
    if not line.machines:
        return line
    placings = {}
    for profile in sorted({profile for machine in line.machines for profile in machine.placings}):
        found = ((machine.placings.get(profile), machine.slots) for machine in line.machines)
        if able := [placing for placing, slots in found if placing and placing.slots <= slots]:
            widths, place_times, change_times = zip(*able, strict=True)
            placings[profile] = Placing(min(widths), _together(place_times), _together(change_times))
    slots = sum(machine.slots for machine in line.machines)
    merged = Machine("merged", 1, slots, max(machine.load_time for machine in line.machines), placings)
    return MergedLine(
        line.id, (merged,), line.capacity, line.flipper_after, line.changeover_time, line.card_change_time
    )


def _together(times: Sequence[float]) -> float:
    """The time for one job when machines with these times share the work."""
    return 1 / sum(1 / time for time in times) if all(times) else 0.0


def plan(control: Control) -> None:
    refuse_overtime(control.options)
    merged = replace(control.plant, lines={name: merge_line(line) for name, line in control.plant.lines.items()})
    size = estimate_size(merged, Strategy.FAMILY)
    require_buildable(size, USE_AUTO)
    advise_longer_limit(control, size)
    with suppress(Stopped):
        _Assessment(control, merged).run()
    if not control.stopped():
        control.advice = f"--method aggregate found none that fits the real machines and hours. {USE_AUTO}"


class _Assessment:
    def __init__(self, control: Control, merged: Plant) -> None:
        self._control = control
        self._layout = Layout(control.plant)
        self._pricer = Pricer(self._layout, control)
        control.phase = "checking which lines each card fits"
        cards = {
            name: replace(card, lines=frozenset(line for line in card.lines if self._fits_alone(name, line)))
            for name, card in merged.cards.items()
        }
        self._merged = replace(merged, cards=cards)
        self._latest: tuple[Cost, Cost] | None = None  # of the last plan: as estimated, and as allocated

    def run(self) -> None:
        """Merged times are off, so where no real plan fits the hours, those of the merged lines are corrected."""
        control = self._control
        tolerance = (TOLERANCE if control.options.gap is None else control.options.gap) / 100
        hours = {name: line.capacity for name, line in self._merged.lines.items()}
        for attempt in range(ATTEMPTS):
            lines = {name: replace(line, capacity=hours[name]) for name, line in self._merged.lines.items()}
            control.phase = "building the model of merged lines"
            model = FullModel(replace(self._merged, lines=lines), Strategy.FAMILY, stopped=control.stopped)
            control.phase = "planning families on merged lines"
            outcome = model.solve(control.limits(gap=tolerance, nodes=control.options.iterations), self._allocate)
            if control.best or control.stopped() or (attempt and not outcome.found):
                return
            if self._latest is None:  # the merged lines may be slower than the real ones
                hours = dict.fromkeys(hours)
                continue
            estimated, real = self._latest
            for name, over in real.excess.items():
                hours[name] = MARGIN * estimated.line_load[name] * (1 - over / real.line_load[name])

    def _allocate(self, assessed: Plan) -> None:
        groups = tuple(group for family in assessed.groups for group in self._real_groups(family))
        real = Plan(Strategy.FAMILY, groups)
        self._latest = price(self._merged, assessed), price(self._control.plant, real)
        self._control.offer(real)

    def _real_groups(self, family: Group) -> Iterator[Group]:
        """Fill setups with the family's passes, backs first, and start another wherever the next does not fit."""
        line = self._layout.line_index[family.line]
        passes = []
        for one in family.passes:
            flips = one.sides != BOTH or self._setup(line, [(one.card, BOTH)]).fits
            passes += [(one.card, sides) for sides in ([one.sides] if flips else [BACK, FRONT])]
        passes.sort(key=lambda key: key[1])
        while passes:
            size = len(passes)
            while size > 1 and not self._setup(line, passes[:size]).fits:
                size -= 1
            setup = self._pricer.deepen(self._setup(line, passes[:size]), EFFORT)
            yield self._layout.group(line, setup.passes, setup.allocation.placements)
            passes = passes[size:]

    def _fits_alone(self, card: str, line: str) -> bool:
        index = self._layout.line_index.get(line)
        sides = self._control.plant.cards[card].bom
        return index is not None and all(self._setup(index, [(card, side)]).fits for side in sides)

    def _setup(self, line: int, passes: list[tuple[str, str]]) -> Setup:
        """The allocation of these (card, sides) on the real line. SCIP has the last word on a single pass."""
        layout, control = self._layout, self._control
        setup = self._pricer.price(int(layout.problem.line_kind[line]), [layout.pass_index[key] for key in passes])
        if len(passes) == 1:
            setup, _ = self._pricer.settle(setup)
        if not setup.fits and control.stopped():
            raise Stopped
        return setup
