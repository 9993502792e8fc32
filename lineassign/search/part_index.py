"""An inverted index from parts to the cards or groups that use them, so that finding alike ones takes no scan."""

import numpy as np

from lineassign.search.arrays import Floats, Ints, ranges


class PartIndex:
    """From (user, part) pairs, which may repeat. Users and parts are numbered from 0."""

    def __init__(self, users: Ints, parts: Ints, user_count: int, part_count: int) -> None:
        pairs = np.sort(users * part_count + parts)
        self.pair_user, self.pair_part = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], part_count)
        self._first_of_user = np.searchsorted(self.pair_user, np.arange(user_count + 1))
        self.uses = np.bincount(self.pair_part, minlength=part_count)  # [part]
        self._first_of_part = np.cumsum(self.uses) - self.uses
        self._users = self.pair_user[np.argsort(self.pair_part, kind="stable")]

    def parts_of(self, user: int) -> Ints:
        return self.pair_part[self._first_of_user[user] : self._first_of_user[user + 1]]

    def totals(self, weights: Floats) -> Floats:
        """[user]: the sum over its parts of `weights`, which are by part."""
        return np.bincount(self.pair_user, weights[self.pair_part], len(self._first_of_user) - 1).astype(float)

    def credit(self, scores: Floats, parts: Ints, weights: Floats) -> None:
        """Add each of these parts' weight to the score of every user of it."""
        uses = self.uses[parts]
        np.add.at(scores, self._users[ranges(self._first_of_part[parts], uses)], np.repeat(weights[parts], uses))
