"""The command `check`."""

from dataclasses import asdict

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, counted, print_json, say
from lineassign.domain.errors import InputError


def check(database: DatabaseArgument, as_json: JsonOption = False) -> None:
    """List every fault in the inputs. Errors stop a run; warnings do not.

    Example: lineassign check plant.db
    """
    from lineassign.database.checks import Severity, find_faults, require_intact
    from lineassign.database.connection import open_database

    with open_database(database, writable=False) as db:
        require_intact(db)
        faults = find_faults(db)
    errors = sum(fault.severity == Severity.ERROR for fault in faults)
    warnings = len(faults) - errors
    if as_json:
        print_json({"errors": errors, "warnings": warnings, "faults": [asdict(fault) for fault in faults]})
    else:
        for fault in faults:
            say(f"{fault.severity}: {fault}")
        verdict = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}" if faults else "no faults"
        say(f"{database} has {verdict}.")
        if not errors:
            say(f"Next: {command_line('run', database)}")
    if errors:
        raise typer.Exit(InputError.exit_code)
