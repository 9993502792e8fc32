"""The ids that earlier releases may have given a part, so that it goes on as the component that a plant has."""

import re
import sqlite3
import unicodedata
from collections.abc import Iterator

from lineassign.ingest.bom.designators import prefix_of
from lineassign.ingest.bom.identity import id_without_number
from lineassign.ingest.bom.items import UNNAMED, Item
from lineassign.ingest.bom.packages.judging import Package
from lineassign.ingest.bom.packages.rules import bare


def former_ids(card: str, item: Item, package: Package) -> Iterator[str]:
    """Those of release 1.0, which knew fewer columns and packages, with the likeliest first.

    They are guesses, so only a component that the card already has may be taken for one.
    """
    yield from (" ".join(unicodedata.normalize("NFKC", cell).split()).upper() for cell in item.cells if len(cell) > 3)
    for name in dict.fromkeys([package.name, bare(item.package), ""]):
        for value in dict.fromkeys([item.value, item.name, item.description, "", *item.cells[:30]]):
            for details in dict.fromkeys([item.description, ""]):
                yield id_without_number(card, item.designator, value, name, details)
        prefix = prefix_of(item.designator) if item.is_named else UNNAMED
        for value in (item.value, item.description):
            yield " ".join(filter(None, [prefix if len(prefix) < 4 else "", " ".join(value.upper().split()), name]))


def id_without_numerator(connection: sqlite3.Connection, card: str, item: Item, package: Package) -> str | None:
    """Format 10 read 1/2W as 2W. The description of the component tells which of them it is."""
    if not (fraction := re.search(r"\b(\d/)(\d+ ?W)\b", item.description, re.IGNORECASE)):
        return None
    details = item.description.replace(fraction[0], fraction[2])
    former = id_without_number(card, item.designator, item.value, package.name, details)
    query = "SELECT 1 FROM component WHERE component_id = ? AND instr(component_description, ?)"
    return former if connection.execute(query, [former, fraction[1]]).fetchone() else None
