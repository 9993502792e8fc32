"""Ctrl-C, sent as a real signal in each phase of a command. benchmarks/scale.py measures how soon it is obeyed."""

import os
import signal
import sys
import threading
import time
from contextlib import contextmanager

import pytest

from tests.support.process import launch, posix_only
from tests.support.small_plant import inputs, rows

pytestmark = posix_only

ENDLESS = ("--time-limit", 3600, "--gap", 0)


def press():
    os.kill(os.getpid(), signal.SIGINT)


@contextmanager
def pressed_on_entering(function, times=1):
    """Press Ctrl-C at the moment when the function of this name is called."""

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name == function:
            sys.setprofile(None)
            for _ in range(times):
                press()

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)


@contextmanager
def pressed_when(condition):
    """Press Ctrl-C from outside the main thread once the condition holds."""
    over = threading.Event()

    def watch():
        while not over.wait(0.01):
            if condition():
                press()
                return

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def innermost_frames():
    return list(sys._current_frames().values())


def test_while_the_program_starts(small_db):
    hook = "sys.addaudithook(lambda event, about: event == 'import' == event and about[0] == 'typer' and press())"
    outcome = launch("check", small_db, prelude=f"press = lambda: os.kill(os.getpid(), signal.SIGINT)\n{hook}")
    assert (outcome.exit_code, outcome.stderr) == (130, "")


def test_while_a_database_is_created(tmp_path, cli):
    with pressed_on_entering("insert_tables"):
        outcome = cli("init", tmp_path / "plant.db")
    assert (outcome.exit_code, outcome.stderr, list(tmp_path.iterdir())) == (130, "Stopped.\n", [])


def test_while_an_import_is_about_to_commit(small_db, tmp_path, cli, monkeypatch):
    from lineassign.database import connection

    execute = connection._when_unlocked

    def press_before_commit(database, statement, seconds):
        if statement == "COMMIT":
            press()
        execute(database, statement, seconds)

    monkeypatch.setattr(connection, "_when_unlocked", press_before_commit)
    (tmp_path / "card.csv").write_text("card_id,production_qty\nX,99\n")
    before = inputs(small_db)
    assert cli("import", small_db, tmp_path / "card.csv").exit_code == 130
    assert inputs(small_db) == before


def test_while_the_plant_loads(small_db, cli):
    with pressed_on_entering("assemble_plant"):
        assert cli("run", small_db).exit_code == 130
    assert rows(small_db, "SELECT * FROM run") == []


def test_while_what_if_sql_runs(small_db, tmp_path, cli):
    script = tmp_path / "endless.sql"
    script.write_text("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n")
    with pressed_on_entering("is_overdue"):
        outcome = cli("run", small_db, "--what-if", script)
    assert (outcome.exit_code, outcome.stderr) == (130, "Stopped.\n")


@pytest.mark.parametrize("strategy", ["family", "sequence"])
def test_while_compiled_code_searches_the_best_plan_is_kept(plant_db, cli, strategy):
    path = plant_db("S1")

    def searching_with_a_plan():
        frames = innermost_frames()
        controls = [
            frame.f_back.f_back.f_locals.get("control") for frame in frames if frame.f_back and frame.f_back.f_back
        ]
        return any(control and control.best for control in controls)

    with pressed_when(searching_with_a_plan):
        outcome = cli("run", path, "--strategy", strategy, *ENDLESS)
    assert outcome.exit_code == 0
    assert rows(path, "SELECT ending FROM run") == [("interrupted",)]
    assert cli("verify", path).exit_code == 0


def test_while_the_plan_is_stored_however_often(small_db, cli):
    with pressed_on_entering("store_result", times=3):
        assert cli("run", small_db, "--strategy", "unique").exit_code == 0
    assert cli("verify", small_db).exit_code == 0
