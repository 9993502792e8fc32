"""Columns of BOMs that only their cells tell. The boards are invented."""

import pytest

ROWS = [
    "RES-10K,RES 10K 0603,1,R1",
    "CAP-100N,CAP 100N 0402,1,C1",
    "RES-22K,RES 22K 0603,1,R1",
    "CAP-1U0,CAP 1U 0603,1,C1",
]
PARTS = "Part Number,Description,Qty,Reference"


def cards(shop):
    return dict(shop.rows("SELECT card_id, sum(component_qty) FROM component_card GROUP BY 1"))


def listing(header, names, rows=ROWS):
    return "\n".join([f"{header},{PARTS}", *(f"{name},{row}" for name, row in zip(names, rows, strict=True))])


@pytest.mark.parametrize("header", ["Top Level", "Item Number", "Baugruppe", "Used On", "Name", "Parent"])
@pytest.mark.parametrize("names", [["CTRL-1", "CTRL-1", "DISP-2", "DISP-2"], ["CTRL-1", "", "DISP-2", ""]])
def test_a_column_of_parent_items_makes_several_cards_whatever_its_header(shop, header, names):
    shop.read(shop.write("all.csv", listing(header, names)))
    assert cards(shop) == {"CTRL-1": 2, "DISP-2": 2}


def test_parents_need_not_be_sorted(shop):
    rows = [ROWS[at] for at in (0, 2, 1, 3)]
    shop.read(shop.write("all.csv", listing("Used On", ["CTRL-1", "DISP-2"] * 2, rows)))
    assert cards(shop) == {"CTRL-1": 2, "DISP-2": 2}


def test_parents_are_told_without_designators_by_the_parts_that_they_share(shop):
    rows = ["A-100,RES-10K,RES 10K 0603,2", "A-100,CAP-100N,CAP 100N 0402,1"]
    rows += ["A-200,RES-10K,RES 10K 0603,5", "A-200,CAP-1U0,CAP 1U 0603,1"]
    shop.read(shop.write("all.csv", "\n".join(["Used On,Part Number,Description,Qty", *rows])))
    assert cards(shop) == {"A-100": 3, "A-200": 6}


def test_the_number_of_a_single_parent_is_no_parts_number(shop):
    rows = [f"A-100,{row}{at}" for at, row in enumerate(ROWS)]
    shop.load("\n".join(["Item Number,Child,Description,Qty,Reference", *rows]))
    assert [part for part, *_ in shop.bom()] == ["CAP-100N", "CAP-1U0", "RES-10K", "RES-22K"]


def test_the_blocks_of_one_board_are_no_parents(shop):
    rows = [*ROWS[:2], ROWS[2].replace(",R1", ",R2"), ROWS[3].replace(",C1", ",C2")]
    shop.read(shop.write("one.csv", listing("Sheet", ["PSU-1", "PSU-1", "MCU-2", "MCU-2"], rows)))
    assert cards(shop) == {"one": 4}


def test_the_boards_of_a_panel_are_no_parents(shop):
    shop.read(shop.write("one.csv", listing("Block", ["B-01", "B-01", "B-02", "B-02"], ROWS[:2] * 2)))
    assert list(cards(shop)) == ["one"]


def test_a_list_in_which_only_the_quantity_has_a_header(shop):
    shop.load("Quantity,,\n2,R 47 Ohm 0603,ZZ-470-ND\n4,C 220n 0603,ZZ-224-ND")
    assert shop.bom() == [("ZZ-224-ND", "F", 4), ("ZZ-470-ND", "F", 2)]
