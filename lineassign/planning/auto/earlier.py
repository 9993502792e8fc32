"""Start from an earlier plan. Its lines may be so full that no search would fit the same cards in again."""

from collections.abc import Iterator

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Pass, Plan
from lineassign.planning.auto.draft import Draft
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Setup
from lineassign.planning.auto.study import Study
from lineassign.search.kernel import Ints
from lineassign.search.problem import able_machines, rows_of


def earlier_draft(study: Study, plan: Plan) -> Draft:
    """The plan's groups, as far as they still hold, with a setup for each pass of the other cards."""
    layout, problem = study.layout, study.problem
    kept = list(_setups(study, plan))
    while changed := _incomplete(layout, kept):
        kept = [(line, setup) for line, setup in kept if not changed & set(problem.pass_card[list(setup.passes)])]
    for _, setup in kept:
        if len(setup.passes) == 1 and setup.time < study.singles.time[setup.kind, setup.passes[0]]:
            study.singles.update(setup)
    placed = {int(problem.pass_card[one]) for _, setup in kept for one in setup.passes}
    others = [card for card in range(len(layout.cards)) if card not in placed]
    room = problem.capacity - Draft.whole(layout, kept).load
    routing = Routing(problem._replace(capacity=room), study.singles.time).only(others)
    return Draft.whole(layout, [*kept, *study.own_setups(routing, routing.greedy())])


def _setups(study: Study, plan: Plan) -> Iterator[tuple[int, Setup]]:
    layout, apart = study.layout, study.control.options.strategy == Strategy.UNIQUE
    for group in plan.groups:
        if (line := layout.line_index.get(group.line)) is None:
            continue
        found = {
            index: rows for index, rows in (_placements(layout, line, one) for one in group.passes) if rows is not None
        }
        for passes in [[one] for one in found] if apart else [sorted(found)] * bool(found):
            placements = np.vstack([found[one] for one in passes])
            setup = study.pricer.adopt(int(layout.problem.line_kind[line]), passes, placements)
            splits = study.control.options.no_split and _splits(layout, passes, placements)
            if setup.fits and not splits:
                yield line, setup


def _placements(layout: Layout, line: int, one: Pass) -> tuple[int, Ints | None]:
    """The pass's number, and its placements by [row, machine] if they are still right for it."""
    problem, index = layout.problem, layout.pass_index.get((one.card, one.sides))
    if index is None or not problem.runs_on[index, line]:
        return 0, None
    rows = rows_of(problem, np.array([index]))
    made = {row[:3]: row.placements for row in one.allocation}
    machines = [machine.id for machine in layout.lines[line].machines]
    table = np.array(
        [[made.get((*layout.entries[entry], name), 0) for name in machines] for entry in problem.row_entry[rows]]
    )
    able = able_machines(problem, problem.line_kind[line], rows)
    is_whole = (table.sum(axis=1) == problem.row_count[rows]).all() and table.min() >= 0
    return index, table if is_whole and not table[~able].any() else None


def _splits(layout: Layout, passes: list[int], placements: Ints) -> bool:
    parts = np.concatenate([layout.parts_of(one) for one in passes])
    rows, machines = placements.nonzero()
    return len(set(zip(parts[rows], machines, strict=True))) > len(set(parts))


def _incomplete(layout: Layout, kept: list[tuple[int, Setup]]) -> set[int]:
    """The cards of which only one side is kept."""
    sides: dict[int, str] = {}
    for one in (one for _, setup in kept for one in setup.passes):
        card = int(layout.problem.pass_card[one])
        sides[card] = sides.get(card, "") + layout.passes[one][1]
    return {card for card, done in sides.items() if sorted(done) != sorted(layout.cards[card].bom)}
