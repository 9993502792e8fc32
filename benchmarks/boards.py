"""Read each public BOM and placement file by itself, and hold the counts against its labels.

python -m benchmarks.boards [FOLDER]
"""

import csv
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign import InputError
from lineassign.ingest.bom.store.summary import CardSummary
from lineassign.services.import_boms import BomImport, BomRequest, import_boms

BOARDS = Path(__file__).resolve().parents[2] / "shared" / "data" / "boards"

Label = dict[str, str]
Counts = Callable[[CardSummary, Label], dict[str, tuple[int, str]]]  # by name, the count and its label, if it has one


@dataclass
class Score:
    """`placed`, `unknown` and `guessed` count the placements of the files that have a column of packages."""

    files: int = 0
    right: int = 0
    silent: int = 0
    placed: int = 0
    unknown: int = 0
    guessed: int = 0
    misses: list[str] = field(default_factory=list)


def wild_counts(card: CardSummary, label: Label) -> dict[str, tuple[int, str]]:
    return {"fitted": (card.placed + card.by_hand, label["fitted"])}


def zoo_counts(card: CardSummary, label: Label) -> dict[str, tuple[int, str]]:
    return {"designators": (card.designators, label["designators"])}


def portfolio_counts(card: CardSummary, label: Label) -> dict[str, tuple[int, str]]:
    return zoo_counts(card, label) | {"not fitted": (card.not_fitted, label["dnp"])}


def labels(path: Path, prefix: str = "") -> list[Label]:
    with path.open(encoding="utf-8") as file:
        return [label for label in csv.DictReader(file, delimiter="\t") if label["file"].startswith(prefix)]


def read(path: Path) -> BomImport:
    with TemporaryDirectory() as folder:
        return import_boms(Path(folder, "plant.db"), [path], BomRequest(quantity=1))


def score(folder: Path, labelled: list[Label], counts: Counts) -> Score:
    total = Score(files=len(labelled))
    for label in labelled:
        try:
            result = read(folder / label["file"])
        except InputError as error:
            total.misses.append(f"{label['file']}: refused: {Path(str(error).splitlines()[-1]).name}")
            continue
        (card,) = result.cards
        wrong = [
            f"{found} {name}, labelled {right}"
            for name, (found, right) in counts(card, label).items()
            if right and found != int(right)
        ]
        if wrong:
            is_warned = any(remark.is_warning for remark in result.account.remarks)
            total.silent += not is_warned
            total.misses.append(f"{label['file']}: {'; '.join(wrong)}, with {'a' if is_warned else 'no'} warning")
        total.right += not wrong
        if any(column.meaning == "package" for reading in result.account.readings for column in reading.columns):
            total.placed += card.placed
            total.unknown += card.unknown
            total.guessed += card.guessed
    return total


def main(boards: Path) -> None:
    if not boards.is_dir():
        print(f"Skipped, as the public boards are not in {boards}.")
        return
    scores = {
        "wild": score(boards / "wild", labels(boards / "wild.tsv"), wild_counts),
        "zoo": score(boards, labels(boards / "expected.tsv", "zoo"), zoo_counts),
        "portfolio": score(boards, labels(boards / "expected.tsv", "portfolio"), portfolio_counts),
    }
    for name, total in scores.items():
        print(
            f"{name}: {total.right} of {total.files} files as labelled, {total.silent} different without a warning; "
            f"{total.unknown / total.placed:.1%} of {total.placed:,} placements are OTHER, "
            f"and {total.guessed / total.placed:.1%} are guessed"
        )
        for miss in total.misses:
            print(f"  {miss}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else BOARDS)
