"""The ids that release 1.0 may have given a part. It knew fewer columns and packages, and so named some differently."""

import unicodedata
from collections.abc import Iterator

from lineassign.ingest.bom.designators import prefix_of
from lineassign.ingest.bom.identity import id_without_number
from lineassign.ingest.bom.items import UNNAMED, Item
from lineassign.ingest.bom.packages.rules import Package, bare


def former_ids(card: str, item: Item, package: Package) -> Iterator[str]:
    """The likeliest first. They are guesses, so only a component that the card already has may be taken for one."""
    yield from (" ".join(unicodedata.normalize("NFKC", cell).split()).upper() for cell in item.cells if len(cell) > 3)
    for name in dict.fromkeys([package.name, bare(item.package), ""]):
        for value in dict.fromkeys([item.value, item.name, item.description, "", *item.cells[:30]]):
            for details in dict.fromkeys([item.description, ""]):
                yield id_without_number(card, item.designator, value, name, details)
        prefix = prefix_of(item.designator) if item.is_named else UNNAMED
        for value in (item.value, item.description):
            yield " ".join(filter(None, [prefix if len(prefix) < 4 else "", " ".join(value.upper().split()), name]))
