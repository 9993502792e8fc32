"""The command `model`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lineassign.cli.terminal import DatabaseArgument, ForceOption, notice, say
from lineassign.domain.errors import InputError
from lineassign.domain.options import Method, Options, Strategy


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
    no_split: Annotated[bool, Option("--no-split", help="Stage each part on only one machine of a setup.")] = False,
    force: ForceOption = False,
) -> None:
    """Write the full model for another solver. Its objective is the total time in seconds.

    Example: lineassign model plant.db plant.lp --strategy unique
    """
    from lineassign.database.connection import open_database
    from lineassign.database.files import check_target, output_file
    from lineassign.database.scenario import Scenario, load_scenario
    from lineassign.planning.thesis.export import LAST_WORD, write_model

    options = Options(strategy=Strategy(strategy), method=Method.FULL, no_split=no_split)
    if file.suffix.lower() not in LAST_WORD:
        raise InputError(f"{file} names no model format. End the name with {' or '.join(LAST_WORD)}.")
    check_target(file, overwrite=force)
    with open_database(database, writable=False) as db:
        plant = load_scenario(db, Scenario(), notice)
    if not plant.cards:
        raise InputError(f"{database} has no card to build, so there is no model. Give a card a quantity above 0.")
    with output_file(file, overwrite=force) as draft:
        size = write_model(plant, options, draft)
    say(f"Wrote {file}: the full model for {strategy} setups, with {size}.")
