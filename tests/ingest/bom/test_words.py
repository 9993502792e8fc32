"""Designators, values, numbers, marks and packages, one cell at a time."""

import pytest

from lineassign import open_database
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.designators import expand
from lineassign.ingest.bom.identity import canonical_value, real_number, spelling_key
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.bom.packages.judging import package_of
from lineassign.ingest.bom.packages.rules import Rules


@pytest.fixture(scope="module")
def rules(empty_db):
    with open_database(empty_db, writable=False) as db:
        return Rules(db.connection)


def test_lists_and_ranges_expand():
    cells = {
        "C3-C5": "C3 C4 C5",
        "R1-3, R7,,": "R1 R2 R3 R7",
        "c1 c2;C9 - C10": "C1 C2 C9 C10",
        "USB-UART1": "USB-UART1",
        "TB1/2, JP1+JP3": "TB1 TB2 JP1 JP3",
        "R08-R10": "R08 R09 R10",
        "R1_A..R2_A, D1 to D2": "R1_A R2_A D1 D2",
        "LED 1, LED 2, C[4-5]": "LED1 LED2 C4 C5",
        "R101, R201, …, R401": "R101 R201 R301 R401",
        "D11, D21,...D41": "D11 D21 D31 D41",
        "R1, R3..R5": "R1 R3 R4 R5",
        "C101-3, J3-1": "C101 C102 C103 J3-1",
    }
    assert {cell: " ".join(expand(cell)) for cell in cells} == cells


@pytest.mark.parametrize(
    ("designator", "spellings", "value"),
    [
        ("C1", ["100n", "0.1uF", "0,1µF", "0,1 μF", "100NF"], "100nF"),
        ("CB1", ["100n", "0.1UF"], "100nF"),
        ("R1", ["4k7", "4700", "4.7 kΩ"], "4.7kR"),
        ("R1", ["1M", "1000k"], "1MR"),
    ],
)
def test_spellings_of_one_value_are_equal(designator, spellings, value):
    assert {canonical_value(text, designator) for text in spellings} == {value}


def test_a_part_number_is_told_from_what_stands_in_for_one():
    cells = {"ab-1, [NoParam]": "AB-1", "X12~Y34": "X12", "BAV99,215": "BAV99,215", "ANY": None, "Tolerance 20%": None}
    assert {cell: real_number(cell) for cell in cells} == cells


def test_only_punctuation_that_parts_no_digits_is_ignored():
    assert spelling_key("ERJ-3EKF 1001") == spelling_key("erj3-ekf1001")
    assert spelling_key("1-2345") != spelling_key("12-345")
    assert spelling_key("LD3.3") != spelling_key("LD33")


def test_marks_are_told_from_words_that_look_like_them():
    marked = ["NI", "NM", "NP", "DNS", "NF", "n.b.", "Leave empty", "10k DNP", "nicht bestückt", "Do not insert"]
    others = ["100 NF", "NC7SZ04", "1 LSB DNL", "Ni", "No load current 1 uA", "https://x.example/dnp"]
    assert [cell for cell in marked + others if marks.says_not_fitted(cell)] == marked


def test_features_and_loose_items_are_told_from_parts():
    others = [
        Item("H1", "", "", "MountingHole:MountingHole_3mm"),
        Item("TP1", "", "GND", "TP1.5"),
        Item("J1", "", "M.2", "M2_FINGERS"),
        Item("PCB1", "", "Main board", numbers=("B-1",)),
        Item("X", "", description="Label, 7 x 7 mm", numbers=("L-7",)),
        Item("JP9", "", description="Shunt, 2.54 mm", numbers=("S-1",)),
        Item("FID1", "", numbers=("100-1",)),
    ]
    parts = [
        Item("H1", "", "Port", "PinHeader_1x04"),
        Item("TP1", "", "GND", "TestPoint_Keystone_5015"),
        Item("J1", "", "Screw terminal", "TB-2"),
        Item("R1", "", "Shunt", "2512"),
        Item("BT1", "", "CR2032", "BATT-NO-HOLES"),
        Item("U1", "", "Module", "WROVER-PAD"),
        Item("MP1", "", description="SMT standoff for screw M2", numbers=("S-2",)),
    ]
    assert list(filter(is_part, others + parts)) == parts


def test_spellings_of_packages_get_their_class(rules):
    sizes = {
        "Capacitor_SMD:C_0603_1608Metric": "0603",
        "C_0201_0603Metric": "0201",
        "RESC1608X55N": "0603",
        "CAPC3316X180N": "1206",
        "603": "0603",
        "SOT23-5": "SOT23",
        "SOT95P280X145-5N": "SOT23",
        "SOT-223": "SO8",
        "TSSOP-20_4.4x6.5mm": "SO16",
        "RGE0024H": "PLCC",
        "L_Acme_4.0x4.0mm": "TANT",
        "Resistor_THT:R_Box_L8.4mm": "THT",
        "CAPPRD250W50D630H1100": "THT",
        "HC49-SD": "OTHER",
    }
    assert {name: package_of(Item("U1", "", package=name), rules).size for name in sizes} == sizes


def test_descriptions_and_numbers_stand_in_for_a_package(rules):
    items = {
        "0402": Item("C1", "", numbers=("81-GRM155R61E104KA7D",)),
        "0805": Item("R1", "", numbers=("ERJ-6ENF1002V",)),
        "0603": Item("C1", "", numbers=("C1608X7R1H104K",)),
        "SO8": Item("U1", "", package="FP-7", description="IC OPAMP 2 CIRCUIT 8SOIC"),
        "SOT23": Item("U1", "", numbers=("TLV70033DDCR",)),
        "THT": Item("J1", "", package="X-9", description="Terminal block, 2 poles"),
        "OTHER": Item("J1", "", package="SMA", description="Coaxial jack"),
    }
    assert [package_of(item, rules).size for item in items.values()] == list(items)
