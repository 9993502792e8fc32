"""Check the mounting of a BOM's parts against its placement files, many of which list only what a machine places."""

from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.packages.judging import NO_MOUNTING, Package

NOT_POSITIONED = "no placement file lists it"
POSITIONED = "the placement file lists it, though it looks like a part with leads"
LEAST_COVERED = 0.9  # of the parts that are certainly a machine's; with fewer, a side's file may be missing


def checked(parts: list[tuple[Item, Package]]) -> list[tuple[Item, Package]]:
    """The parts with their packages, as far as the placement files bear them out."""
    certain = [(item, package) for item, package in parts if not package.mounting_guess]
    flat = [item.is_positioned for item, package in certain if not package.by_hand]
    leaded = [item.is_positioned for item, package in certain if package.by_hand]
    is_complete = sum(map(bool, flat)) >= LEAST_COVERED * len(flat) > 0
    is_for_machines = bool(leaded) and not any(leaded)
    return [(item, _checked(item, package, is_for_machines)) for item, package in parts] if is_complete else parts


def _checked(item: Item, package: Package, is_for_machines: bool) -> Package:
    if not item.is_positioned:
        if package.mounting_guess == NO_MOUNTING:
            return package.mounted(by_hand=True, guess=NOT_POSITIONED)
        return package if package.by_hand else package._replace(mounting_guess=NOT_POSITIONED)
    if is_for_machines and package.mounting_guess:
        return package.mounted(by_hand=False, guess=POSITIONED if package.by_hand else "")
    return package
