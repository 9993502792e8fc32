"""Keep the books of a plant that is advanced day by day, from its plans and not from what `advance` says."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.inputs.load import load_plant
from lineassign.database.plans.runs import read_run
from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.cost import price
from lineassign.domain.work import Operation, OrderKey
from lineassign.services.advance import advance

DAY = timedelta(days=1)


class Books:
    """`worked` is in seconds."""

    def __init__(self, database: Path) -> None:
        self._database = database
        self._wanted, self._built = self._panels_left(), Counter[tuple[OrderKey, Operation]]()
        self.worked, self.lateness, self.late = 0.0, 0.0, set[OrderKey]()

    def book_a_day(self) -> bool:
        """Book the latest run up to the next day on which it works. Return whether any work is left."""
        with open_database(self._database, writable=False) as db:
            run, plant = read_run(db, None), load_plant(db)
        plant = replace(plant, starts_at=run.starts_at)
        cost = price(plant, run.plan)
        first_work = min(times.stop_start for times in cost.times)
        days = 1 + int(first_work // DAY.total_seconds())
        until = days * DAY.total_seconds()
        for group, times, group_cost in zip(run.plan.groups, cost.times, cost.groups, strict=True):
            calendar = plant.calendar(plant.lines[group.line])

            def by_then(start: float, end: float, work_by=calendar.work_by) -> float:
                return work_by(min(end, until)) - work_by(min(start, until))

            self.worked += by_then(times.stop_start, times.stop_end)
            for pass_, its, cycle in zip(group.passes, times.passes, group_cost.cycle_times, strict=True):
                running = by_then(its.start, its.end)
                self.worked += running + by_then(its.change_start, its.change_end)
                self._built.update(
                    {(pass_.order_key, step): int(running / cycle + 1e-6) for step in pass_.program.operations}
                )
                if its.end <= until and "F" in pass_.sides and pass_.order_key in cost.late:
                    self.late.add(pass_.order_key)
                    self.lateness += plant.orders[pass_.order_key].priority * cost.late[pass_.order_key]
        advance(self._database, f"{run.starts_at + days * DAY:{TIME_FORMAT}}")
        return bool(self._panels_left())

    def are_balanced(self) -> bool:
        """Whether the plans, as far as each was followed, built every panel exactly once."""
        return +self._built == self._wanted

    def _panels_left(self) -> Counter[tuple[OrderKey, Operation]]:
        with open_database(self._database, writable=False) as db:
            plant = load_plant(db)
        return Counter({(key, step): panels for key, lot in plant.lots.items() for step, panels in lot.panels.items()})
