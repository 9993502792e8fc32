"""Switch parts of the solver off, and listen to its bounds."""

import pytest

from lineassign.planning.control import Control
from lineassign.planning.exact import assignment, enumeration, full_model, labelling


@pytest.fixture
def only_exact(monkeypatch):
    """Leave `auto` only these of its exact methods: only_exact(enumeration)."""

    def keep(*kept):
        for method in {assignment, enumeration, full_model, labelling} - set(kept):
            for name in [name for name in vars(method) if name.startswith("suits")]:
                monkeypatch.setattr(method, name, lambda _: False)

    return keep


@pytest.fixture
def search_alone(only_exact):
    only_exact()


@pytest.fixture
def bounds(monkeypatch):
    """A result caps each bound at its plan, so they are caught on their way in. These are the greatest."""
    caught = dict.fromkeys(["lateness", "finish", "total"], 0.0)

    def catch(method, aim):
        record = getattr(Control, method)

        def recording(control, bound):
            caught[aim] = max(caught[aim], bound)
            record(control, bound)

        monkeypatch.setattr(Control, method, recording)

    for method, aim in [("prove_lateness", "lateness"), ("prove_finish", "finish"), ("prove", "total")]:
        catch(method, aim)
    return caught
