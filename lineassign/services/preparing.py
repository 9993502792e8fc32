"""Get the search ready before anyone waits for it."""

from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import Plant
from lineassign.services.hooks import Hooks


def prepare_search(*, hooks: Hooks) -> None:
    """Load all of its compiled code, and compile that on a first run. Cancelling raises KeyboardInterrupt."""
    from lineassign.planning import solve, supervise  # noqa: F401 (importing is a good part of the wait)

    supervise.load_kernels(Plant({}, {}, {}), Options(strategy=Strategy.SEQUENCE), hooks.on_progress, hooks.cancel)
