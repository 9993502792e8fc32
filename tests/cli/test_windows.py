"""What goes wrong on Windows, by imitation."""

import codecs
import os
import sys
from types import SimpleNamespace

import pytest
import typer.core

from lineassign.cli.app import invoke
from lineassign.models.thesis.full import FullModel
from tests.support.process import launch
from tests.support.small_plant import edit, rows

QUANTITIES = "SELECT production_qty FROM card ORDER BY card_id"


@pytest.fixture
def typed(small_db, monkeypatch):
    """Run a command as cmd.exe hands it over, with nothing expanded, in the folder of plant.db."""
    monkeypatch.chdir(small_db.parent)
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lineassign", *arguments])
        return invoke()

    return run


def write_quantity(path, card, quantity):
    path.write_text(f"card_id,production_qty\n{card},{quantity}\n")


def test_brackets_in_a_name_are_no_wildcard(small_db, tmp_path, typed):
    write_quantity(tmp_path / "week1.csv", "X", 1)
    assert typed("import", "plant.db", "week[1].csv") == 2
    write_quantity(tmp_path / "week[1].csv", "X", 2)
    assert typed("import", "plant.db", "week[1].csv") == 0
    assert rows(small_db, QUANTITIES) == [(2,), (20,)]


@pytest.mark.parametrize("arguments", [["*.csv"], ["a.csv", "b[1].csv", "~$a.csv"]], ids=["by us", "by a shell"])
def test_a_wildlot_passes_over_lock_files(small_db, tmp_path, typed, arguments):
    write_quantity(tmp_path / "a.csv", "X", 1)
    write_quantity(tmp_path / "b[1].csv", "Y", 2)
    (tmp_path / "~$a.csv").write_bytes(b"\x05owner\0\0")
    assert typed("import", "plant.db", *arguments) == 0
    assert rows(small_db, QUANTITIES) == [(1,), (2,)]


def test_only_paths_are_expanded_and_one_path_takes_one_file(small_db, tmp_path, typed, monkeypatch, capsys):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert typed("run", "~/pl*.db", "--strategy", "unique", "--label", "*") == 0
    assert rows(small_db, "SELECT label FROM run") == [("*",)]
    (tmp_path / "plant2.db").touch()
    assert typed("check", "*.db") == 2
    assert "fits several files" in capsys.readouterr().err


@pytest.mark.parametrize(("text", "encoding"), [("10 kΩ ±1 %", "utf-8-sig"), ("Größe", "cp1252")])
def test_redirected_csv_loses_no_character(small_db, tmp_path, monkeypatch, text, encoding):
    edit(small_db, f"UPDATE card SET card_description = '{text}'")
    with (tmp_path / "out.csv").open("w", encoding="cp1252", errors="backslashreplace") as file:
        monkeypatch.setattr(sys, "stdout", file)
        assert invoke(["sql", str(small_db), "SELECT DISTINCT card_description AS d FROM card", "--format", "csv"]) == 0
    content = (tmp_path / "out.csv").read_bytes()
    assert content.decode(encoding).splitlines() == ["d", text]
    assert content.startswith(codecs.BOM_UTF8) == (encoding == "utf-8-sig")


def test_sql_knows_time_zones_where_the_system_has_no_list_of_them(small_db):
    query = "SELECT TIMESTAMPTZ '2027-01-04 06:00:00+00' AS at"
    outcome = launch(
        "sql", small_db, query, "--format", "json", environment={"PYTHONTZPATH": "", "TZ": "Europe/Berlin"}
    )
    assert outcome.json() == [{"at": "2027-01-04T07:00:00+01:00"}]


def test_a_model_is_written_into_a_folder_whose_name_scip_cannot_take(small_db, tmp_path, cli, monkeypatch):
    write = FullModel.write

    def write_only_ascii(model, path):
        if not str(path.absolute()).isascii():
            raise OSError("SCIP: cannot create file!")
        write(model, path)

    monkeypatch.setattr(FullModel, "write", write_only_ascii)
    (folder := tmp_path / "Fertigung Köln").mkdir()
    assert cli("model", small_db, folder / "größe.lp").exit_code == 0
    assert [path.read_text().split()[-1] for path in folder.iterdir()] == ["End"]
