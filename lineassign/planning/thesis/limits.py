"""What the textbook models leave out. They know nothing of when a pass runs, or of what ran before it."""

from collections.abc import Iterator

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import Method, Options, Strategy
from lineassign.domain.plant import Plant
from lineassign.domain.wording import listed
from lineassign.planning.support import Feature, Support, features_of

SUPPORT = Support(frozenset({Feature.REPEAT_ORDERS}), frozenset({Strategy.UNIQUE, Strategy.FAMILY}))
USE_AUTO = Message("Leave out `--method` to plan it with auto.")
AUTO = Remedy("Plan with the default method", "--method", drop=True)
MOST_NAMED = 3  # orders or lines, for each feature


def require_method_fits(plant: Plant, options: Options) -> None:
    """Refuse a plant or an option that the method in the options cannot plan with."""
    method = Message("`--method {}`", options.method)
    if options.allow_overtime and options.method != Method.FULL:
        message = Message("{} does not plan with `--allow-overtime`. The methods that do: auto, full.", method)
        raise InputError(message, remedies=[AUTO])
    if features := list(unmodelled(plant, options)):
        raise InputError(method + " cannot plan with these. " + USE_AUTO, features, remedies=[AUTO])


def unmodelled(plant: Plant, options: Options) -> Iterator[str]:
    """Each feature of the request that the models lack, with the orders or lines that have it."""
    for feature, holders in SUPPORT.lacks(features_of(plant, options)).items():
        yield feature.value + (f": {listed(holders, MOST_NAMED)}" if holders else "")
