"""Each method and bound states what it supports, and has nothing to do with a request that has more."""

import math
import pkgutil
from importlib import import_module

import pytest

from lineassign import InputError, Options, Strategy, solve
from lineassign.domain.plant import Order
from lineassign.planning import exact
from lineassign.planning.bounds import schedule
from lineassign.planning.control import Control
from lineassign.planning.driver import first_plan
from lineassign.planning.family import search as family
from lineassign.planning.support import Feature, Support, features_of
from lineassign.planning.thesis import limits
from tests.support.letter_plants import card, line, minute, plant_of
from tests.support.tiny_plants import EVERYTHING, featured_plant

CARDS = [card("X", "ab"), card("Y", "bc")]
PLAIN = plant_of(CARDS, [Order("1", "X", 5), Order("2", "Y", 5)], [line("K", changeover_time=5)])
MODULES = [import_module(module.name) for module in pkgutil.iter_modules(exact.__path__, f"{exact.__name__}.")]
EXACT_METHODS = [module for module in MODULES if hasattr(module, "suits")]


@pytest.fixture(scope="module")
def requests():
    """For each feature, the first request with a tiny plant that has it."""
    found = {}
    for seed in range(300):
        options = Options(objective="finish" if seed % 2 else "time", method="full")
        plant = featured_plant(seed, EVERYTHING if seed % 3 else {"fixed"})
        found = dict.fromkeys(features_of(plant, options), (plant, options)) | found
    return found


def test_the_thesis_problem_has_no_feature_and_the_tiny_plants_have_every_one(requests):
    assert features_of(PLAIN, Options()) == {}
    assert requests.keys() == set(Feature)


def test_the_textbook_methods_refuse_each_feature_that_they_lack_by_name(requests):
    for feature in set(Feature) - limits.SUPPORT.features:
        with pytest.raises(InputError) as error:
            solve(*requests[feature])
        assert any(detail.startswith(feature.value) for detail in error.value.details)


@pytest.mark.parametrize("method", EXACT_METHODS, ids=lambda method: method.__name__.rpartition(".")[2])
def test_an_exact_method_takes_a_plain_plant_and_stands_aside_for_what_it_lacks(method):
    for strategy in Strategy:
        context, _ = first_plan(Control(PLAIN, Options(strategy=strategy, iterations=0), math.inf))
        assert method.suits(context) == (strategy in method.SUPPORT.strategies)
        for feature in {*Feature, "a feature to come"} - getattr(method, "SUPPORT_FOR_A_PLAN", method.SUPPORT).features:
            context.control.features = {feature: []}
            assert not method.suits(context)


def test_the_family_search_stands_aside_for_what_it_lacks():
    assert family.is_worth_starting(PLAIN, Strategy.FAMILY, {})
    assert not family.is_worth_starting(PLAIN, Strategy.UNIQUE, {})
    assert not family.is_worth_starting(PLAIN, Strategy.FAMILY, {Feature.DUE_DATES: []})


def test_a_request_that_no_bound_supports_gets_a_plan_and_no_claim(monkeypatch, search_alone):
    plant, options = plant_of(CARDS, [Order("1", "X", 5, due_at=minute(0))]), Options(iterations=1)
    assert solve(plant, options).status == "optimal"
    monkeypatch.setattr(schedule, "SUPPORT", Support(schedule.SUPPORT.features - {Feature.DUE_DATES}))
    result = solve(plant, options)
    assert (result.status, result.lower_bound, result.lateness_bound, result.lateness) == ("feasible", None, 0, 30)
