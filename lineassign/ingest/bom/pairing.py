"""Tell which files are of one board, by their names and by their designators."""

import re
from collections.abc import Iterable

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.wording import listed
from lineassign.ingest.bom.items import Item, Listing
from lineassign.ingest.bom.joining import differ
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.sheets.sheet import composed

# Words that say what kind of file it is, and not which board.
_KIND = re.compile(
    r"(?<![a-z0-9])(?:(?:pick[\W_]*(?:and|n)?[\W_]*place|bill[\W_]*of[\W_]*materials?|bom)(?:[\W_]+for)?|parts?[\W_]*list|cpl|pnp|ppf"
    r"|pos(?:itions?)?|place(?:ments?)?|centroids?|xy(?:rs|data)?|top|bot(?:tom)?|all|both|smd|smt|tht|jlc(?:pcb)?|odb|ipc[\W_]?2581"
    r"|(?:front|back)(?=[\W_]*(?:pos|cpl)))(?![a-z0-9])",
    re.IGNORECASE,
)
_REVISION = re.compile(r"(?<![a-z0-9])rev(?:ision)?[ ._-]?(?:[a-z]\d?|\d[\d.]*)(?![a-z0-9])", re.IGNORECASE)
SHARED_BY_NAMESAKES = 0.5  # the least share of designators in common, where the names agree
SHARED_BY_STRANGERS = 0.9  # and where they do not


def board_name(file_name: str, *, without_revision: bool = False) -> str:
    """Ctl for Ctl_bom, Ctl-top-pos and "Pick Place for Ctl"."""
    name = _KIND.sub("", _REVISION.sub("", file_name) if without_revision else file_name)
    return re.sub(r"([ _.-])[ _.-]+", r"\1", name.replace("()", "")).strip(" _.-")


def stem_of(listing: Listing) -> str:
    return (
        listing.assembly
        or composed(listing.path.name if listing.path.is_dir() else listing.path.stem.removesuffix(".tar")).strip()
    )


def pair(listings: list[Listing]) -> list[list[Listing]]:
    """The listings of each board, its BOMs first."""
    boms = _by_name(listing for listing in listings if not listing.has_positions)
    boards = list(boms)
    for placements in _by_name(listing for listing in listings if listing.has_positions):
        if bom := _bom_for(placements, boms):
            bom += placements
        else:
            boards.append(placements)
    return boards


def _key(listing: Listing) -> str:
    return normalise(listing.assembly or board_name(stem_of(listing)))


def _by_name(listings: Iterable[Listing]) -> list[list[Listing]]:
    """Files that are named for one board go together, unless they list other parts under the same designators."""
    groups: dict[tuple[object, ...], list[Listing]] = {}
    for listing in listings:
        key: tuple[object, ...] = (listing.path.resolve().parent, _key(listing))
        if key in groups and stem_of(groups[key][0]) != stem_of(listing) and _contradict(groups[key], [listing]):
            key = (*key, stem_of(listing))
        groups.setdefault(key, []).append(listing)
    return list(groups.values())


def _parts(listings: list[Listing]) -> dict[str, Item]:
    return {item.designator: item for listing in listings for item in listing.items if item.is_named and is_part(item)}


def _contradict(one: list[Listing], other: list[Listing]) -> bool:
    ours, theirs = _parts(one), _parts(other)
    shared = ours.keys() & theirs.keys()
    return 5 * sum(differ(ours[name], theirs[name]) for name in shared) > len(shared)


def _bom_for(placements: list[Listing], boms: list[list[Listing]]) -> list[Listing] | None:
    placed, first = _parts(placements).keys(), placements[0]
    scores = []
    for group in boms:
        bom = [listing for listing in group if not listing.has_positions]
        names = _parts(bom).keys()
        shared, is_near = len(placed & names), bom[0].path.resolve().parent == first.path.resolve().parent
        if _key(bom[0]) == _key(first) and names and shared >= SHARED_BY_NAMESAKES * min(len(placed), len(names)):
            scores.append(((True, is_near, shared / len(placed | names)), group))
        elif _fits_a_stranger(placements, group, shared, len(placed), len(names)):
            scores.append(((False, is_near, shared / len(placed | names)), group))
    best = [group for score, group in scores if score == max(score for score, _ in scores)]
    if len(best) > 1:
        raise InputError(
            f"{first.path} fits the BOMs {listed(group[0].path for group in best)} alike. "
            "Name it as its BOM is named, or read each board by itself with --card.",
            remedies=[Remedy("Name the card", "--card")],
        )
    return best[0] if best else None


def _fits_a_stranger(placements: list[Listing], group: list[Listing], shared: int, placed: int, in_bom: int) -> bool:
    """Small boards all have an R1 and a C1, so the values must agree, and the BOM must have no placements yet."""
    is_contained = shared >= SHARED_BY_STRANGERS * min(placed, in_bom) and 2 * shared >= max(placed, in_bom, 1)
    return is_contained and not any(listing.has_positions for listing in group) and not _contradict(group, placements)
