"""Decide which lots get the scarce parts first.

While it anneals, the search takes each lot's kit time as a release. Now and then the parts are dealt out anew, in the
order in which the lots then start, with the late ones moved ahead. The kit times of one dealing hold together for
any arrangement, so no move has to look at the store.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lineassign.domain.store import PIECE_TOLERANCE, Kit, Store
from lineassign.domain.work import Lot
from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import FIRST, LAST, Problem

LOT_SECONDS, DEALING_SECONDS = 1e-5, 1e-3  # what dealing to one lot, and the rest of a dealing, typically take


class Dealing(NamedTuple):
    """A lot may grow by `more_panels` and still have its kit at its kit time."""

    kit_time: Floats  # [lot]
    more_panels: Floats


class Kits:
    """The `lots` are the Problem's. The `store` is as the frozen groups leave it, and is never changed."""

    def __init__(self, store: Store, lots: Sequence[Lot], problem: Problem) -> None:
        self._store, self._lots, self._routes = store, lots, problem.lot_passes
        self._kits = {number: kit for number, lot in enumerate(lots) if (kit := store.kit(lot))}
        self._resizable = defaultdict(list)  # by order
        for number in self._kits:
            if lots[number].min_size:
                self._resizable[lots[number].order].append(number)

    def __bool__(self) -> bool:
        return bool(self._kits)

    @property
    def typical_seconds(self) -> float:
        return DEALING_SECONDS + LOT_SECONDS * len(self._kits)

    def deal(self, turn: Floats, panels: Ints) -> Dealing:
        """Let the lots draw in the order of their `turn`, each as soon as it can. `panels` are by pass."""
        store, dealing = self._store.copy(), Dealing(np.zeros(len(turn)), np.full(len(turn), math.inf))
        running = (lot for lot in self._kits if panels[self._routes[lot, FIRST]])
        for lot in sorted(running, key=turn.tolist().__getitem__):
            dealing.kit_time[lot] = store.draw_soonest(self._kit(lot, panels)).moment
        for lots in self._resizable.values():
            self._deal_the_rest(store, lots, panels, dealing)
        return dealing

    def _kit(self, number: int, panels: Ints) -> Kit:
        lot = self._lots[number]
        if not lot.min_size:
            return self._kits[number]
        own = panels[self._routes[number, FIRST] : self._routes[number, LAST] + 1].tolist()
        return self._store.kit(replace(lot, panels=dict(zip(lot.panels, own, strict=True))))

    def _deal_the_rest(self, store: Store, lots: Iterable[int], panels: Ints, dealing: Dealing) -> None:
        """Offer the pieces that no lot draws to those of one order, for panels that now wait for its last delivery."""
        last = dealing.kit_time[list(lots)].max()
        for number in lots:
            lot, is_spare = self._lots[number], not panels[self._routes[number, FIRST]]
            per_panel = store.kit(replace(lot, panels=dict.fromkeys(lot.panels, 1)))
            moments = store.arrivals(per_panel) if is_spare else [dealing.kit_time[number]]
            offers = ((at, _panels_covered(store, per_panel, at, last)) for at in moments if at < last)
            enough = (offer for offer in offers if not is_spare or offer[1] >= (lot.min_size or 0))
            dealing.kit_time[number], dealing.more_panels[number] = moment, more = next(enough, (last, math.inf))
            if moment < last:
                store.draw(per_panel, moment, more)
                store.draw(per_panel, last, -more)


def _panels_covered(store: Store, per_panel: Kit, moment: float, until: float) -> int:
    return min(int((store.free(part, moment, until) + PIECE_TOLERANCE) / pieces) for part, pieces in per_panel.items())
