"""Switch parts of the solver off, and listen to its bounds."""

import pytest

from lineassign.planning.control import Control
from lineassign.planning.exact import enumeration, full_model, labelling


@pytest.fixture
def only_exact(monkeypatch):
    """Leave `auto` only these of its exact methods: only_exact(enumeration)."""

    def keep(*kept):
        for method in {enumeration, full_model, labelling} - set(kept):
            for name in [name for name in vars(method) if name.startswith("suits")]:
                monkeypatch.setattr(method, name, lambda _: False)

    return keep


@pytest.fixture
def search_alone(only_exact):
    only_exact()


@pytest.fixture
def bounds(monkeypatch):
    """A result caps each bound at its plan, so they are caught on their way in.

    These are the greatest of the latest run. One that has been stopped may still be proving on a thread.
    """
    caught, latest, begin = {}, [None], Control.__init__

    def beginning(control, *arguments, **options):
        begin(control, *arguments, **options)
        latest[0] = control
        caught.update(lateness=0.0, finish=0.0, total=0.0)

    monkeypatch.setattr(Control, "__init__", beginning)

    def catch(method, aim):
        record = getattr(Control, method)

        def recording(control, bound):
            if control is latest[0]:
                caught[aim] = max(caught[aim], bound)
            record(control, bound)

        monkeypatch.setattr(Control, method, recording)

    for method, aim in [("prove_lateness", "lateness"), ("prove_finish", "finish"), ("prove", "total")]:
        catch(method, aim)
    return caught
