"""Pool each line's machines into one magazine, and pack the parts that several programs need into words of bits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Bits, Flags, Floats, Ints
from lineassign.search.problem import Problem
from lineassign.search.records import Records, records
from lineassign.search.sequencing.state import SLOT_CUTS, WORD

WORD_BITS = 64
MOST_PART_CLASSES = 12  # with more, unlike parts share words, and each counts as the word's mean


class Pool(NamedTuple):
    """One kind of line as a magazine. A fixed feeder takes neither time nor slots."""

    feeder_time: Floats  # [profile]: what one more feeder adds to a stop, or with a crew to the crew's work
    width: Floats  # [profile, cut]
    slots: Floats  # [cut]
    machines: Ints  # [cut]
    rounding: float  # what a stop loses as feeders come whole


def pool_of(problem: Problem, kind: int, uses: Floats) -> Pool:
    """`uses` is by profile, and says which parts are common."""
    places, width, change_time = problem.places[kind], problem.width[kind], problem.change_time[kind]
    movable = places.any(axis=1) & ~(places & (width == 0)).any(axis=1)
    able = places & movable[:, None]
    busy = uses @ able > 0
    slowness = np.where(able, problem.place_time[kind], np.inf)
    fastest = able & (slowness == slowness.min(axis=1, keepdims=True))
    narrowest = np.where(movable, np.where(able, width, np.inf).min(axis=1), 0.0)
    # In a full setup, about half of the parts that are narrower on a slower machine are moved there.
    cuts, widths = [busy], [(np.where(fastest, width, np.inf).min(axis=1) + narrowest) / 2]
    confined = [(machines, ~able[:, ~machines].any(axis=1) * narrowest) for machines in np.unique(able, axis=0)]
    confined = [(machines, taken) for machines, taken in confined if machines.any() and (busy & ~machines).any()]
    confined.sort(key=lambda cut: -(uses @ cut[1]) / max(problem.slots[kind] @ cut[0], 1))
    for machines, taken in [*confined, *[(busy, 0 * narrowest)] * SLOT_CUTS][: SLOT_CUTS - 1]:
        cuts.append(machines)
        widths.append(taken)
    feeder_time, rounding = (able * change_time).sum(axis=1) / np.maximum(able.sum(axis=1), 1), 0.0
    if not problem.crew[kind] and busy.sum() > 1:
        # The machines are changed side by side, and the last to finish is about half a feeder behind the mean.
        mean = (uses @ (able * change_time))[busy] / (uses @ able)[busy]
        together = 1 / (1 / np.maximum(mean, 1e-9)).sum()
        feeder_time *= together / max(uses @ feeder_time / (uses @ movable), 1e-9)
        rounding = (busy.sum() - 1) * together / 2
    by_cut = np.where(movable[:, None], np.column_stack(widths), 0.0)
    return Pool(feeder_time, by_cut, np.array(cuts) @ problem.slots[kind], np.sum(cuts, axis=1), float(rounding))


class Packing:
    """Gives each of some parts a bit, such that the parts of a word are alike on each of the lines."""

    def __init__(self, problem: Problem, parts: Ints, pools: Sequence[Pool]) -> None:
        profiles = problem.part_profile[parts]
        traits = np.array([np.column_stack([pool.width, pool.feeder_time]) for pool in pools])  # [line, profile, trait]
        _, of_profile = np.unique(traits.max(axis=0).round(1), axis=0, return_inverse=True)
        _, classes, sizes = np.unique(of_profile[profiles], return_inverse=True, return_counts=True)
        padded = -(-sizes // WORD_BITS) * WORD_BITS if len(sizes) <= MOST_PART_CLASSES else sizes
        by_class = np.argsort(classes, kind="stable")
        self._bit = np.full(len(problem.part_profile), -1)
        self._bit[parts[by_class]] = np.arange(len(parts)) + np.repeat(
            np.cumsum(padded - sizes) - padded + sizes, sizes
        )
        self.count = -(-int(padded.sum()) // WORD_BITS)
        self.words = np.array([self._words(parts, of_line[profiles]) for of_line in traits]).reshape(len(pools), -1)

    def has_bit(self, parts: Ints) -> Flags:
        return self._bit[parts] >= 0

    def bits(self, sets: int, set_of: Ints, parts: Ints) -> Bits:
        """[set, word]: so many sets, each with those of the parts that `set_of` gives it and that have a bit."""
        table, known = np.zeros((sets, self.count * WORD_BITS), bool), self.has_bit(parts)
        table[set_of[known], self._bit[parts[known]]] = True
        return np.packbits(table, axis=1, bitorder="little").view("<u8").astype(np.uint64).reshape(sets, self.count)

    def _words(self, parts: Ints, traits: Floats) -> Records:
        movable = traits[:, 0] > 0
        word = self._bit[parts[movable]] // WORD_BITS
        sums = np.column_stack([np.bincount(word, trait, self.count) for trait in traits[movable].T])
        means = sums / np.maximum(np.bincount(word, minlength=self.count), 1)[:, None]
        mask = self.bits(1, np.zeros(len(word), np.int64), parts[movable])[0].view(np.int64)
        return records(WORD, self.count, movable=mask, feeder_time=means[:, -1], slots=means[:, :-1])
