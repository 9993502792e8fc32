"""The command `model`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lineassign.cli.terminal import DatabaseArgument, ForceOption, say
from lineassign.domain.options import Strategy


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
    force: ForceOption = False,
) -> None:
    """Write the full model for another solver. Its objective is the total time in seconds.

    Example: lineassign model plant.db plant.lp --strategy unique
    """
    from lineassign.services.model import write_model

    size = write_model(database, file, Strategy(strategy), no_split=no_split, overwrite=force)
    say(f"Wrote {file}: the full model for {strategy} setups, with {size}.")
