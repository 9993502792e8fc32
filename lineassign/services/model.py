"""Write the full model for another solver."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.inputs.load import load_plant
from lineassign.database.output.files import check_target, output_file, under_ascii_name
from lineassign.domain.errors import InputError
from lineassign.domain.options import Method, Options
from lineassign.domain.wording import listed
from lineassign.planning.scope import as_requested
from lineassign.planning.thesis import export


def write_model(database: Path, file: Path, options: Options, *, overwrite: bool, warn: Callable[[str], None]) -> str:
    """The file's suffix says its format. Returns the model's size in words."""
    options = replace(options, method=Method.FULL)
    if file.suffix.lower() not in export.LAST_WORD:
        raise InputError(f"{file} names no model format. End the name with {' or '.join(export.LAST_WORD)}.")
    check_target(file, overwrite=overwrite)
    with open_database(database, writable=False) as db:
        plant = as_requested(load_plant(db, leave_out=options.leave_out), options)
    if plant.left_out:
        warn(f"The model leaves out {listed(f'{key} ({why.reason})' for key, why in plant.left_out.items())}.")
    if not plant.orders:
        raise InputError(f"{database} has no card to build, so there is no model. Give a card a quantity above 0.")
    with output_file(file, overwrite=overwrite) as draft, under_ascii_name(draft) as target:
        return str(export.write_model(plant, options, target))
