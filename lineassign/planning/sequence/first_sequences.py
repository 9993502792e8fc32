"""Plans for the sequence search to start from, and what it needs to know of each pass by itself."""

from collections.abc import Sequence

import numpy as np

from lineassign.domain.errors import NoPlanFoundError
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.remainder import remainder
from lineassign.planning.common.routing import Routing
from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import LineSequence, cycle_times
from lineassign.search.arrays import Floats, Ints
from lineassign.search.sequencing.pooling import pool_of
from lineassign.search.sequencing.problem import SequencingProblem

Outline = list[list[tuple[int, ...]]]  # the groups of each line


class FirstSequences:
    """Carries the static problem's answers over to single orders."""

    def __init__(self, context: SearchContext, floor: Floor) -> None:
        self._context, self._floor, self._problem = context, floor, floor.problem
        keys = zip(floor.order_of, floor.encoding.passes, strict=True)
        self._lot_pass = [context.encoding.pass_index[order.key, sides] for order, (_, sides) in keys]
        self._static_kind = dict(zip(floor.problem.line_kind.tolist(), context.problem.line_kind.tolist(), strict=True))
        context.single_pass.decide_fits()
        self.problem = self._sequencing_problem()
        self._require_a_line_for_each_order()
        self.allocator = LineAllocator(floor, context.control, self._alone)

    def from_static(self) -> list[LineSequence]:
        """The static solution's groups, each with the orders of its lots."""
        context, floor = self._context, self._floor
        passes_of: dict[int, list[int]] = {}
        for one in np.argsort(self.problem.deadline, kind="stable").tolist():
            passes_of.setdefault(self._lot_pass[one], []).append(one)
        outline: Outline = [[] for _ in floor.starts]
        placements: dict[int, Ints] = {}
        for line, setup, _ in sorted(context.solution.groups, key=lambda group: group.rank):
            blocks = setup.by_pass(context.problem).items()
            group = {
                one: block
                for lot, block in blocks
                for one in passes_of.get(lot, ())
                if self._problem.runs_on[one, line]
            }
            placements |= group
            outline[line] += [tuple(group)] if group else []
        return self._completed(outline, placements)

    def from_plan(self, plan: Plan) -> list[LineSequence]:
        """As much of an earlier plan as still holds."""
        floor, encoding = self._floor, self._floor.encoding
        outline: Outline = [[] for _ in floor.starts]
        placements: dict[int, Ints] = {}
        for group in remainder(encoding.plant, floor.options, plan).groups:
            line = encoding.line_index[group.line]
            found = {
                encoding.pass_index[one.order_key, one.sides]: encoding.placements(line, one) for one in group.passes
            }
            usable = {one: table for one, table in found.items() if table is not None}
            placements |= usable
            outline[line] += [tuple(usable)] if usable else []
        return self._completed(outline, placements)

    def by_due_date(self) -> list[LineSequence]:
        """A setup for each pass, earliest due date first."""
        return self._completed([[] for _ in self._floor.starts], {})

    def _completed(self, outline: Outline, placements: dict[int, Ints]) -> list[LineSequence]:
        """Give each order that lacks a pass setups of its own, on the line where it would be done soonest."""
        problem, whole = self._problem, self.problem
        back, front, flipped = np.isin(problem.card_passes, list(placements)).T
        is_whole = flipped | (front & (back | (problem.card_passes[:, 0] < 0)))
        outline = [
            [kept for group in groups if (kept := tuple(one for one in group if is_whole[problem.pass_card[one]]))]
            for groups in outline
        ]
        processing = problem.quantity * whole.cycle + problem.card_change_time[:, None]
        routing = Routing(problem, processing + whole.feeder_work + problem.changeover_time[:, None])
        load = np.array([start.time for start in whole.lines])
        for line, groups in enumerate(outline):
            load[line] += np.nan_to_num(
                processing[problem.line_kind[line], [one for group in groups for one in group]], posinf=0
            ).sum()
        is_timed = whole.ranks_finish or bool(np.isfinite(whole.deadline).any())
        last = problem.card_passes[:, 1]
        missing = sorted(
            np.flatnonzero(~is_whole).tolist(), key=lambda card: (whole.deadline[last[card]], whole.release[last[card]])
        )
        had_groups = [bool(groups) for groups in outline]
        for card in missing:
            time = routing.time[card]
            overtime = np.maximum(load + time - np.clip(problem.capacity, load, 1e300), 0.0)
            line = int(np.lexsort((time + load * is_timed, overtime))[0])
            load[line] += time[line]
            passes = routing.route(card, line).passes
            position = (
                self._position(outline[line], whole.deadline[last[card]]) if had_groups[line] else len(outline[line])
            )
            outline[line][position:position] = [(one,) for one in passes]
            placements |= {one: self._alone(int(problem.line_kind[line]), one) for one in passes}
        return [
            self.allocator.as_given(line, tuple(groups), {one: placements[one] for group in groups for one in group})
            for line, groups in enumerate(outline)
        ]

    def _require_a_line_for_each_order(self) -> None:
        """Every card fits some line, but an order whose back is frozen has to be finished on that one."""
        if homeless := Routing(self._problem, self.problem.cycle).homeless:
            orders = (self._floor.encoding.orders[card][0] for card in homeless)
            raise NoPlanFoundError(
                "No plan was found that goes on from the work that is kept.",
                [f"The rest of {order.key} does not fit line {order.line}, where it was begun." for order in orders],
            )

    def _alone(self, kind: int, one: int) -> Ints:
        return self._context.single_pass.setup(self._static_kind[kind], self._lot_pass[one]).allocation.placements

    def _position(self, groups: Sequence[tuple[int, ...]], deadline: float) -> int:
        """After the last group that has an order which is due as soon."""
        sooner = [at for at, group in enumerate(groups, 1) if self.problem.deadline[list(group)].min() <= deadline]
        return max(sooner, default=0)

    def _times_alone(self, kind: int) -> tuple[Floats, Floats]:
        """[pass]: the cycle and the feeder work that make up its likely time with a setup of its own."""
        problem, single_pass, static_kind = self._problem, self._context.single_pass, self._static_kind[kind]
        profiles = problem.part_profile[problem.row_part]
        pool = pool_of(problem, kind, np.bincount(profiles, minlength=problem.places.shape[1]).astype(float))
        work = (np.bincount(problem.row_pass, pool.feeder_time[profiles]) + pool.rounding) * (not problem.crew[kind])
        time = single_pass.fitting_time[static_kind, self._lot_pass]
        time -= problem.changeover_time[kind] + problem.card_change_time[kind]
        panels = self._context.problem.quantity[self._lot_pass]
        cycle = np.maximum((time - work) / panels, problem.load_time[kind].max())
        setups = ((one, single_pass.setups.get((static_kind, lot))) for one, lot in enumerate(self._lot_pass))
        known = {one: setup.allocation.placements for one, setup in setups if setup and setup.fits}
        cycle[list(known)] = cycle_times(problem, kind, known)
        return cycle, np.maximum(time - np.nan_to_num(cycle, posinf=0.0) * panels, 0.0)

    def _sequencing_problem(self) -> SequencingProblem:
        floor, problem, plant = self._floor, self._problem, self._floor.plant
        cycle, work = np.stack([self._times_alone(kind) for kind in range(len(problem.machines))], axis=1)
        return SequencingProblem(
            problem=problem,
            lines=floor.starts,
            cycle=cycle,
            feeder_work=work,
            release=np.array([plant.release(order) for order in floor.order_of]),
            deadline=np.array([plant.deadline(order) for order in floor.order_of]),
            priority=np.array([order.priority for order in floor.order_of], float),
            ranks_finish=floor.options.objective == Objective.FINISH,
        )
