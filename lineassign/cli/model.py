"""The command `model`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lineassign.cli.run import LeaveOut, WaitForParts
from lineassign.cli.terminal import DatabaseArgument, ForceOption, notice, say
from lineassign.domain.options import Options, Strategy


class ModelledStrategy(StrEnum):
    """The strategies that the full model covers."""

    FAMILY = Strategy.FAMILY.value
    UNIQUE = Strategy.UNIQUE.value


def model(
    database: DatabaseArgument,
    file: Annotated[Path, Argument(metavar="FILE", help="The file to write: .lp or .mps.", show_default=False)],
    strategy: Annotated[
        ModelledStrategy, Option(help="family: cards share setups. unique: a setup for each pass.")
    ] = ModelledStrategy.FAMILY,
    no_split: Annotated[bool, Option("--no-split", help="Put each part on only one machine of a setup.")] = False,
    wait_for_parts: WaitForParts = None,
    leave_out: LeaveOut = False,
    force: ForceOption = False,
) -> None:
    """Write the full model for another solver. Its objective is the total time in seconds.

    Example: lineassign model plant.db plant.lp --strategy unique
    """
    from lineassign.services.model import write_model

    options = Options(
        strategy=Strategy(strategy), no_split=no_split, wait_for_parts=wait_for_parts, leave_out=leave_out
    )
    size = write_model(database, file, options, overwrite=force, warn=notice)
    say(f"Wrote {file}: the full model for {strategy} setups, with {size}.")
