"""The methods and the model file, as a user meets them."""

import re
from dataclasses import replace

import pytest
from pyscipopt import Model

from lineassign.domain.options import Options
from lineassign.planning.thesis.export import write_model
from lineassign.planning.thesis.parameters import AggregateParameters
from tests.support.brute_force import optimum
from tests.support.tiny_plants import tiny_plant


@pytest.mark.parametrize(
    ("method", "strategy"), [("full", "family"), ("aggregate", "family"), ("decomposed", "unique")]
)
def test_each_method_stores_a_plan_that_the_referee_accepts(cli, small_db, referee, method, strategy):
    assert cli("run", small_db, "--method", method, "--strategy", strategy).exit_code == 0
    assert referee(small_db)["strategy"] == strategy


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "decomposed"], "The methods that do: auto, full, aggregate"),
        (["--method", "aggregate", "--allow-overtime"], "The methods that do: auto, full"),
    ],
)
def test_a_method_that_does_not_fit_is_refused_with_those_that_do(cli, small_db, options, message):
    outcome = cli("run", small_db, *options)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_a_model_too_large_is_refused_with_its_size(cli, plant_db):
    database = plant_db("M1")
    for outcome in (cli("run", database, "--method", "full"), cli("model", database, database.with_suffix(".lp"))):
        assert outcome.exit_code == 2
        assert re.search(r"about [\d,]+ variables and [\d,]+ constraints", outcome.stderr)
    assert "--strategy unique" in outcome.stderr
    assert not list(database.parent.glob("*.lp"))


def test_aggregate_plans_a_large_plant_lines_first(cli, plant_db, referee, monkeypatch):
    monkeypatch.setattr("lineassign.planning.thesis.aggregate.AGGREGATE", AggregateParameters(largest_whole=0))
    database = plant_db("T")
    assert cli("run", database, "--method", "aggregate").exit_code == 0
    figures = referee(database)
    assert figures["groups"] < 4  # of four cards, some share a setup
    assert figures["lower_bound"] is None


def test_running_out_of_time_names_a_limit_to_try(cli, plant_db):
    outcome = cli("run", plant_db("S1"), "--method", "full", "--time-limit", 0.2)
    assert outcome.exit_code == 4
    assert "Try --time-limit 60" in outcome.stderr


def test_model_prints_its_size_and_replaces_a_file_only_when_forced(cli, small_db):
    file = small_db.with_suffix(".lp")
    assert re.search(r"\d+ variables and \d+ constraints", cli("model", small_db, file).stdout)
    family = file.read_text()
    assert "--force" in cli("model", small_db, file, "--strategy", "unique").stderr
    assert file.read_text() == family
    assert cli("model", small_db, file, "--strategy", "unique", "--force").exit_code == 0
    assert file.read_text() != family


def test_model_refuses_an_unknown_format(cli, small_db):
    outcome = cli("model", small_db, small_db.with_suffix(".txt"))
    assert outcome.exit_code == 2
    assert ".lp or .mps" in outcome.stderr


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("ids", [["a b", "a:b", "a_b", "a_b#2"], ["板" * 300 + end for end in "+-<\n"]])
def test_a_written_model_has_the_same_optimum_whatever_the_ids_hold(tmp_path, suffix, ids):
    plant = tiny_plant(1)
    cards = {name: replace(card, id=name) for name, card in zip(ids, plant.cards.values(), strict=False)}
    file = tmp_path / f"model{suffix}"
    size = write_model(replace(plant, cards=cards), Options(), file)
    model = Model()
    model.hideOutput()
    model.readProblem(str(file))
    assert (model.getNVars(), model.getNConss()) == size
    model.optimize()
    assert model.getObjVal() == pytest.approx(optimum(plant, "family"))
