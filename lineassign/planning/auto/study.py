"""What every strategy starts from, and how its drafts become plans."""

from functools import lru_cache

from lineassign.domain.plan import Group, Plan
from lineassign.planning.auto.draft import Draft
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Pricer, Setup
from lineassign.planning.auto.singles import Singles
from lineassign.planning.control import Control


class Study:
    """The plant as arrays, every pass allocated by itself on every kind of line, and the best draft so far."""

    def __init__(self, control: Control) -> None:
        control.phase = "balancing each card"
        self.control = control
        self.layout = Layout(control.plant)
        self.problem = self.layout.problem
        self.pricer = Pricer(self.layout, control)
        self.singles = Singles(self.pricer)
        self.best: Draft | None = None
        self._group = lru_cache(2 * len(self.layout.passes))(self._named_group)

    def unique_draft(self, routing: Routing, lines: list[int]) -> Draft:
        routes = [routing.route(card, line) for card, line in enumerate(lines)]
        kinds = self.problem.line_kind.tolist()
        setups = [(line, self.singles.setups[kinds[line], one]) for line, passes in routes for one in passes]
        return Draft.whole(self.layout, setups)

    def offer(self, draft: Draft) -> bool:
        """Keep a draft of the whole plant, and hand it to the run, if it is the best so far."""
        if self.best is not None and draft.score >= self.best.score:
            return False
        self.best = draft
        if not draft.overtime or self.control.options.allow_overtime:
            self.control.offer(self.plan(draft))
        return True

    def plan(self, draft: Draft) -> Plan:
        ordered = sorted(draft.groups, key=lambda group: (group.line, group.rank))
        return Plan(self.control.options.strategy, tuple(self._group(line, setup) for line, setup, _ in ordered))

    def _named_group(self, line: int, setup: Setup) -> Group:
        return self.layout.group(line, setup.passes, setup.allocation.placements)
