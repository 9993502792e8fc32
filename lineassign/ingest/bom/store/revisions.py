"""Read a card again: keep the sides that are known, and say what changed."""

from collections import Counter, defaultdict

from lineassign.domain.wording import listed
from lineassign.domain.work import BACK, FRONT
from lineassign.ingest.bom.store.stored import Placement, StoredBom

_SIDE_NAMES = {FRONT: "front", BACK: "back"}


def with_known_sides(placements: list[Placement], old: StoredBom) -> list[Placement]:
    """A designator stays on its side. Where none was stored, a component keeps the count that it had on the back."""
    kept = []
    for each in placements:
        before = old.placements.get(each.designator)
        stays = not each.side_is_known and before and before.side_is_known
        kept.append(each._replace(side=before.side, side_is_known=True) if before and stays else each)
    on_back = Counter({component: count for (component, side), count in old.counts.items() if side == BACK})
    on_back -= Counter(each.component for each in old.placements.values() if each.side == BACK and each.side_is_known)
    for at, each in enumerate(kept):
        only_on_back = old.counts[each.component, BACK] and not old.counts[each.component, FRONT]
        if not each.side_is_known and (on_back[each.component] > 0 or (only_on_back and not old.placements)):
            on_back[each.component] -= 1
            kept[at] = each._replace(side=BACK)
    return kept


def changes(new: StoredBom, old: StoredBom) -> list[str]:
    """In sentences; none for a new card."""
    if not old.counts:
        return []
    if not old.placements or not new.placements:
        return _changed_counts(new.counts, old.counts)
    names: dict[str, list[str]] = defaultdict(list)
    for name in old.placements | new.placements:
        before, after = old.placements.get(name), new.placements.get(name)
        if before and after:
            if before.component != after.component:
                names[f"changed from {before.component} to {after.component}"].append(name)
            if before.side != after.side:
                names[f"moved to the {_SIDE_NAMES[after.side]}"].append(name)
        elif each := before or after:
            names[f"{'added' if after else 'removed'}: {each.component}"].append(name)
    return [f"{listed(its, len(its))} {what}" for what, its in names.items()]


def _changed_counts(new: Counter[tuple[str, str]], old: Counter[tuple[str, str]]) -> list[str]:
    return [
        f"{component} on the {_SIDE_NAMES.get(side, side)} went from {old[component, side]} to {new[component, side]}"
        for component, side in old | new
        if old[component, side] != new[component, side]
    ]
