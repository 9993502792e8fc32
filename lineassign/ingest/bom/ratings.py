"""Keep apart the parts that have one value and package, where another cell gives them unlike ratings or colours."""

import re
from collections import defaultdict
from dataclasses import replace

from lineassign.ingest.bom.identity import passive_value, ratings_in
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.words import part_words

_RAILS = re.compile(r"(?:[0-3](?:\.\d+)?|5(?:\.0)?|9|12|15|24|48)V")  # in a remark, these say where a part is used


def told_apart(items: list[Item]) -> list[Item]:
    """What differs is added to each one's value. A part number says all that is needed."""
    alike = defaultdict(list)
    for at, item in enumerate(items):
        if item.value and not item.number:
            value = passive_value(item.value, item.designator)
            ratings = frozenset(ratings_in(f"{item.value} {item.description}") if value else ())
            alike[value or item.value.upper(), ratings, item.package].append(at)
    items = list(items)
    for places in (its for its in alike.values() if items[its[0]].place != items[its[-1]].place):
        stated = {at: _stated(items[at]) for at in places}
        kinds = {kind for its in stated.values() for kind in its}
        unlike = sorted(kind for kind in kinds if len({its[kind] for its in stated.values() if kind in its}) > 1)
        for at, its in stated.items():
            items[at] = replace(items[at], value=" ".join([items[at].value, *(its[k] for k in unlike if k in its)]))
    return items


def _stated(item: Item) -> dict[str, str]:
    """The row's rating of each kind, or its colour."""
    text = " ".join(cell for cell in item.cells if "://" not in cell)
    if passive_value(item.value, item.designator):
        ratings = (rating for rating in sorted(ratings_in(text)) if not _RAILS.fullmatch(rating))
        return {rating[-1] if rating[0].isdigit() else "dielectric": rating for rating in ratings}
    colour = part_words()["colour"].search(text)
    return {"colour": colour[0].upper()} if colour else {}
