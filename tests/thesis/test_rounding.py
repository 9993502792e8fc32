"""Rounding relaxed placements keeps every total and never adds a feeder."""

from random import Random

import pytest

from lineassign.models.thesis.rounding import round_placements


@pytest.mark.parametrize(
    ("relaxed", "rounded"),
    [
        ([1.2, 2.8], [1, 3]),
        ([0.0, 1.5, 1.5], [0, 1, 2]),
        ([0.0, 1.4, 1.3, 1.3], [0, 2, 1, 1]),
        ([1e-7, 0.34, 0.33, 0.33], [0, 1, 0, 0]),
    ],
)
def test_a_surplus_or_shortfall_is_settled_on_the_first_machine_with_the_part(relaxed, rounded):
    assert round_placements(relaxed, sum(rounded)) == rounded


def test_totals_are_kept_and_no_feeder_is_added():
    random = Random(1)
    for _ in range(2000):
        total = random.randint(1, 12)
        weights = [random.choice([0, 1, random.random()]) for _ in range(random.randint(0, 6))] + [1]
        random.shuffle(weights)
        rounded = round_placements([total * weight / sum(weights) for weight in weights], total)
        assert sum(rounded) == total
        assert all(count >= 0 and (weight or not count) for count, weight in zip(rounded, weights, strict=True))
