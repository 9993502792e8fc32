"""Plans for the sequence search to start from, and what it needs to know of each pass by itself."""

from collections import defaultdict

import numpy as np

from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing, best_line
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import cycle_times
from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import LAST, whole_lots
from lineassign.search.sequencing.pooling import pool_of
from lineassign.search.sequencing.problem import Outline, SequencingProblem

LineGroups = list[list[tuple[int, ...]]]  # by line
Start = tuple[list[Outline], dict[int, Ints]]  # each line's outline, and the placements of the passes that have any


class Starts:
    """Carries what is known of the static problem, whose lots are merged, over to the floor's."""

    def __init__(self, context: SearchContext, floor: Floor) -> None:
        self._context, self._floor, self._problem = context, floor, floor.problem
        programs = enumerate(floor.encoding.programs)
        self._static_pass = [context.encoding.any_pass(floor.orders[at].key, program) for at, program in programs]
        self._static_kind = dict(zip(floor.problem.line_kind.tolist(), context.problem.line_kind.tolist(), strict=True))
        self._deadline = np.array(
            [floor.plant.deadline(order) + floor.frozen_late.get(order.key, 0.0) for order in floor.orders]
        )
        self._is_spare = floor.is_spare[floor.problem.pass_lot]  # [pass]
        self._runs_on = floor.problem.runs_on & (floor.problem.quantity <= floor.most_panels).T  # at its first size
        self._min_size = np.array([lot.min_size or 0 for lot in floor.encoding.lots])[floor.problem.pass_lot]

    def sequencing_problem(self) -> SequencingProblem:
        """With the times that are known by now. Raises NoPlanFoundError where a lot fits none of its lines."""
        floor, problem, lots = self._floor, self._problem, self._floor.plant.lots
        cycle, work = np.stack([self._times_alone(kind) for kind in range(len(problem.machines))], axis=1)
        if homeless := [floor.encoding.lots[lot] for lot in self._routing(cycle).homeless if not floor.is_spare[lot]]:
            bound = self._context.single_pass.bound[[self._static_kind[kind] for kind in range(len(cycle))]]
            is_proven = not floor.is_spare[Routing(problem, bound[:, self._static_pass]).homeless].all()
            raise (InfeasibleError if is_proven else NoPlanFoundError)(
                "No plan was found that goes on from the work that is kept.",
                [f"The rest of {lot.order} does not fit line {lot.line}, where it was begun." for lot in homeless],
            )
        return SequencingProblem(
            problem=problem,
            lines=floor.starts,
            cycle=cycle,
            feeder_work=work,
            setup_class=floor.setup_class,
            release=np.array(floor.release),
            deadline=self._deadline,
            priority=np.array([order.priority for order in floor.orders], float),
            ranks_finish=floor.options.objective == Objective.FINISH,
            order=floor.order_number,
            min_size=self._min_size,
            order_panels=np.array(
                [
                    lots[order.key].panels_of(program)
                    for order, program in zip(floor.orders, floor.encoding.programs, strict=True)
                ]
            ),
            most_panels=floor.most_panels,
            kits=floor.kits,
        )

    def alone(self, kind: int, pass_: int) -> Ints:
        """The placements of a pass with a setup of its own, on a kind of line that it is known to fit."""
        return self._context.single_pass.setup(self._static_kind[kind], self._static_pass[pass_]).allocation.placements

    def from_static(self, whole: SequencingProblem) -> Start:
        """The static solution's groups, each with the members of its lots, earliest due date first."""
        passes_of = defaultdict(list)
        for pass_ in np.argsort(self._deadline, kind="stable").tolist():
            if not self._is_spare[pass_]:
                passes_of[self._static_pass[pass_]].append(pass_)
        groups: LineGroups = [[] for _ in whole.lines]
        placements: dict[int, Ints] = {}
        for line, setup in self._context.solution.groups:
            blocks = setup.by_pass(self._context.problem).items()
            group = {pass_: block for merged, block in blocks for pass_ in passes_of[merged]}
            placements |= group
            groups[line].append(tuple(group))
        return self._completed(whole, groups), placements

    def from_plan(self, whole: SequencingProblem, plan: Plan) -> Start:
        """From what still holds of an earlier plan."""
        encoding = self._floor.encoding
        groups: LineGroups = [[] for _ in whole.lines]
        placements: dict[int, Ints] = {}
        for group in plan.groups:
            line = encoding.line_index[group.line]
            usable = {pass_: table for pass_, table in encoding.placements(group).items() if not self._is_spare[pass_]}
            groups[line].append(tuple(pass_ for pass_ in usable if self._runs_on[pass_, line]))
            placements |= usable
        is_whole = whole_lots(self._problem, [pass_ for its in groups for group in its for pass_ in group])
        kept = {pass_: table for pass_, table in placements.items() if is_whole[self._problem.pass_lot[pass_]]}
        groups = [[left for group in its if (left := tuple(filter(kept.__contains__, group)))] for its in groups]
        return self._completed(whole, groups), kept

    def by_due_date(self, whole: SequencingProblem) -> list[Outline]:
        """A setup for each pass, earliest due date first."""
        return self._completed(whole, [[] for _ in whole.lines])

    def _completed(self, whole: SequencingProblem, groups: LineGroups) -> list[Outline]:
        """Give each lot that has no passes setups of its own, on the line where it would be done soonest."""
        problem, placed = self._problem, [[pass_ for group in its for pass_ in group] for its in groups]
        running = problem.quantity * whole.cycle + problem.card_change_time[:, None]
        routing = self._routing(running + whole.feeder_work + problem.changeover_time[:, None])
        load = np.array([start.load for start in whole.lines])
        for line, passes in enumerate(placed):
            load[line] += np.nan_to_num(running[problem.line_kind[line], passes], posinf=0).sum()
        is_timed = whole.ranks_finish or bool(np.isfinite(whole.deadline).any())
        last = problem.lot_passes[:, LAST]
        missing = np.flatnonzero(
            ~whole_lots(problem, [pass_ for passes in placed for pass_ in passes]) & ~self._floor.is_spare
        )
        for lot in missing[np.lexsort((whole.release[last[missing]], whole.deadline[last[missing]]))]:
            time = routing.time[lot]
            line = best_line(time, problem.capacity - load, time + load if is_timed else time)
            load[line] += time[line]
            position = self._position(groups[line], whole.deadline[last[lot]]) if placed[line] else len(groups[line])
            groups[line][position:position] = [(pass_,) for pass_ in routing.route(lot, line)]
        return [Outline(tuple(its), self._first_panels(its)) for its in groups]

    def _routing(self, times: Floats) -> Routing:
        return Routing(self._problem._replace(runs_on=self._runs_on), times)

    def _first_panels(self, groups: list[tuple[int, ...]]) -> dict[int, int]:
        resizable = (pass_ for group in groups for pass_ in group if self._min_size[pass_])
        return {pass_: int(self._problem.quantity[pass_]) for pass_ in resizable}

    def _position(self, groups: list[tuple[int, ...]], deadline: float) -> int:
        """After the last group that has an order which is due as soon."""
        return max(
            (at for at, group in enumerate(groups, 1) if self._deadline[list(group)].min() <= deadline), default=0
        )

    def _times_alone(self, kind: int) -> tuple[Floats, Floats]:
        """[pass]: the cycle and the feeder work that make up its likely time with a setup of its own."""
        problem, single_pass, static_kind = self._problem, self._context.single_pass, self._static_kind[kind]
        profiles = problem.part_profile[problem.row_part]
        pool = pool_of(problem, kind, np.bincount(profiles, minlength=problem.places.shape[1]).astype(float))
        work = (np.bincount(problem.row_pass, pool.feeder_time[profiles]) + pool.rounding) * (not problem.crew[kind])
        time = single_pass.fitting_time[static_kind, self._static_pass]
        time -= problem.changeover_time[kind] + problem.card_change_time[kind]
        panels = self._context.problem.quantity[self._static_pass]
        cycle = np.maximum((time - work) / panels, problem.load_time[kind].max() * problem.pace[kind])
        setups = enumerate(single_pass.setups.get((static_kind, merged)) for merged in self._static_pass)
        known = {pass_: setup.allocation.placements for pass_, setup in setups if setup and setup.fits}
        cycle[list(known)] = cycle_times(problem, kind, known)
        return cycle, np.maximum(time - np.nan_to_num(cycle, posinf=0.0) * panels, 0.0)
