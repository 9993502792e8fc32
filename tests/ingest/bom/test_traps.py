"""The invented files in traps/ each stand for a kind of misread."""

from pathlib import Path

import pytest

from lineassign import InputError

TRAPS = Path(__file__).with_name("traps")

COUNTS = {
    "aligned-list-cut.txt": {"designators": 14, "components": 8},
    "allegro-place-v2.txt": {"front": 2, "back": 1},
    "alternate-rows.csv": {"placed": 14, "components": 2},
    "colour-in-unused-column.csv": {"placed": 5, "components": 4},
    "count-row_bom.csv": {"placed": 4, "designators": 4},
    "count-row_bom.csv count-row_pos.csv": {"placed": 4, "designators": 4},
    "fab-package": {"card_id": "fab-package", "front": 1, "back": 2},
    "fraction-of-a-watt.csv": {"components": 2},
    "not-fitted-PNP.csv": {"placed": 3, "not_fitted": 2},
    "smd-dip-switch.csv": {"certain": 1, "by_hand": 1, "guessed_by_hand": 1},
    "table-disagrees-with-database.csv": {"placed": 1, "by_hand": 2},
    "through-hole-unnamed.csv": {"certain": 1, "guessed": 1, "guessed_by_hand": 1},
    "description-taken-as-number.csv": {"placed": 4, "components": 3},
    "fiducial-type-column.csv": {"placed": 1, "not_a_part": 2},
    "geda-comment-line.xy": {"placed": 12, "designators": 12, "unknown": 0},
    "hardware-and-bare-pcb.csv": {"placed": 1, "by_hand": 1, "not_a_part": 3},
    "header-repeated.csv": {"placed": 3, "designators": 3},
    "hole-on-inner-layer.csv": {"front": 1, "back": 1, "not_a_part": 1},
    "html-named-xls.xls": {"front": 1, "back": 1},
    "ipc2581.xml": {"placed": 1, "unknown": 0},
    "marks-and-solder-jumpers.csv": {"placed": 1, "not_a_part": 2},
    "merged-cells.xlsx": {"placed": 1, "not_fitted": 2},
    "mount-type-through.txt": {"by_hand": 1, "back": 1, "unknown": 0},
    "neoden-header-far-down.csv": {"placed": 2, "designators": 2},
    "not-fitted-NI.csv": {"placed": 2, "not_fitted": 3},
    "not-fitted-block-at-foot.csv": {"placed": 3, "not_fitted": 3},
    "not-fitted-value-NA.csv": {"placed": 2, "not_fitted": 4},
    "note-row-refused.csv": {"placed": 3, "designators": 3},
    "note-words-as-designators.csv": {"placed": 3, "designators": 3},
    "npth-holes.csv": {"placed": 1, "by_hand": 0, "not_a_part": 2},
    "numbered-test-points.csv": {"placed": 4},
    "one-number-two-parts.csv": {"components": 2},
    "one-number-two-spellings.csv": {"components": 1},
    "panel-board-prefix.csv": {"placed": 3, "boards_per_panel": 3},
    "panel-repeated-designators.csv": {"placed": 2, "boards_per_panel": 4},
    "panel-suffix-bom.csv panel-suffix-cpl.csv": {"front": 1, "back": 1, "boards_per_panel": 3},
    "polish-headers.csv": {"placed": 6, "components": 3},
    "same-part-split-machine-list.tsv": {"placed": 4, "components": 1},
    "same-part-split-noparam.csv": {"components": 1},
    "same-part-split-prefix.csv": {"components": 1},
    "some-not-fitted.csv": {"placed": 3, "not_fitted": 4},
    "suffix-range.csv": {"placed": 6},
    "total-row.csv": {"placed": 3, "designators": 3},
    "unquoted-list.csv": {"placed": 6, "components": 3},
}
BOMS = {
    "allegro-comp-package.csv": [("10kR 0603", "B", 1), ("1uF 0402", "F", 1), ("1uF 1206", "F", 1)],
    "diptrace-pattern-in-name.csv": [("100nF 0603", "F", 1), ("10kR 0603", "B", 1), ("10kR 0805", "F", 1)],
    "eagle-package-in-device.csv": [("10kR 0402", "F", 2), ("10kR 1206", "F", 1), ("1uF 0603", "F", 1)],
    "erp-column-names.csv": [("100-201", "F", 3), ("100-305", "F", 2)],
    "orcad-continuation.BOM": [("100nF 0402", "F", 7), ("10kR 0402", "F", 1)],
    "own-number-two-makers.csv": [("100-0001", "F", 3)],
    "Val_bom.csv Val_pos.pos": [("22kR 0603", "F", 1), ("3.3kR 0603", "F", 1)],
    "pcad-pattern-name.csv": [("100-201", "F", 1), ("100-305", "B", 1)],
}


