"""Join a card's files by designator: identity from the BOM, side from the placements, and nothing counted twice."""

from collections.abc import Iterator
from dataclasses import replace

from lineassign.domain.errors import InputError
from lineassign.ingest.bom.identity import passive_value
from lineassign.ingest.bom.items import UNNAMED, Item, Listing


def join(listings: list[Listing]) -> tuple[list[Item], list[str]]:
    """One item for each designator, and where the files disagree."""
    warnings = [warning for listing in listings for warning in listing.warnings]
    listed, placed = (
        _first_of_each([one for one in listings if one.has_positions == kind], warnings) for kind in (False, True)
    )
    files = ", ".join(str(listing.path) for listing in listings)
    if not listed:
        if placed and not any(item.value or item.package or item.number for item in placed.values()):
            raise InputError(f"{files} has positions but no values or packages. Give its BOM too, with --card.")
        return list(placed.values()), warnings
    if not placed:
        return list(listed.values()), warnings
    if any(name.startswith(UNNAMED) for name in listed):
        raise InputError(f"{files} cannot be joined, as the BOM has no designators. Name their column with --column.")

    both = [(item, placed[name]) for name, item in listed.items() if name in placed]
    unplaced = [item for name, item in listed.items() if name not in placed]
    unlisted = [item for name, item in placed.items() if name not in listed]
    warnings += _disagreements(both, unplaced, unlisted)
    for item, other in both:
        item.side = other.side or item.side
        item.package, item.value = item.package or other.package, item.value or other.value
        item.by_hand = other.by_hand if item.by_hand is None else item.by_hand
    return [*listed.values(), *(replace(item, fitted=False) for item in unlisted)], warnings


def _disagreements(both: list[tuple[Item, Item]], unplaced: list[Item], unlisted: list[Item]) -> Iterator[str]:
    """`both` pairs each item of the BOM with that of the placement file."""
    unfitted = [item for item, other in both if not other.fitted]
    turned = [item for item, other in both if item.side not in (None, other.side)]
    revalued = [item for item, other in both if _differ(item, other)]
    for what, items in (
        ("In the BOM but in no placement file, so taken to be on the front unless the BOM says", unplaced),
        ("In a placement file but not in the BOM, so taken as not fitted", unlisted),
        ("Fitted in the BOM, which counts, but not in the placement file", unfitted),
        ("On another side in the BOM than in the placement file, which counts", turned),
        ("Of another value in the placement file than in the BOM, which counts", revalued),
    ):
        if names := [item.designator for item in items if item.fitted and item.is_part]:
            yield f"{what}: {', '.join(names)}."


def _first_of_each(listings: list[Listing], warnings: list[str]) -> dict[str, Item]:
    items: dict[str, Item] = {}
    repeated: dict[str, list[str]] = {}
    for item in (item for listing in listings for item in listing.items):
        first = items.setdefault(item.designator, item)
        if item.fitted and not first.fitted and (item.value, item.number) != (first.value, first.number):
            items[item.designator] = item  # two variants of one place, of which this is built
        elif first is not item and replace(item, place=first.place) != first:
            repeated.setdefault(item.place, []).append(item.designator)
    warnings += (
        f"{place}: {', '.join(names)} stood in an earlier row too, and only that counts."
        for place, names in repeated.items()
    )
    return items


def _differ(item: Item, other: Item) -> bool:
    """Whether both give a resistance, a capacitance or an inductance, and not the same."""
    one, two = (passive_value(each.value, each.designator) for each in (item, other))
    return bool(one and two and one != two)
