"""Columns, rows and cross-checks."""

import pytest
import xlsxwriter

from lineassign import InputError

HEADER = "Designator,Value,Footprint,MPN\n"


def test_each_designator_is_accounted_for(shop):
    card = shop.load(
        "Ref,Qty,Value,Package,DNP,Note\n"
        'C1,"1",100nF,0603,,\nC2,1,100 NF,0603,,\nR1,1,DNI,0603,,\nR2,1,1k,0603,x,\nR3,0,1k,0603,,\n'
        '"R4,R5",2,1k,0603,,R5 do not place\n"R6,R7 (DNF)",2,1k,0603,,\nFID1,1,,,,\nH1,1,,MountingHole_3mm,,\n'
        'H2,1,Port,PinHeader_1x04,,\n"D1,D2",3,1N4148,SOD-123,,'
    )
    assert (card.placed, card.by_hand, card.not_fitted, card.not_a_part) == (6, 1, 5, 2)
    assert "row 12: the quantity is 3, but the row has 2 designators" in card.warnings[0]


@pytest.mark.parametrize(
    "header", ["Referenz;Wert;Gehäuse", "位号;值;封装", "Обозначение;Номинал;Корпус", "Hol;Mi;Tok", ""]
)
def test_columns_are_known_in_any_language_or_by_their_cells(shop, header):
    shop.load(f"{header}\nR1, R2;10k;0603\nC1;1uF;0402")
    assert shop.bom() == [("10kR 0603", "F", 2), ("1uF 0402", "F", 1)]


def test_the_reading_says_which_column_was_taken_for_what(shop):
    shop.load("Where,Value,Body,Price\nR1,1k,0603,0.01\nR2,2k,0402,0.01")
    assert str(shop.result.account.readings[0]).endswith(
        "Where as designator (by its cells), Value as value, Body as package (by its cells). Price was not used."
    )


def test_one_microfarad_is_one_part_in_either_encoding(shop):
    for card, encoding in (("A", "utf-8"), ("B", "cp1252")):
        shop.load(f"{HEADER}C1,1µ,0603,".encode(encoding), card=card)
    assert shop.bom() == [("1uF 0603", "F", 1)] * 2


def test_unlike_parts_never_merge(shop):
    shop.load(
        HEADER + 'C1,"0,001uF",0603,ANY\nC2,"0,1uF",0603,ANY\nC3,,0603,\nC4,,0603,\nC5,0.1uF 50V,0603,\n'
        "R1,1k,0603,N1\nR2,2k,0603,N1\nU1,A1,SO8,"
    )
    names = ["100nF 0603", "100nF 50V 0603", "1nF 0603", "K:C3", "K:C4", "N1", "N1 2kR", "U A1 SO8"]
    assert [name for name, *_ in shop.bom()] == names


def test_a_row_that_nothing_identifies_is_one_component(shop):
    assert shop.load(HEADER + "C1-9,,0603,").components == 1
    assert "no part number or value says what C1" in shop.warnings


def test_the_same_parts_in_two_tables_count_once(shop):
    shop.load(f"{HEADER}R1,1k,0603,\nR2,1k,0603,\n\nCollated:\nValue,Designator,Footprint\n1k,R1 R2,0603")
    assert shop.bom() == [("1kR 0603", "F", 2)]


def test_a_column_can_be_named_and_a_bom_may_have_only_quantities(shop):
    shop.load("Where,Ours\nR1 R2,N7", columns={"designator": "Where", "number": "Ours"})
    assert shop.bom() == [("N7", "F", 2)]
    shop.load("Part Number,Qty\nN7,3")
    assert shop.bom() == [("N7", "F", 3)]
    with pytest.raises(InputError, match=r"No file has a column 'Ourz'.*Did you mean Ours"):
        shop.load("Ref,Value,Ours\nR1,1k,N7", columns={"number": "Ourz"})


def test_lists_that_are_cut_short_stop_the_import_until_the_planner_decides(shop):
    text = "Ref,Qty,Value,Package\nR1,4,1k,0603\nR5,2,2k,0603\nR7,3,3k,0603\nC1,1,1u,0603"
    with pytest.raises(InputError, match=r"3 of 4 rows.*--column quantity="):
        shop.load(text)
    assert shop.load(text, columns={"quantity": ""}).placed == 4


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Ref,Qty,Value\nR1,1,1k\nR2,1,2k\nTotal,5,", "gives a total of 5, but the rows list 2"),
        ("Ref,Value,Ours\nD1,LED,AB-1001\nD2,LED,AB-1002", "--column number=Ours"),
        ("Ref,Value,Lite\nR1,1k,\nR2,2k,N\nR3,3k,", "--column fitted=Lite"),
        ("Ref,Qty,Value,Package\nR1,1,1k,0603\n,4,2k,0603", "have no designator"),
        ("Ref,Value,Package\nR1,1k,0603\nR2,2k,0603\nR1,1k,0603", "lists R1 more than once"),
        ("Name,Qty,Vendor\nAB123,1,A\n,31,B", "do not say what the part is"),
        ("Ref,Value\n" + "".join(f"U{n}1 U{n}2,AB123\n" for n in range(1, 5)), "4 rows became only 1 component"),
        ("Ref,Value,Package\nR1,1k,0603\nR2,4,7k,0603", "more cells than the header"),
    ],
)
def test_doubt_shows(shop, text, warning):
    shop.load(text)
    assert warning in shop.warnings


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Ref,Foo,Bar\nR1,abc,one\nR2,def,two", "--column number=Foo"),
        (HEADER + "".join(f"R{n % 3},{n + 1}k,0603,\n" for n in range(6)), "as if of another board"),
        ("Ref,Value,X,Y,Side\nR1,1k,1,1,top\nR2,1k,2,1,left", "row 3: 'left' is not a side"),
        ("Comment,Designator,Footprint,JLC\n1k,,R0603,C21190\n2k,,R0603,C22975", "no column of designators"),
        ("Part Number,Qty\nN7,2.5", "row 2: the quantity '2.5'"),
    ],
)
def test_conflicting_evidence_stops_the_import(shop, text, fault):
    with pytest.raises(InputError, match=fault):
        shop.load(text)


