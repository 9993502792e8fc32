"""From real lines to lines of one machine, and from families on those back to real setups."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from itertools import product

from lineassign.domain.plan import Feeder, Group, Plan
from lineassign.domain.plant import Line, Machine, Placing, Plant
from lineassign.domain.work import BACK, BOTH, FRONT, OrderKey, Program
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.control import Control
from lineassign.planning.thesis.parameters import AGGREGATE


class MergedLine(Line):
    """A line whose one machine stands for all, on both sides of any flipper."""

    def machines_for(self, sides: str, side: str) -> tuple[Machine, ...]:
        return self.machines


def merged_plant(plant: Plant) -> Plant:
    return replace(plant, lines={name: merge_line(line) for name, line in plant.lines.items()})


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
    fixed = frozenset(Feeder(merged.id, feeder.component) for feeder in line.fixed)
    rest = {field.name: getattr(line, field.name) for field in fields(line)}
    return replace(MergedLine(**rest), machines=(merged,), mounted=fixed, fixed=fixed)


def _together(times: Sequence[float]) -> float:
    """The time for one job when machines with these times share the work."""
    return 1 / sum(1 / time for time in times) if all(times) else 0.0


class RealLines:
    """Allocates passes on the machines as they are. Raises Stopped where the run ends before it has an answer.

    `barred` holds the (order, line) pairs in which the order may not run on the line, or does not fit it.
    """

    def __init__(self, control: Control) -> None:
        self._control = control
        self._encoding = Encoding(control.plant, control.options.no_split)
        self._evaluator = Evaluator(self._encoding, control)
        self.barred = {key for key in product(control.plant.orders, control.plant.lines) if not self._fits(*key)}

    def allocate(self, assessed: Plan) -> tuple[Group, ...]:
        """The real groups, in running order, for a plan on merged lines."""
        return tuple(group for family in assessed.groups for group in self._groups(family))

    def alone(self, order: OrderKey, line: str) -> tuple[float, tuple[Group, ...]]:
        """The time and groups of an order with a setup for each pass, by its faster route through the line."""
        plant, index = self._control.plant, self._encoding.line_index[line]
        routes = plant.routes(plant.lots[order], plant.lines[line])
        ways = ([self._setup(index, [(order, program.sides)]) for program in route] for route in routes)
        best = min(ways, key=lambda setups: sum(setup.time for setup in setups))
        groups = tuple(self._encoding.group(index, setup.by_pass(self._encoding.problem)) for setup in best)
        return sum(setup.time for setup in best), groups

    def _groups(self, family: Group) -> Iterator[Group]:
        """Fill setups with the family's passes, backs first, and start another wherever the next does not fit."""
        line = self._encoding.line_index[family.line]
        passes = []
        for pass_ in family.passes:
            flips = pass_.sides != BOTH or self._setup(line, [(pass_.order_key, BOTH)]).fits
            passes += [(pass_.order_key, sides) for sides in ([pass_.sides] if flips else [BACK, FRONT])]
        passes.sort(key=lambda key: key[1])
        while passes:
            size = len(passes)
            while size > 1 and not self._setup(line, passes[:size]).fits:
                size -= 1
            setup = self._evaluator.deepen(self._setup(line, passes[:size]), AGGREGATE.allocation_effort)
            yield self._encoding.group(line, setup.by_pass(self._encoding.problem))
            passes = passes[size:]

    def _fits(self, key: OrderKey, line: str) -> bool:
        plant, index = self._control.plant, self._encoding.line_index.get(line)
        routes = plant.routes(plant.lots[key], plant.lines[line])
        if index is None or not routes:
            return False
        return all(self._setup(index, [(key, program.sides)]).fits for program in routes[0])

    def _setup(self, line: int, passes: list[tuple[OrderKey, str]]) -> Setup:
        """The allocation of these (order, sides) on the real line. SCIP has the last word on a single pass."""
        encoding, control = self._encoding, self._control
        kind = int(encoding.problem.line_kind[line])
        indices = [encoding.index_of(control.plant.lots[key], Program(key.card, sides)) for key, sides in passes]
        setup = self._evaluator.evaluate(kind, indices)
        if len(passes) == 1:
            setup, _ = self._evaluator.settle(setup)
        if not setup.fits and control.stopped():
            raise Stopped
        return setup
