"""What the textbook models leave out. They know nothing of when a pass runs, or of what ran before it."""

from collections.abc import Iterator

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.objective import Objective
from lineassign.domain.options import Method, Options
from lineassign.domain.plant import Plant
from lineassign.domain.wording import listed
from lineassign.planning.common.static import may_skip_changeover

USE_AUTO = "Leave out --method to plan it with auto."
AUTO = Remedy("Plan with the default method", "--method", drop=True)
MOST_NAMED = 3  # orders or lines, for each feature


def require_method_fits(plant: Plant, options: Options) -> None:
    """Refuse a plant or an option that the method in the options cannot plan with."""
    if options.allow_overtime and options.method != Method.FULL:
        raise InputError(
            f"--method {options.method} does not plan with --allow-overtime. The methods that do: auto, full.",
            remedies=[AUTO],
        )
    if features := list(unmodelled(plant, options)):
        raise InputError(f"--method {options.method} cannot plan with these. {USE_AUTO}", features, remedies=[AUTO])


def unmodelled(plant: Plant, options: Options) -> Iterator[str]:
    """Each feature of the request that the models lack, with the orders or lines that have it."""
    if options.objective != Objective.TIME:
        yield f"--objective {options.objective}"
    orders, lines = plant.orders.values(), {f"line {line.id}": line for line in plant.lines.values()}
    holders = {
        "a plan to keep (--keep-plan)": [f"line {group.line}" for group in plant.frozen],
        "a due date (due_at)": [str(order.key) for order in orders if order.due_at],
        "a release date (release_at)": [str(order.key) for order in orders if order.release_at],
        "an offline crew (offline_crew)": [name for name, line in lines.items() if line.offline_crew],
        "a prepared start (starts_prepared)": [name for name, line in lines.items() if line.starts_prepared],
        "mounted feeders that are not fixed (mounted_feeder)": [
            name for name, line in lines.items() if line.mounted - line.fixed
        ],
        "fixed feeders for a whole side of a card, which can save the first changeover (mounted_feeder)": [
            name for name, line in lines.items() if line.mounted <= line.fixed and may_skip_changeover(plant, line)
        ],
    }
    for feature, names in holders.items():
        if names:
            yield f"{feature}: {listed(names, MOST_NAMED)}"
