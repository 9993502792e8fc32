"""What was not understood must show, whatever words the file uses. The files are invented."""

import pytest

HEADER = "Designator,Value,Package,Remark\n"
ROWS = "R1,10k,0603,\nR2,1k,0603,\nC1,100nF,0603,\nC2,1uF,0603,\nU1,LM358,SOIC-8,\n"
BOM = HEADER + ROWS


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("R7,22k,0603,\n" + BOM, "also has R7"),
        (BOM + 'R3,2k,0603,"R4, R5"\n', "also has R4 and R5"),
        ("#R1,10k\n#R2,1k\nQty,Value,Package\n" + "2,10k,0603\n" * 5, "also has R1 and R2"),
        (BOM + "R3 R4 R3,2k,0603,\n", "lists R3 more than once"),
        (BOM + "No part was found for C9 in the library,,,\n", "also has C9"),
        (BOM + ",R3,,\n", "also has R3"),
        (BOM + ",47k,0603,see drawing\n", "look like parts but have no designator"),
        (BOM + "R3,2k,0603,ei\nR4,3k,0603,ei\n", "--column fitted=Remark or --column dnp=Remark"),
        (BOM + "R3,2k,0603,*\n", "--column fitted=Remark or --column dnp=Remark"),
        (BOM + "R3,2k,0603,only for the outdoor unit\n", "R3 (only for the outdoor unit)"),
        (BOM + "Variant with display,,,\nR3,2k,0603,\n", "R3 (Variant with display)"),
        (BOM + "Syöttö 5 V,,,\nR3,2k,0603,\nSyöttö 12 V,,,\nR4,3k,0603,\n", "R3 (Syöttö 5 V) and R4 (Syöttö 12 V)"),
        (BOM + "Ulko,,,\nR3,2k,0603,\nSisä,,,\nR3,3k,0603,\n", "an earlier row lists R3"),
        (
            "Designator,Value,Board\n" + "".join(f"R{n},{n}k,{('Main', 'Panel')[n % 2]}\n" for n in range(1, 9)),
            "assembly=Board",
        ),
    ],
)
def test_what_was_not_understood_is_warned_of(shop, text, warning):
    shop.load(text)
    assert warning in shop.warnings


@pytest.mark.parametrize(
    "text",
    [
        BOM + "D1,M7,SMA,\nM1,BSS138,SOT-23,\n",
        BOM + "R3,2k,0603,near R1\n",
        BOM + "SMD resistors,,,\nR3,2k,0603,\nSMD capacitors,,,\nC3,1nF,0603,\n",
        BOM + "Power,,,\nR3,2k,0603,\nAudio,,,\nR4,3k,0603,\n",
        BOM + "Variant with display DNP,,,\nR3,2k,0603,\n",
    ],
)
def test_a_clear_file_stays_quiet(shop, text):
    shop.load(text)
    assert shop.warnings == ""


@pytest.mark.parametrize(
    ("row", "placed", "by_hand"),
    [
        ("TP1,S1751-46R,S1751-46R", 1, 0),
        ("TP1,3V3,", 0, 0),
        ("SC1,,SOLDER_CONNECTION_2", 0, 0),
        ("EN1,Closed,SJ_Closed", 0, 0),
        ("M1,,MECHHOLE", 0, 0),
        ("U2,,2.54-1*3P", 0, 1),
        ("H1,,PAD_0.1250", 0, 0),
        ("DNS D4,BAT54,SOT-23", 0, 0),
        ("C3,47nF,C-RAD-0805", 1, 0),
        ("v1.2,,", 0, 0),
        ("U9,1pin焊盘,", 0, 0),
        ("NET1,,GND_TIE", 0, 0),
        ("LEADS1,Screw type,TRM_Pitch_5.08mm_THT", 0, 1),
        ("SH1,,SHORT_TOP", 0, 0),
        ("Q1 Q 2,BSS138,SOT-23", 2, 0),
        ("Q1,IRF540,TO254P483X1016X1994-3P", 0, 1),
        ("C3,470uF,CAPR-5/10h16", 0, 1),
    ],
)
def test_parts_are_told_from_pads_and_from_hand_work(shop, row, placed, by_hand):
    card = shop.load(f"{BOM}{row},\n")
    assert (card.placed - 5, card.by_hand) == (placed, by_hand)


def test_a_header_may_end_in_the_sizes_of_batches(shop):
    rows = "U1,1,SOIC-8,LM358,1,9,80\nR1 R2,2,0603,10k,1,2,9\n"
    assert shop.load("Designation,Qty,Package,Value,1,10,100\n" + rows).placed == 3


def test_a_page_may_begin_with_its_title_in_bold(shop):
    cells = [("Qty", "Value", "Package", "Parts"), ("2", "10k", "R0603", "R1, R2"), ("1", "1uF", "C0603", "C1")]
    rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>\n" for row in cells)
    assert shop.read(shop.write("board.html", f"<b>Parts</b>\n<p>\n<table>\n{rows}</table>")).placed == 3


def test_remarks_below_a_table_do_not_hide_its_tabs(shop):
    rows = "".join(f"R{n}\t{n}k\tThick film chip resistor\t1\n" for n in range(1, 5))
    assert shop.load(f"Ref\tValue\tDescription\tQty-1\n{rows}This list was made by a script\n").placed == 4


def test_a_list_under_a_caption_is_left_off_in_any_column(shop):
    card = shop.load("Value,Designator,Package\n10k,R1 R2,0603\n1uF,C1,0603\nDo not assemble:,,\nR2 C7,,\n")
    assert (card.placed, card.not_fitted, shop.warnings) == (2, 1, "")


def test_a_list_goes_on_in_the_cells_beside_it_where_the_quantity_says_so(shop):
    rows = '4,1k,0603,"R1, R2,",R3,R4\n1,2k,0603,R5,,\n1,3k,0603,R6,,\n1,4k,0603,R7,,\n2,1uF,0603,"C1, C2",,\n'
    assert (shop.load("Qty,Value,Package,Parts,,\n" + rows).placed, shop.warnings) == (9, "")


def test_a_measure_under_dnl_leaves_no_part_off(shop):
    assert shop.load("Ref,Value,Package,DNL (LSB)\nU1,DAC,SOIC-8,0.5\nR1,1k,0603,").placed == 2
