"""Run a kernel's steps as plain Python, so that testing them compiles nothing."""

import numpy as np

# The generator multiplies modulo 2 ** 64, of which NumPy warns.
WRAPS_AROUND = "ignore:overflow encountered in scalar multiply:RuntimeWarning"


def with_attributes(records):
    """The same records, whose fields can be read as attributes, as they are in a kernel."""
    return records.view(np.dtype((np.record, records.dtype)))


def log_sum_exp(values, softness):
    """A soft maximum, along the last axis."""
    return softness * np.logaddexp.reduce(values / np.asarray(softness)[..., None], axis=-1)


def penalty(multiplier, weight, excess):
    """The augmented Lagrangian's, summed."""
    return (np.maximum(multiplier + weight * excess, 0.0) ** 2).sum() / (2 * weight)
