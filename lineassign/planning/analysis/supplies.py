"""Which delivery a lot of a plan waits for, and which orders have that part before it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lineassign.domain.kits import Draw, draws, waits_of
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Delivery, Plant
from lineassign.domain.store import Store, Wait
from lineassign.domain.work import OrderKey


class Shortfall(NamedTuple):
    """A lot has `needed` pieces of the part only once the `deliveries` arrive, at the `moment`.

    `takers` has the pieces that other orders get of the `supply` that is there sooner, the most first.
    """

    lot: int
    part: str
    needed: float
    moment: float
    deliveries: list[Delivery]
    supply: int
    takers: dict[OrderKey, float]


def shortfalls(plant: Plant, plan: Plan, order: OrderKey) -> list[Shortfall]:
    """Those of the order's lots, the earliest first. The plan must be valid."""
    drawn, waits, found = draws(plant, plan, Store(plant)), waits_of(plant, plan), []
    for at, draw in enumerate(drawn):
        if draw.first_pass.order_key == order and (wait := waits.get(draw.first_pass.key)) and wait.part:
            part = plant.components[wait.part]
            moments = [(plant.moment(delivery.arrives_at), delivery) for delivery in part.deliveries]
            sooner = sum(delivery.quantity for moment, delivery in moments if moment < wait.moment)
            served = (it for it in drawn[:at] if waits.get(it.first_pass.key, Wait(0.0)).moment < wait.moment)
            found.append(
                Shortfall(
                    lot=draw.first_pass.lot,
                    part=part.id,
                    needed=draw.kit[part.id],
                    moment=wait.moment,
                    deliveries=[delivery for moment, delivery in moments if moment == wait.moment],
                    supply=max(part.stock or 0, 0) + sooner,
                    takers=_takers(served, part.id, order),
                )
            )
    return found


def _takers(drawn: Iterable[Draw], part: str, order: OrderKey) -> dict[OrderKey, float]:
    pieces: dict[OrderKey, float] = defaultdict(float)
    for draw in drawn:
        if part in draw.kit and draw.first_pass.order_key != order:
            pieces[draw.first_pass.order_key] += draw.kit[part]
    return dict(sorted(pieces.items(), key=lambda pair: -pair[1]))
