"""A label is one way for a line to have come so far. Labels are the rows of arrays, and remember their way."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Labels: TypeAlias = NDArray[np.void]

SETUP, START = -1, -2  # the steps that are no job
LABEL = np.dtype(
    [
        ("staged", np.int64),  # its feeders
        ("load", float),  # setup time plus processing time
        ("work", float),  # the same with its waits, which is where the line is in its calendar
        ("lateness", float),
        ("finish", float),  # 0 unless that is an aim
        ("lead", float),  # the work since the last stop; 0 unless there is a crew whose loading it can hide
        ("step", np.int64),  # the last job by number, or SETUP or START
        ("trail", np.int64),  # where the History has the label that it came from
    ]
)


def joined(arrays: list[Labels]) -> Labels:
    """As plain bytes, which spares NumPy a slow comparison of each array's fields."""
    return np.concatenate([labels.view(np.int64) for labels in arrays]).view(LABEL)


class Step(NamedTuple):
    job: int  # or SETUP
    staged: int


class History:
    def __init__(self) -> None:
        self._arrays: list[Labels] = []
        self._size = 0

    def record(self, labels: Labels) -> Labels:
        """Copies of the labels whose trails lead to these."""
        self._arrays.append(labels)
        copies = labels.take(np.arange(len(labels)))
        copies["trail"] = np.arange(self._size, self._size + len(labels))
        self._size += len(labels)
        return copies

    def steps(self, trail: int) -> Iterable[Step]:
        """The steps from the start to the label at this trail."""
        labels, steps = joined(self._arrays), []
        while (label := labels[trail])["step"] != START:
            steps.append(Step(int(label["step"]), int(label["staged"])))
            trail = int(label["trail"])
        return reversed(steps)
