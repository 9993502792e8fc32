"""The errors that lineassign raises on purpose. Each kind has its own exit code."""

from collections.abc import Iterable


class LineassignError(Exception):
    """Something stopped the work. `details` lists the separate faults where there are several."""

    exit_code = 1

    def __init__(self, message: str, details: Iterable[object] = ()) -> None:
        self.message = message
        self.details = tuple(str(detail) for detail in details)
        super().__init__("\n".join([message, *(f"  {detail}" for detail in self.details)]))


class InputError(LineassignError):
    """The input or the request is wrong, and nothing was changed."""

    exit_code = 2


class InfeasibleError(LineassignError):
    """It is proven that no valid plan exists."""

    exit_code = 3


class NoPlanFoundError(LineassignError):
    """No plan was found within the limit, though one may exist."""

    exit_code = 4