@pytest.mark.parametrize("names", COUNTS)
def test_the_counts_are_right(shop, names):
    card = shop.read(*(TRAPS / name for name in names.split()))
    assert {key: getattr(card, key) for key in COUNTS[names]} == COUNTS[names]
    assert len(shop.result.cards) == 1


@pytest.mark.parametrize("name", BOMS)
def test_the_parts_are_right(shop, name):
    shop.read(*(TRAPS / each for each in name.split()))
    assert (shop.bom(), shop.warnings) == (BOMS[name], "")


@pytest.mark.parametrize(
    ("name", "cards"),
    [("many-assemblies.csv", {"CTRL-1": 3, "DISP-2": 4}), ("multi-level.csv", {"PCBA-A": 3, "PCBA-B": 3})],
)
def test_each_assembly_is_a_card(shop, name, cards):
    shop.read(TRAPS / name)
    assert {card.card_id: card.placed for card in shop.result.cards} == cards
    with pytest.raises(InputError, match="holds the assemblies"):
        shop.read(TRAPS / name, card="K")
    last = list(cards)[-1]
    assert shop.read(TRAPS / name, card=last).placed == cards[last]


def test_variants_are_asked_for_and_the_answer_is_remembered(shop):
    path = TRAPS / "variant-columns.csv"
    with pytest.raises(InputError, match='--column "fitted=Variant A"') as refusal:
        shop.read(path)
    assert [remedy.value for remedy in refusal.value.remedies] == ["fitted=Variant A", "fitted=Variant B"]
    shop.read(path, columns={"fitted": "Variant B"})
    shop.read(path, card="again")
    assert shop.bom("again") == shop.bom("variant-columns") == [("2kR 0603", "F", 1), ("3kR 0603", "F", 1)]


def test_numbers_that_a_spreadsheet_rounded_merge_nothing(shop):
    assert shop.read(TRAPS / "number-in-e-notation.csv").components == 3
    assert "row 2: a spreadsheet has turned the part number into 7.44044E+10" in shop.warnings


def test_packages_get_their_classes(shop):
    shop.read(TRAPS / "package-classes.csv")
    assert shop.classes() == {
        **dict.fromkeys(["X1", "J1", "J2", "J3"], "hand"),
        **{"J4": "OTHER", "J5": "OTHER", "L1": "0805", "D1": "0805", "Q1": "SOT23", "C1": "TANT", "U1": "SOT23"},
    }


def test_row_numbers_are_no_part_numbers(shop):
    shop.read(TRAPS / "chinese-row-number-a.csv", TRAPS / "chinese-row-number-b.csv")
    assert [row[0] for row in shop.bom()] == ["100nF 0402", "100nF 0402", "10kR 0603", "10kR 1206", "47kR 0402"]


def test_a_pair_is_one_card_and_its_revision_keeps_the_sides(shop):
    card = shop.read(TRAPS / "Ctl_bom.csv", TRAPS / "Ctl_pos.csv")
    assert (card.card_id, card.front, card.back) == ("Ctl", 2, 2)
    assert shop.read(TRAPS / "Ctl_bom_revB.csv").changes == ["R1 and R2 changed from 10kR 0603 to 12kR 0603"]
    assert shop.bom() == [("100nF 0402", "B", 2), ("12kR 0603", "F", 2)]


def test_a_boards_tag_is_no_designator(shop):
    shop.read(TRAPS / "designators-after-board-tag.csv", columns={"designator": "Schem Ref"})
    assert sorted(shop.classes()) == ["C1", "C2", "C3", "R1", "R2", "R3"]
    assert "row 3: the quantity is 4" in shop.warnings


def test_parts_of_different_values_are_no_look_alikes(shop):
    shop.read(TRAPS / "look-alike-other-value.csv")
    assert (len(shop.bom()), shop.result.likely_pairs) == (2, 0)


@pytest.mark.parametrize(("name", "boards"), [("ipc2581-two-boards", "b c"), ("ipc2581-variants", "VarA VarB")])
def test_each_bom_of_an_ipc_2581_file_is_a_card(shop, name, boards):
    shop.read(TRAPS / f"{name}.xml")
    first, second = boards.split()
    assert shop.bom(f"{name} {first}") == [("RC0603FR-0710KL", "F", 1)]
    assert shop.bom(f"{name} {second}") == [("22kR 0603", "F", 2)]
    assert shop.read(TRAPS / f"{name}.xml", sheet=second, card="K").placed == 2
