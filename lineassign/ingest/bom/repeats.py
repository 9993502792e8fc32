"""Settle designators that a file lists more than once: panels, alternates, and the same table twice."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.account import Account
from lineassign.ingest.bom.designators import PLAIN
from lineassign.ingest.bom.items import Item, Listing
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.grouping import grouped

_BOARD_MARK = re.compile(r"^(?:BOARD|PCB|BRD|B)_?\d+[-_:]|(?<=\w)[-_#.]\d+$")


def settle_repeats(listing: Listing) -> None:
    """Leave it with one item for each designator."""
    _fold_panel(listing)
    _number_namesakes(listing)
    remedy = Message("Give each board a file of its own, or name the column of boards with `--column assembly=HEADER`.")
    refuse_mixed_boards(listing.items, remedy)
    _warn_of_doubles(listing)
    listing.items = first_of_each(listing.items, listing.account)


def _fold_panel(listing: Listing) -> None:
    """Where the file lists the same board several times over, keep one and note how many there were."""
    for name_of in (lambda item: item.designator, lambda item: _BOARD_MARK.sub("", item.designator, count=1)):
        copies = grouped(listing.items, name_of)
        parts = [its for its in copies.values() if is_part(its[0])]
        boards = min(map(len, parts), default=1)
        if boards > 1 and len(parts) > 1 and all(_are_copies(its, boards, listing.has_positions) for its in parts):
            listing.boards_per_panel = boards
            listing.items = [replace(its[0], designator=name, row_leader=name) for name, its in copies.items()]
            listing.account.warn(
                "panels", f"{listing.path} lists a panel of {boards} boards. The card has the parts of one board."
            )
            return


def _are_copies(items: list[Item], boards: int, has_positions: bool) -> bool:
    """In a BOM, the copies stand in one row."""
    places = {item.position for item in items} if has_positions else {item.place for item in items}
    is_alike = len({(item.value, item.package, item.number, item.fitted) for item in items}) == 1
    return is_alike and len(items) == boards and len(places) == (boards if has_positions else 1)


def _number_namesakes(listing: Listing) -> None:
    """Parts that share a designator but have places of their own, as unnumbered ones such as R? do, all count."""
    places: dict[str, list[str]] = defaultdict(list)
    namesakes = []
    for at, item in enumerate(listing.items):
        is_unnumbered = item.designator.endswith(("?", "*"))
        place = str(at) if is_unnumbered else item.position
        if place and item.fitted:
            known = places[item.designator]
            if place not in known[-50:]:
                known.append(place)
            if len(known) > 1 and place == known[-1]:
                namesakes += [item.designator] * is_part(item)
                listing.items[at] = replace(item, designator=f"{item.designator}#{len(known)}")
    if namesakes:
        listing.account.warn(
            "repeated designators", f"{listing.path} has several parts named {listed(namesakes)}, and each was counted."
        )


def first_of_each(items: list[Item], account: Account) -> list[Item]:
    """One item for each designator. Of two variants for one place, the one that is fitted counts."""
    firsts: dict[str, Item] = {}
    repeated: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for item in items:
        first = firsts.setdefault(item.designator, item)
        if first is item:
            continue
        is_same = (item.value, item.number) == (first.value, first.number)
        if not is_same and ((item.fitted and not first.fitted) or (is_part(item) and not is_part(first))):
            firsts[item.designator] = item
        elif is_same and first.fitted and not item.fitted:
            firsts[item.designator] = replace(first, fitted=False)
        elif is_same and not first.side:
            firsts[item.designator] = replace(first, side=item.side)
        elif not is_same and item.fitted and is_part(item):
            is_alternate = item.row_leader == first.row_leader and item.caption == first.caption
            is_alternate_or_accessory = is_alternate or bool(item.by_hand)
            repeated[item.place, is_alternate_or_accessory].append(item.designator)
    for (place, is_harmless), names in repeated.items():
        text = f"{place}: an earlier row lists {listed(names)} too, and only that row was used."
        account.tell("repeated designators", text, is_warning=not is_harmless)
    return list(firsts.values())


def _warn_of_doubles(listing: Listing) -> None:
    """A file may hold its whole list twice. Where only some parts come again, they may be meant as further ones."""
    rows: dict[tuple[str, ...], int] = Counter(
        (item.designator, item.value, item.number or "") for item in listing.items if item.fitted and is_part(item)
    )
    doubles = [designator for (designator, *_), times in rows.items() if times > 1]
    if 0 < len(doubles) < 0.8 * len(rows):
        listing.account.warn(
            "repeated designators",
            f"{listing.path} lists {listed(doubles)} more than once, and each was counted once. If the file "
            "holds two boards, give each a file of its own.",
        )


def refuse_mixed_boards(items: list[Item], remedy: str) -> None:
    """Alternates follow their part at once. Designators that come again further down are another board's."""
    firsts: dict[str, tuple[Item, int]] = {}
    rows = {place: at for at, place in enumerate(Counter(item.place for item in items))}
    clashes = []
    for item in items:
        if item.fitted and PLAIN.fullmatch(item.designator) and not item.position:
            first, last_row = firsts.get(item.designator, (item, 0))
            firsts[item.designator] = first, rows[item.place]
            differs = any(
                one and two and one != two for one, two in zip(item.identity[:3], first.identity, strict=False)
            )
            if differs and rows[item.place] > last_row + 1:
                clashes.append(item)
    if len(clashes) > max(2, len(firsts) / 4):
        names = listed((item.designator for item in clashes), 4)
        raise InputError(f"{clashes[0].place}: {names} return as other parts, as if of another board. " + remedy)
