"""Putting cards on lines whose hours are scarce."""

import itertools

import numpy as np
import pytest

from lineassign.models.partition import Column, Partition
from lineassign.models.solver import Limits
from lineassign.search.assignment.anneal import load_lines
from lineassign.search.rng import generator


@pytest.mark.parametrize("seed", range(12))
def test_the_annealer_reaches_the_best_assignment_within_capacity(seed):
    draw = np.random.default_rng(seed)
    time = draw.integers(1, 30, (7, 1)) * draw.uniform(1, 2, (7, 3)) * [1, 1.3, 2]
    time[draw.integers(7, size=3), draw.integers(2, size=3)] = np.inf
    capacity = np.array([0.3 * time[:, 2].sum() / 2, 0.4 * time[:, 2].sum() / 2, np.inf])

    def total(lines):
        load = np.bincount(lines, time[range(7), lines], 3)
        return load.sum() if (load <= capacity).all() else np.inf

    found = load_lines(time, capacity, [2] * 7, 8, generator(seed), np.zeros(1, np.int64))
    assert total(found) <= 1.01 * min(map(total, itertools.product(range(3), repeat=7))) < total([2] * 7)


def test_a_stopped_search_keeps_its_start():
    assert load_lines(np.array([[1.0, 5.0]]), np.full(2, np.inf), [1], 1, generator(0), np.ones(1, np.int64)) == [1]


def test_an_hour_on_a_full_line_is_worth_what_the_next_best_line_takes_longer():
    columns = [Column(line, time, (card,)) for card in range(3) for line, time in enumerate([10.0, 14.0, 30.0])]
    multipliers = Partition(columns, range(3), [25.0, np.inf, 100.0], relaxed=True).capacity_duals(Limits())
    assert multipliers == pytest.approx([0.4, 0.0, 0.0])
