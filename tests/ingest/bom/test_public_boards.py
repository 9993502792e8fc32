"""The public boards, where they are at hand."""

import csv

import pytest

from lineassign.ingest.bom.listing import ReadingOptions, read_listings
from lineassign.ingest.bom.non_parts import is_part

# The quantities of the first add up to 205, and the second's J1 is the bare pads of a programming cable.
CORRECTED_LABELS = {"22": 205, "27": 336}


def labelled(shared_data, name):
    with (shared_data / "boards" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def items_in(path):
    (listing,) = read_listings(path, ReadingOptions())
    return listing.items


def test_the_files_of_eight_cad_tools_give_their_counts(shared_data):
    labels = [row for row in labelled(shared_data, "expected.tsv") if row["file"].startswith("zoo")]
    assert len(labels) == 36
    for row in labels:
        items = items_in(shared_data / "boards" / row["file"])
        counts = len(items), sum(not item.fitted for item in items), sum(item.side == "B" for item in items)
        assert counts == (int(row["designators"]), int(row["dnp"]), int(row["bottom"] or 0)), row["file"]


def test_the_wild_files_give_their_fitted_parts(shared_data):
    labels = labelled(shared_data, "wild.tsv")
    assert len(labels) == 27
    for row in labels:
        fitted = [item for item in items_in(shared_data / "boards/wild" / row["file"]) if item.fitted and is_part(item)]
        assert len(fitted) == CORRECTED_LABELS.get(row["file"][:2], int(row["fitted"])), row["file"]
        assert not row["bottom"] or sum(item.side == "B" for item in fitted) == int(row["bottom"]), row["file"]


def test_a_makers_boards_share_their_parts(shared_data, shop):
    shop.read(shared_data / "boards/portfolio", quantity=100)
    assert sum(card.placed for card in shop.result.cards) == pytest.approx(3197, rel=0.01)
    assert len(shop.result.cards) == 27
    assert len(shop.rows("SELECT * FROM component WHERE replace(component_id, '-', '') = '667ERJ3EKF1001V'")) == 1
