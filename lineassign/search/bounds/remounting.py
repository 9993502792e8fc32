"""What it costs at least to mount parts again, where feeders may stay but a magazine cannot hold them all.

Put the lines' sequences end to end, and cut the whole into stretches of equal weight. A part that two stretches use
is mounted again unless it stays over a cut, and at most one magazine stays over each. So remounting is at least the
connectivity of the best balanced partition of the passes, less a magazine for each cut. That connectivity is bounded
by eigenvalues, as in graph partitioning. docs/bounds.md gives the argument in full.
"""

from collections.abc import Generator, Iterator

import numpy as np

from lineassign.search.arrays import Flags, Floats
from lineassign.search.bounds.parameters import REMOUNTING, TYPICAL
from lineassign.search.bounds.relaxation import step_sizes
from lineassign.search.problem import Problem, is_flipped


class Remounting:
    """`work`, by [kind, machine], has the weights of feeder work."""

    def __init__(self, problem: Problem, work: Floats) -> None:
        mounting = np.where(problem.places, work[:, None] * problem.change_time, np.inf).min(axis=(0, 2))
        width = np.where(problem.places, problem.width, np.inf).min(axis=(0, 2))
        mounting, width = mounting[problem.part_profile], width[problem.part_profile]
        operations = np.unique(problem.pass_program[~is_flipped(problem)])
        operations = operations[
            np.argsort(-np.diff(problem.first_row)[operations], kind="stable")[: REMOUNTING.most_passes]
        ]
        uses = np.zeros((len(operations), len(width)), bool)
        for at, pass_ in enumerate(operations):
            uses[at, problem.row_part[problem.first_row[pass_] : problem.first_row[pass_ + 1]]] = True
        counted = (uses.sum(axis=0) > 1) & (mounting > 0) & (width > 0) & np.isfinite(mounting)
        slot_price = float(np.median(mounting[counted] / width[counted])) if counted.any() else 0.0
        self._magazine = slot_price * float(problem.slots.sum(axis=1).max())
        self._worth = np.minimum(mounting[counted], slot_price * width[counted])
        self._uses = uses[uses[:, counted].any(axis=1)][:, counted]

    def stretch_counts(self) -> list[int]:
        """The numbers of stretches that are worth trying, in rising order."""
        return [
            count for count in REMOUNTING.stretches if count <= len(self._uses) and self._worth.sum() > self._magazine
        ]

    def search(self, stretches: int) -> Generator[float, None, float]:
        """Return a bound in seconds, which may be below 0. Yield often the seconds that the work typically takes."""
        passes, parts = self._uses.shape
        typical = passes * (passes * TYPICAL.eigenvalues + parts * TYPICAL.part_share) + 10 * TYPICAL.call
        steps, best = int(np.clip(REMOUNTING.seconds / typical, *REMOUNTING.steps)), 0.0
        for bound in connectivity_bounds(self._uses, self._worth, stretches, steps):
            best = max(best, bound)
            yield typical
        return best - (stretches - 1) * self._magazine


def pass_weights(uses: Flags, worth: Floats) -> Floats:
    """[pass], with a sum of 1: each part's worth is shared among its users."""
    weight: Floats = uses @ (worth / uses.sum(axis=0)) / worth.sum()
    return weight


def connectivity_bounds(uses: Flags, worth: Floats, stretches: int, steps: int) -> Iterator[float]:
    """Bounds on the sum over parts of their `worth` for each stretch but the first that uses them.

    `uses` is by [pass, part]. The bounds hold for any order of the passes, when each cut is made where the sum of
    their `pass_weights` comes nearest to a multiple of 1 / `stretches`.
    """
    users, weight = uses.sum(axis=0), pass_weights(uses, worth)
    root = np.sqrt(weight)[:, None]
    # A part is shared among its users, and its concentration is the sum of the squares of its shares in the
    # stretches. `least` is the least concentration in each `count` of stretches: a few even shares come whole.
    shares, is_free = uses / users, users > REMOUNTING.most_even_users
    count = np.minimum(np.arange(1, stretches + 1)[:, None], users)
    each, left = np.divmod(users, count)
    least = np.where(is_free, 1 / count, (left * (each + 1) ** 2 + (count - left) * each**2) / users**2)
    chords = worth * np.diff(count, axis=0) / np.maximum(-np.diff(least, axis=0), 1e-12)
    slope = chords[0]  # the multiplier of each part's concentration
    shift = -shares @ slope  # the multiplier of each pass's lying in just one stretch
    for step in step_sizes(steps, REMOUNTING.step):
        spread = shares / root
        matrix = (spread * slope) @ spread.T + np.diag(shift / weight)
        most, values, vectors = _greatest_quadratic(matrix, weight, stretches)
        priced = worth * (count - 1) + slope * least
        yield float(priced.min(axis=0).sum() + shift.sum() - most - 1e-9 * slope.sum())

        scale = values[-1] - values[0] + 1e-9 * slope.sum()
        chosen = _soft_leaders(values, stretches - 1, step * scale)
        relaxed = np.column_stack([root, vectors * np.sqrt(chosen)]) / np.sqrt(stretches)
        in_stretches = relaxed.T @ spread
        concentration = (in_stretches**2).sum(axis=0)
        shift -= REMOUNTING.shift_step * step * scale * weight * np.tanh((relaxed**2).sum(axis=1) / weight - 1)
        crowding = np.clip((relaxed / root) @ in_stretches - concentration, -0.3, 0.3)
        shift += shares @ slope
        shares = shares * np.exp(-REMOUNTING.share_step * step * is_free * crowding)
        shares /= shares.sum(axis=0)
        shift -= shares @ slope
        lead = least[priced.argmin(axis=0), np.arange(len(users))] - concentration
        slope = np.clip(slope * np.exp(step * np.tanh(REMOUNTING.slope_step * lead)), chords[0], chords.max(axis=0))


def _greatest_quadratic(matrix: Floats, weight: Floats, stretches: int) -> tuple[float, Floats, Floats]:
    """A bound on the sum of z'Mz over the stretches, where z has the roots of the weights of a stretch's passes.

    With it come the leading eigenvalues and eigenvectors at right angles to the roots of all weights, in rising order.
    """
    root, off = np.sqrt(weight), weight.max()
    along = matrix @ root
    mean = root @ along
    lowest = mean - np.abs(matrix).sum(axis=1).max() - 1  # which makes the roots the first eigenvector
    projected = matrix + lowest * np.outer(root, root) - np.outer(along, root) - np.outer(root, along)
    values, vectors = np.linalg.eigh(projected)
    first = max(1, len(values) - REMOUNTING.eigenvectors)
    leading, heaviest, uneven = values[1 - stretches :], 1 / stretches + off, (stretches - 1.5) * off**2
    most = leading[0] + (mean - leading[0]) / stretches + heaviest * (leading - leading[0]).sum()
    most += uneven * max(mean - leading[0], 0.0) + 2 * np.sqrt(uneven * heaviest) * np.linalg.norm(along - mean * root)
    return float(most), values[first:], vectors[:, first:]


def _soft_leaders(values: Floats, count: int, softness: float) -> Floats:
    """Shares between 0 and 1 that sum to about `count`, and are greatest for the greatest values."""
    low, high = values[0] - 20 * softness, values[-1] + 20 * softness
    for _ in range(REMOUNTING.halvings):
        middle = (low + high) / 2
        shares: Floats = (1 + np.tanh((values - middle) / (2 * softness))) / 2
        low, high = (middle, high) if shares.sum() > count else (low, middle)
    return shares
