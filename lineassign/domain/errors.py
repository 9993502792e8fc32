"""The errors that lineassign raises on purpose. Each kind has its own exit code."""

from collections.abc import Iterable
from dataclasses import dataclass

from lineassign.domain.message import Message, option_name


@dataclass(frozen=True, slots=True)
class Remedy:
    """A step that may settle an error, for a front end to offer as a flag or a button.

    `action` is what a button would say, such as "Allow overtime". With no `command`, the step is to repeat the request
    with `option` (such as "--allow-overtime") set to `value`, or without that option where `drop` is set. With a
    `command`, such as "check", it is to run that. A `value` of None is a flag, or is for the user to give.
    """

    action: str
    option: str | None = None
    value: str | None = None
    command: str | None = None
    drop: bool = False


class LineassignError(Exception):
    """Something stopped the work. `details` lists the separate faults where there are several.

    The message says what to do in words. `remedies` holds the same as data, best first, where an option or a command
    does it. The message, a detail and a remedy's action are each a Message if they refer to something by name.
    """

    exit_code = 1

    def __init__(self, message: str, details: Iterable[object] = (), *, remedies: Iterable[Remedy] = ()) -> None:
        self.message = message
        self.details = tuple(str(detail) for detail in details)
        self.remedies = tuple(remedies)
        super().__init__("\n  ".join([message, *self.details]))

    def __reduce__(self) -> tuple[object, ...]:
        """It goes from one process to another whole, whatever its kind's constructor takes."""
        return Exception.__new__, (type(self), *self.args), vars(self)


class InputError(LineassignError):
    """The input or the request is wrong, and nothing was changed."""

    exit_code = 2


class InfeasibleError(LineassignError):
    """It is proven that no valid plan exists."""

    exit_code = 3


class NoPlanFoundError(LineassignError):
    """No plan was found within the limit, though one may exist."""

    exit_code = 4


def bad_value(flag: str, value: str, advice: str, action: str = "Give another value") -> InputError:
    """The refusal of an option's value."""
    message = Message("{} cannot be {}. {}", option_name(flag), value, advice)
    return InputError(message, remedies=[Remedy(action, flag)])


class InternalWarning(UserWarning):
    """A fault in lineassign itself, which cost the run a bound or some search but not its plan."""


class UpgradeWarning(UserWarning):
    """What the upgrade of a database does to something that the user has added to it."""
