"""The command `check`."""

from dataclasses import asdict

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, print_json, say
from lineassign.domain.errors import InputError
from lineassign.domain.wording import counted


def check(database: DatabaseArgument, as_json: JsonOption = False) -> None:
    """List every fault in the inputs. Errors stop a run; warnings do not.

    Example: lineassign check plant.db
    """
    from lineassign.services.check import check

    verdict = check(database)
    if as_json:
        print_json(asdict(verdict))
    else:
        for fault in verdict.faults:
            say(f"{fault.severity.capitalize()} in {fault}")
        counts = f"{counted(verdict.errors, 'error')} and {counted(verdict.warnings, 'warning')}"
        say(f"{database} has {counts if verdict.faults else 'no faults'}.")
        if not verdict.errors and verdict.has_demand:
            say(f"Next: {command_line('run', database)}")
    if verdict.errors:
        raise typer.Exit(InputError.exit_code)
