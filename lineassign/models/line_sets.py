"""The linear program that gives each line one set of cards, for column generation."""

from collections.abc import Sequence

from pyscipopt import LP


class LineSetProgram:
    """Rows are the cards and then the lines, and each is covered exactly once. An idle line takes the empty set."""

    def __init__(self, cards: int, lines: int) -> None:
        self._cards = cards
        self._program = LP("line sets")
        for _ in range(cards + lines):
            self._program.addRow([], 1.0, 1.0)

    def add(self, line: int, cards: Sequence[int], time: float) -> None:
        self._program.addCol([(row, 1.0) for row in [*cards, self._cards + line]], time)

    def duals(self) -> tuple[list[float], list[float]]:
        """The dual values of the cards and of the lines."""
        self._program.solve(dual=False)
        duals = self._program.getDual()
        return duals[: self._cards], duals[self._cards :]
