"""What a command did."""

import json
from typing import NamedTuple


class Outcome(NamedTuple):
    exit_code: int
    stdout: str
    stderr: str

    def json(self):
        assert self.exit_code == 0, self.stderr
        return json.loads(self.stdout)

    def refusal(self, exit_code):
        """The message of a command that must have failed with this code, in one line and with no result."""
        assert (self.exit_code, self.stdout) == (exit_code, ""), self.stderr
        (line,) = self.stderr.splitlines()
        assert line.startswith("Error: ")
        return line
