"""The tutorial's commands do what it says."""

import re
import shlex

from tests.support.places import REPOSITORY
from tests.support.small_plant import rows

TUTORIAL = (REPOSITORY / "docs/tutorial.md").read_text(encoding="utf-8")
QUICKLY = {"run": ["--iterations", "0"], "evaluate": ["--time-limit", "2"]}


def test_the_tutorial_runs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"as `(\S+)`:\n\n```csv\n(.*?)```", TUTORIAL, re.DOTALL):
        (tmp_path / name).write_text(text)
    for line in re.findall("^lineassign (.*)", TUTORIAL, re.MULTILINE):
        words = shlex.split(line, comments=True)
        outcome = cli(*words, *QUICKLY.get(words[0], []))
        assert outcome.exit_code == (3 if "# exit code 3" in line else 0), (line, outcome.stderr)
    assert rows(tmp_path / "plant.db", "SELECT status FROM run WHERE run_id = 4") == [("overloaded",)]
    assert rows(
        tmp_path / "plant.db", "SELECT DISTINCT line_id FROM assignment WHERE run_id = 5 AND card_id = 'C007'"
    ) == [("L5",)]