def test_a_bom_may_have_designators_for_each_side(shop):
    card = shop.load('Value,Package,Qty,Top Designator,Bottom Designator\n1k,0603,3,"R1,R2",R3\n1u,0402,1,,C1')
    assert (card.front, card.back, shop.warnings) == (2, 2, "")


def test_parts_that_were_never_numbered_all_count(shop):
    assert shop.load("Ref,Val,Package,PosX,PosY\nR?,1k,0603,1,1\nR?,1k,0603,2,1\nC1,1u,0603,3,1").placed == 3


def test_sheets_for_sides_and_for_parts_left_off_are_read_together(shop):
    sheets = {"History": ["R9 9k"], "Top": ["R1 1k", "R2 1k"], "Bottom": ["R3 1k"], "DNP": ["R2 1k"]}
    with xlsxwriter.Workbook(path := shop.folder / "a.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(["Designator Value", *rows]):
                sheet.write_row(at, 0, [*row.split(), "0603" if at else "Package"])
    card = shop.read(path)
    assert (card.front, card.back, card.not_fitted) == (1, 1, 1)
    shop.read(path, sheet="history")
    assert shop.bom() == [("9kR 0603", "F", 1)]


@pytest.mark.parametrize(
    ("text", "placed"),
    [
        pytest.param("Ref,Qty,Value\nR1,1,1k\nR2,1,2k\nNote: DNP(R1) means that R1 is left off", 2, id="legend"),
        pytest.param("Ref,Value\nM1,PROG-SMT3-NC\nD1,1N0000-TP\nR1,10k-NC\nR2,No BOM", 2, id="endings of numbers"),
        pytest.param('Ref,Value,Package\n"R1,""1k"",0603"\n"R2,""1k"",0603"\n"R3,1k,0603"', 3, id="rows in one cell"),
        pytest.param("Ref,Qty,Value\nR1,1,1k\nAccessories\nBAT1,1,LIPO-100\n,1,Cable", 1, id="accessories"),
        pytest.param("R1,RES,1k\nR2,RES,2k\nR3,RES,3k\nB1,Solder bridge,0\nCN1,Test point,A", 3, id="no header"),
        pytest.param("Ref,Value,Package\nR1,1k,0603\nJ1,In,Battery_pad\nJ2,M.2_Edge,KEY_M\nM1,M,M3", 1, id="pads"),
        pytest.param("R1,1k,0603\nR2,2k,0603\nR3,NC,0603\nU1,NC,SOT-23", 2, id="marks without a header"),
        pytest.param("Ref,Qty,Value,Package\nR1,1,1k,0603\nLEDs,6,Red,0603", 7, id="a word for several parts"),
        pytest.param("Ref,Value,X,Y,Side\nR1,1k,1,1,1\nR2,1k,2,1,2\nFRAME1,A4,0,0,0", 2, id="numbered sides"),
        pytest.param("Ref,Value,Package\nU1,AB1234,SO8_Power_PAD", 1, id="a package with a thermal pad"),
        pytest.param(
            "".join(f"{key} 1.5 {at}.5 0 DOME SMD4\n" for at, key in enumerate("ABCD78")), 6, id="keys called 7 and 8"
        ),
        pytest.param("Descirption,Quantity 1\nChip resistor 1k 0603,4", 4, id="mistyped header"),
        pytest.param(
            "No;Value;Package;X;Y;Name\n1;1k;0603;1;1;R1\n2;;;2;1;Copper Fill1\n3;;;3;1;Copper Fill2\n4;;;4;1;Via1",
            1,
            id="drawn features",
        ),
        pytest.param(
            "Qty Value   Package Parts\n"
            + "".join(f"1   {n}k 1%   0603    R{n}\n" for n in range(1, 5))
            + "\n"
            + "".join(f"2   {n}u 16V  0603    C{n}1, C{n}2\n" for n in range(1, 7)),
            16,
            id="aligned blocks",
        ),
    ],
)
def test_odd_lists_give_their_count(shop, text, placed):
    assert shop.load(text).placed == placed


def test_a_column_of_values_is_not_taken_for_part_numbers(shop):
    shop.load('Ref,Model\nR1,"10.2k ohm, 0603"\nR2,"15.8k ohm, 0603"')
    assert [name.split()[0] for name, *_ in shop.bom()] == ["10.2kR", "15.8kR"]


@pytest.mark.parametrize(("second", "placed"), [("R2", 2), ("R1", 1)])
def test_a_list_may_go_on_over_numbered_sheets(shop, second, placed):
    with xlsxwriter.Workbook(path := shop.folder / "a.xlsx") as book:
        for name, designator in (("Page 1", "R1"), ("Page 2", second)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Designator", "Value", "Package"])
            sheet.write_row(1, 0, [designator, "1k", "0603"])
    assert (shop.read(path).placed, "--sheet" in shop.warnings) == (placed, placed == 1)


def test_a_makers_name_is_no_part_number(shop):
    shop.load("Ref,MFN,MFP\nD1,Lite-Co,AB100\nD2,Lite-Co,AB200")
    assert [name for name, *_ in shop.bom()] == ["AB100", "AB200"]
