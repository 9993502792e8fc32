"""Runs whose work is counted, and the figures that were recorded for them. benchmarks/quality.py runs them all."""

import json
import random
import tempfile
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lineassign import Options, load_plant, solve
from lineassign.database.connection import create_database
from lineassign.database.samples.synthetic import insert_tables, make_plant
from lineassign.domain.calendar import Shift
from lineassign.domain.plant import SECONDS_PER_HOUR, Order

RECORDED = Path(__file__).with_name("quality.json")
START = datetime(2027, 1, 4, 6)
ONE_SHIFT = tuple(Shift(day, 6 * 3600, 14 * 3600) for day in range(1, 6))


class Case(NamedTuple):
    """`variant` is "finish", "dated" or "lots", which is dated too."""

    shape: str
    strategy: str
    iterations: int
    variant: str = ""

    @property
    def key(self):
        return " ".join(map(str, self)).strip()


class Figures(NamedTuple):
    """In hours: the plan's finish, or else its total time plus its lateness, and the bound on that."""

    plan: float
    bound: float

    def loss_on(self, other):
        """In percent."""
        return Figures(100 * (self.plan / other.plan - 1), 100 * (1 - self.bound / other.bound))


ITERATIONS = {"S1": 4, "S2": 4, "S3": 4, "M1": 10, "M2": 10, "M3": 10, "H": 10, "D": 30, "H10": 10, "X": 10}
CASES = [
    *(Case(shape, strategy, n) for shape, n in ITERATIONS.items() for strategy in ("unique", "family", "sequence")),
    *(Case(shape, "family", 10, variant) for shape in ("M1", "H", "D") for variant in ("finish", "dated", "lots")),
]


def recorded():
    return {key: Figures(**it) for key, it in json.loads(RECORDED.read_text()).items()}


def figures(case):
    plant, aims_to_finish = _plant(case.shape), case.variant == "finish"
    if case.variant in ("dated", "lots"):
        plant = _dated(plant, min_lot=10 if case.variant == "lots" else None)
    objective = "finish" if aims_to_finish else "time"
    found = solve(plant, Options(strategy=case.strategy, iterations=case.iterations, objective=objective, start=START))
    seconds = found.total_time + found.lateness, found.lower_bound + found.lateness_bound
    if aims_to_finish:
        seconds = found.finish_time, found.finish_bound
    return Figures(*(round(it / SECONDS_PER_HOUR, 3) for it in seconds))


@cache
def _plant(shape):
    with tempfile.TemporaryDirectory() as folder, create_database(Path(folder, "plant.db")) as db:
        insert_tables(db, make_plant(shape, 1))
        return load_plant(db)


def _dated(plant, min_lot):
    """One shift a day, and an order for each card that is due in the second to fourth week."""
    draw = random.Random(1)
    orders = (
        Order(card.id, card.id, card.quantity, due_at=START + timedelta(days=draw.randint(9, 25)))
        for card in plant.cards.values()
    )
    lines = {name: replace(line, shifts=ONE_SHIFT, capacity=None) for name, line in plant.lines.items()}
    cards = {name: replace(card, min_lot=min_lot) for name, card in plant.cards.items()}
    return replace(plant, lines=lines, cards=cards, card_orders=tuple(orders))
