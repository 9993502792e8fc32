"""A few counted runs against their recorded figures. `python -m benchmarks.quality --record` renews those."""

from statistics import mean

import pytest

from tests.support.quality import Case, figures, recorded

MOST_LOSS = 0.9  # percent


@pytest.mark.parametrize(
    "cases",
    [
        [Case("D", "family", 10), Case("M1", "family", 10)],
        [Case("D", "sequence", 10)],
        [Case("D", "family", 10, "dated"), Case("M1", "unique", 10)],
    ],
    ids=lambda cases: cases[0].key,
)
def test_plans_and_bounds_are_as_good_as_recorded(cases):
    losses = [figures(case).loss_on(recorded()[case.key]) for case in cases]
    assert mean(loss.plan for loss in losses) < MOST_LOSS
    assert mean(loss.bound for loss in losses) < MOST_LOSS
