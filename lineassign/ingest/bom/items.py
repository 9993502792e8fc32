"""What a file of any CAD tool is read into."""

from dataclasses import dataclass, field
from pathlib import Path

from lineassign.ingest.bom.marks import is_no_part

UNNAMED = "?"  # starts the made-up designators of a BOM that has only quantities


@dataclass(slots=True)
class Item:
    """`by_hand` and `side` are None where the file does not say."""

    designator: str
    place: str
    value: str = ""
    package: str = ""
    number: str | None = None
    description: str = ""
    side: str | None = None
    by_hand: bool | None = None
    fitted: bool = True

    @property
    def is_part(self) -> bool:
        return not is_no_part(self.designator, self.value, self.package, bool(self.number))


@dataclass
class Listing:
    path: Path
    has_positions: bool
    items: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
