"""Remember what the planner said about a file, for every later file with the same header."""

import sqlite3
from collections.abc import Iterable, Mapping

from lineassign.ingest.cells.headers import normalise


class Answers:
    """The answers given to one command. A question is any text that the command chooses, such as a column's role."""

    def __init__(self, connection: sqlite3.Connection, command: str) -> None:
        self._command = command
        self._stored: dict[str, dict[str, str]] = {}
        self._new: dict[str, dict[str, str]] = {}
        rows = connection.execute("SELECT header, question, answer FROM import_answer WHERE command = ?", [command])
        for header, question, answer in rows:
            self._stored.setdefault(header, {})[question] = answer

    def recall(self, header: Iterable[str]) -> dict[str, str]:
        """The answers for a header with these cells, in any order, case or spacing."""
        return dict(self._stored.get(_signature(header), {})) if self._stored else {}

    def remember(self, header: Iterable[str], answers: Mapping[str, str]) -> None:
        """These take the place of all earlier answers for the header, once they are saved."""
        self._new[_signature(header)] = dict(answers)

    def save(self, connection: sqlite3.Connection) -> None:
        """Call it within the import's own change, so that a refusal remembers nothing and `undo` forgets."""
        for header, answers in self._new.items():
            connection.execute("DELETE FROM import_answer WHERE command = ? AND header = ?", [self._command, header])
            connection.executemany(
                "INSERT INTO import_answer (command, header, question, answer) VALUES (?, ?, ?, ?)",
                [(self._command, header, *pair) for pair in answers.items()],
            )


def _signature(header: Iterable[str]) -> str:
    return "|".join(sorted(filter(None, map(normalise, header))))
