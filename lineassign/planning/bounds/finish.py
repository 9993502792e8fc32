"""A lower bound on the finish: each order alone, and the least greatest load on unrelated parallel machines."""

import numpy as np

from lineassign.models.assignment import AssignmentModel, Load
from lineassign.models.solver import Limits
from lineassign.planning.bounds.workload import Workload
from lineassign.search.arrays import Floats
from lineassign.search.bounds.relaxation import SimplexAscent, step_sizes

TRIALS, STEPS = 3, 70  # finishes for which the lines' weights are sought, and the steps of ascent for each
HALVINGS = 24
MOST_CHOICES = 120  # of a line for an order; with more, whole orders add next to nothing


def least_finish(workload: Workload) -> float:
    """The moment before which the orders cannot all end, even if they could be divided among lines."""
    finish = float(workload.soonest.min(axis=1).max(initial=0.0))
    if not len(workload.durations):
        return finish
    loads = zip(workload.calendars, workload.loads().tolist(), strict=True)
    ample = max(finish, *(calendar.done_at(load) for calendar, load in loads))
    weights = SimplexAscent(np.full(len(workload.begin), 1 / len(workload.begin)))
    for first_step in step_sizes(TRIALS, (0.3, 0.03)):
        finish = _last_refuted(workload, weights.values, finish, ample)
        finish = _last_refuted(workload, _best_weights(workload, weights, finish, first_step), finish, ample)
    return finish


def least_finish_of_whole_orders(workload: Workload, finish: float, limits: Limits) -> float:
    """Raise a proven `finish` where there are few orders, as those cannot be shared out evenly."""
    if not 0 < np.isfinite(workload.durations).sum() <= MOST_CHOICES:
        return finish
    for _ in range(TRIALS):
        room = _room(workload, finish)
        model = AssignmentModel([Load(workload.durations, np.zeros(len(room)))], room, whole=workload.most_lots == 1)
        excess = model.least_excess(limits) - 1e-6 * room.max()  # SCIP's tolerance
        if not 1e-4 * room.max() < excess < np.inf:
            break
        works = zip(workload.calendars, (workload.begin + room + excess).tolist(), strict=True)
        finish = max(finish, min(calendar.done_at(work) for calendar, work in works))
    return finish


def _room(workload: Workload, finish: float) -> Floats:
    """[line]: the durations that it can have run by then."""
    work = np.array([calendar.work_by(finish) for calendar in workload.calendars])
    room: Floats = np.maximum(np.minimum(work, workload.limit) - workload.begin, 0.0)
    return room


def _in_time(workload: Workload, finish: float) -> Floats:
    """The durations, on the lines where the order alone can end by then."""
    return np.where(workload.soonest <= finish, workload.durations, np.inf)


def _best_weights(workload: Workload, weights: SimplexAscent, finish: float, first_step: float) -> Floats:
    """Weights under which the orders' least durations exceed the lines' room by the greatest share."""
    durations, room = _in_time(workload, finish), _room(workload, finish)
    finite = np.where(np.isfinite(durations), durations, 0.0)
    best, most = weights.values.copy(), 0.0
    for step in step_sizes(STEPS, (first_step, first_step / 30)):
        costs = durations * weights.values
        least = costs.min(axis=1, keepdims=True)
        if (ratio := least.sum() / max(weights.values @ room, 1e-9)) > most:
            best, most = weights.values.copy(), ratio
        shares = np.exp((least - costs) / (0.2 * step * least + 1e-12))  # a soft choice steadies the ascent
        loads = (shares / shares.sum(axis=1, keepdims=True) * finite).sum(axis=0)
        weights.climb(loads - ratio * room, step)
    return best


def _last_refuted(workload: Workload, weights: Floats, proven: float, ample: float) -> float:
    """Bisect for the last finish by which the weighted room is less than the weighted durations."""
    for _ in range(HALVINGS):
        trial = (proven + ample) / 2
        needed = (_in_time(workload, trial) * weights).min(axis=1).sum()
        proven, ample = (trial, ample) if needed * (1 - 1e-9) > weights @ _room(workload, trial) else (proven, trial)
    return proven
