"""Read each public BOM and placement file by itself, and hold the counts against its labels.

python -m benchmarks.boards [FOLDER]
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign import InputError
from lineassign.services.import_boms import BomImport, BomRequest, import_boms

BOARDS = Path(__file__).resolve().parents[2] / "shared" / "data" / "boards"


def labels(path: Path) -> Iterator[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        yield from csv.DictReader(file, delimiter="\t")


def read(paths: list[Path]) -> BomImport:
    with TemporaryDirectory() as folder:
        return import_boms(Path(folder, "plant.db"), paths, BomRequest(quantity=1))


def wild(boards: Path) -> None:
    right = silent = files = placed = unknown = 0
    for label in labels(boards / "wild.tsv"):
        files += 1
        try:
            result = read([boards / "wild" / label["file"]])
        except InputError as error:
            print(f"{label['file']}: refused: {error}")
            continue
        fitted = sum(card.placed + card.by_hand for card in result.cards)
        if fitted == int(label["fitted"]):
            right += 1
        else:
            warned = any(remark.is_warning for remark in result.account.remarks)
            silent += not warned
            print(f"{label['file']}: {fitted} fitted, labelled {label['fitted']}, {'' if warned else 'not '}warned")
        if any(column.meaning == "package" for each in result.account.readings for column in each.columns):
            placed += sum(card.placed for card in result.cards)
            unknown += sum(card.unknown for card in result.cards)
    print(f"wild: {right} of {files} counts as labelled, and {silent} different without a warning")
    print(f"wild: {unknown / placed:.1%} of {placed:,} placements are OTHER in files that have a column of packages")


def portfolio(boards: Path) -> None:
    result = read([boards / "portfolio"])
    placed, unknown = (sum(getattr(card, key) for card in result.cards) for key in ("placed", "unknown"))
    print(f"portfolio: {len(result.cards)} cards, {placed:,} placements, {unknown / placed:.1%} of them OTHER")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else BOARDS
    wild(folder)
    portfolio(folder)
