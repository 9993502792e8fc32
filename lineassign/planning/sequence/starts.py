"""Plans for the sequence search to start from, and what it needs to know of each pass by itself."""

from collections import defaultdict

import numpy as np

from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.remainder import remainder
from lineassign.planning.common.routing import Routing, best_line
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import cycle_times
from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import LAST, whole_lots
from lineassign.search.sequencing.pooling import pool_of
from lineassign.search.sequencing.problem import Groups, SequencingProblem

LineGroups = list[list[tuple[int, ...]]]  # by line
Start = tuple[list[Groups], dict[int, Ints]]  # each line's groups, and the placements of the passes that have any


class Starts:
    """Carries what is known of the static problem, whose lots are merged, over to the floor's."""

    def __init__(self, context: SearchContext, floor: Floor) -> None:
        self._context, self._floor, self._problem = context, floor, floor.problem
        programs = enumerate(floor.encoding.programs)
        self._static_pass = [context.encoding.index_of(floor.encoding.lot_of(at), program) for at, program in programs]
        self._static_kind = dict(zip(floor.problem.line_kind.tolist(), context.problem.line_kind.tolist(), strict=True))
        self._deadline = np.array([floor.plant.deadline(order) for order in floor.orders])

    def sequencing_problem(self) -> SequencingProblem:
        """With the times that are known by now. Raises NoPlanFoundError where a lot fits none of its lines."""
        floor, problem = self._floor, self._problem
        cycle, work = np.stack([self._times_alone(kind) for kind in range(len(problem.machines))], axis=1)
        if homeless := [floor.encoding.lots[lot] for lot in Routing(problem, cycle).homeless]:
            bound = self._context.single_pass.bound[[self._static_kind[kind] for kind in range(len(cycle))]]
            raise (InfeasibleError if Routing(problem, bound[:, self._static_pass]).homeless else NoPlanFoundError)(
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
        )

    def alone(self, kind: int, pass_: int) -> Ints:
        """The placements of a pass with a setup of its own, on a kind of line that it is known to fit."""
        return self._context.single_pass.setup(self._static_kind[kind], self._static_pass[pass_]).allocation.placements

    def from_static(self, whole: SequencingProblem) -> Start:
        """The static solution's groups, each with the members of its lots, earliest due date first."""
        passes_of = defaultdict(list)
        for pass_ in np.argsort(self._deadline, kind="stable").tolist():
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
        """As much of an earlier plan as still holds."""
        encoding = self._floor.encoding
        groups: LineGroups = [[] for _ in whole.lines]
        placements: dict[int, Ints] = {}
        for group in remainder(encoding.plant, self._floor.options, plan).groups:
            line, usable = encoding.line_index[group.line], encoding.placements(group)
            groups[line].append(tuple(pass_ for pass_ in usable if self._problem.runs_on[pass_, line]))
            placements |= usable
        is_whole = whole_lots(self._problem, [pass_ for its in groups for group in its for pass_ in group])
        kept = {pass_: table for pass_, table in placements.items() if is_whole[self._problem.pass_lot[pass_]]}
        groups = [[left for group in its if (left := tuple(filter(kept.__contains__, group)))] for its in groups]
        return self._completed(whole, groups), kept

    def by_due_date(self, whole: SequencingProblem) -> list[Groups]:
        """A setup for each pass, earliest due date first."""
        return self._completed(whole, [[] for _ in whole.lines])

    def _completed(self, whole: SequencingProblem, groups: LineGroups) -> list[Groups]:
        """Give each lot that has no passes setups of its own, on the line where it would be done soonest."""
        problem, placed = self._problem, [[pass_ for group in its for pass_ in group] for its in groups]
        running = problem.quantity * whole.cycle + problem.card_change_time[:, None]
        routing = Routing(problem, running + whole.feeder_work + problem.changeover_time[:, None])
        load = np.array([start.load for start in whole.lines])
        for line, passes in enumerate(placed):
            load[line] += np.nan_to_num(running[problem.line_kind[line], passes], posinf=0).sum()
        is_timed = whole.ranks_finish or bool(np.isfinite(whole.deadline).any())
        last = problem.lot_passes[:, LAST]
        missing = np.flatnonzero(~whole_lots(problem, [pass_ for passes in placed for pass_ in passes]))
        for lot in missing[np.lexsort((whole.release[last[missing]], whole.deadline[last[missing]]))]:
            time = routing.time[lot]
            line = best_line(time, problem.capacity - load, time + load if is_timed else time)
            load[line] += time[line]
            position = self._position(groups[line], whole.deadline[last[lot]]) if placed[line] else len(groups[line])
            groups[line][position:position] = [(pass_,) for pass_ in routing.route(lot, line)]
        return [tuple(its) for its in groups]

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
        cycle = np.maximum((time - work) / panels, problem.load_time[kind].max())
        setups = enumerate(single_pass.setups.get((static_kind, merged)) for merged in self._static_pass)
        known = {pass_: setup.allocation.placements for pass_, setup in setups if setup and setup.fits}
        cycle[list(known)] = cycle_times(problem, kind, known)
        return cycle, np.maximum(time - np.nan_to_num(cycle, posinf=0.0) * panels, 0.0)
