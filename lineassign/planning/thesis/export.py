"""Write the full model to a file, for another solver or for reading."""

import os
from pathlib import Path

from lineassign.domain.errors import InputError, LineassignError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import Plant
from lineassign.models.thesis.full import FullModel
from lineassign.models.thesis.scope import LARGEST, ModelSize, estimate_size, require_buildable
from lineassign.planning.thesis.limits import unmodelled

LAST_WORD = {".lp": b"End", ".mps": b"ENDATA"}


def write_model(plant: Plant, options: Options, path: Path) -> ModelSize:
    """Write the model as LP or MPS, by the path's suffix, and return its size."""
    if features := list(unmodelled(plant, options)):
        raise InputError(
            Message(
                "The full model has no place for these. `lineassign run` plans with them, by its default method auto."
            ),
            features,
            remedies=[Remedy("Plan with the default method", command="run")],
        )
    remedy = "Write it for fewer cards or lines."
    if options.strategy != Strategy.UNIQUE and sum(unique := estimate_size(plant, Strategy.UNIQUE)) <= LARGEST:
        remedy = Message("With `--strategy unique` it has about {}, and can be written.", unique)
    require_buildable(estimate_size(plant, options.strategy), remedy)
    model = FullModel(plant, options.strategy, no_split=options.no_split)
    model.write(path)
    with path.open("rb") as file:  # SCIP does not report a write that fails
        file.seek(max(file.seek(0, os.SEEK_END) - 16, 0))
        if not file.read().rstrip().endswith(LAST_WORD[path.suffix.lower()]):
            raise LineassignError("The model could not be written in full. Check that the disk has room for it.")
    return model.size
