"""Plan SMT lines: which line builds each card, which cards share a setup, and which machine places each part.

    with lineassign.open_database("plant.db") as db:
        result = lineassign.solve(lineassign.load_plant(db), lineassign.Options(time_limit=10))
        run = lineassign.store_result(db, result)
        for line in lineassign.run_report(db, "utilisation", run):
            print(line["line_id"], line["total_hours"])

The names here are the whole API; every submodule is private. Each is imported on first use, so this import is cheap.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lineassign.domain.version import __version__ as __version__

if TYPE_CHECKING:
    from lineassign.database.connection import Database as Database
    from lineassign.database.connection import open_database as open_database
    from lineassign.database.load import load_plant as load_plant
    from lineassign.database.store import store_result as store_result
    from lineassign.domain.errors import InfeasibleError as InfeasibleError
    from lineassign.domain.errors import InputError as InputError
    from lineassign.domain.errors import LineassignError as LineassignError
    from lineassign.domain.errors import NoPlanFoundError as NoPlanFoundError
    from lineassign.domain.options import Method as Method
    from lineassign.domain.options import Options as Options
    from lineassign.domain.options import Strategy as Strategy
    from lineassign.domain.plan import Plan as Plan
    from lineassign.domain.plant import Plant as Plant
    from lineassign.domain.result import Progress as Progress
    from lineassign.domain.result import Result as Result
    from lineassign.domain.result import Status as Status
    from lineassign.planning.solve import solve as solve
    from lineassign.reporting.named import run_report as run_report
    from lineassign.reporting.table import Table as Table

_EXPORTS = {
    "database.connection": ["Database", "open_database"],
    "database.load": ["load_plant"],
    "database.store": ["store_result"],
    "domain.errors": ["InfeasibleError", "InputError", "LineassignError", "NoPlanFoundError"],
    "domain.options": ["Method", "Options", "Strategy"],
    "domain.plan": ["Plan"],
    "domain.plant": ["Plant"],
    "domain.result": ["Progress", "Result", "Status"],
    "planning.solve": ["solve"],
    "reporting.named": ["run_report"],
    "reporting.table": ["Table"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:  # a type checker goes by the imports above
    __all__ = sorted(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
