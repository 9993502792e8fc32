"""What every command has in common: its start, its errors, its streams and its end."""

import os
import subprocess
import warnings

import pytest

import lineassign
from lineassign.cli.terminal import command_line
from lineassign.domain.errors import InternalWarning
from lineassign.services import check
from tests.support.process import launch
from tests.support.small_plant import edit, rows

HEAVY = {"numpy", "numba", "pyscipopt", "duckdb", "jinja2", "openpyxl", "xlsxwriter", "python_calamine", "rich"}


def test_version(cli):
    assert cli("--version") == (0, f"lineassign {lineassign.__version__}\n", "")


def test_help_loads_no_heavy_library():
    outcome = launch("--help", prelude="import atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))")
    loaded = set(outcome.stderr.split())
    assert (outcome.exit_code, "typer" in loaded, loaded & HEAVY) == (0, True, set())


@pytest.mark.parametrize("arguments", [(), ("plan",), ("run",), ("run", "plant.db", "--strategy", "best")])
def test_bad_usage_is_exit_code_2(cli, arguments):
    outcome = cli(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "Usage: lineassign" in outcome.stderr


def test_an_internal_error_is_one_line_and_debug_shows_where(small_db, cli, monkeypatch):
    monkeypatch.setattr(check, "find_faults", lambda db: 1 / 0)
    outcome = cli("check", small_db)
    assert (outcome.exit_code, len(outcome.stderr.splitlines())) == (1, 1)
    assert "--debug" in outcome.stderr
    for arguments in [("--debug", "check", small_db), ("check", small_db, "--debug")]:
        outcome = cli(*arguments)
        assert (outcome.exit_code, outcome.stderr.split()[0]) == (1, "Traceback")


def test_users_text_is_neither_markup_nor_control_codes(small_db, cli):
    edit(small_db, "INSERT INTO line (line_id) VALUES ('=1+1<b>[/red]' || char(27) || '[2J' || char(10) || ':ok:')")
    assert "line =1+1<b>[/red]\\x1b[2J\\n:ok:: it has no machines" in cli("check", small_db).stdout


def test_a_console_that_is_not_utf_8_gets_escapes(small_db):
    outcome = launch(
        "check", edit(small_db, "INSERT INTO line (line_id) VALUES ('线')"), environment={"PYTHONIOENCODING": "cp437"}
    )
    assert (outcome.exit_code, outcome.stderr) == (2, "")
    assert "line \\u7ebf: it has no machines" in outcome.stdout


def test_a_closed_pipe_is_silent_and_changes_neither_the_work_nor_the_exit_code(small_db):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        assert launch("run", small_db, "--strategy", "unique", stdout=pipe, stderr=subprocess.STDOUT).exit_code == 0
        assert rows(small_db, "SELECT count(*) FROM run") == [(1,)]
        assert launch("check", edit(small_db, "DELETE FROM machine"), stdout=pipe) == (2, "", "")


def test_the_process_ends_with_its_output_while_a_thread_is_stuck_in_native_code(small_db):
    stuck = (
        "import hashlib, threading\n"
        "threading.Thread(target=hashlib.pbkdf2_hmac, args=('sha512', b'', b'', 2**31 - 1)).start()"
    )
    outcome = launch("check", small_db, prelude=stuck)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert "has no faults" in outcome.stdout


def test_a_suggested_command_quotes_a_path_with_spaces():
    assert command_line("run", "my plant.db", "--run", 3) == 'lineassign run "my plant.db" --run 3'


@pytest.mark.filterwarnings("default::lineassign.domain.errors.InternalWarning")
def test_a_fault_that_the_solver_survives_is_a_plain_sentence(small_db, cli, monkeypatch):
    monkeypatch.setattr(check, "find_faults", lambda *_, **__: warnings.warn("No bound.", InternalWarning, 1) or [])
    assert cli("check", small_db).stderr == "Warning: No bound.\n"
