"""The planner answers guesses, classes packages and joins parts, with effect at once and for good."""

import openpyxl
import pytest

from lineassign import InputError, open_database
from lineassign.database.inputs.checks import find_faults
from lineassign.services.import_boms import export_review
from tests.support.small_plant import edit

HEADER = "Designator,Value,Footprint,MPN\n"
TWINS = HEADER + "U1,A,SO8,595-OPA4171AIPW\nU2,A,SO8,OPA4171AIPWR\nU3,B,SO8,OPA2171AID"


def answered(shop, sheet, *answers):
    """The path of the review with these answers, and the rows that it had."""
    export_review(shop.db, path := shop.folder / "review.xlsx", overwrite=True)
    book = openpyxl.load_workbook(path)
    rows = [row[1:] for row in book[sheet].iter_rows(min_row=2, values_only=True)]
    for at, answer in enumerate(answers, 2):
        book[sheet].cell(at, 1, answer)
    book.save(path)
    return path, rows


def doubts(shop):
    with open_database(shop.db) as db:
        return [str(fault) for fault in find_faults(db) if "one part" in fault.problem]


def test_unknown_packages_are_classed_in_one_sheet_most_placed_first(shop):
    text = HEADER + "R1,1k,0603,\nU1,A1,Odd-9,\nU2-4,B1,Lib:Rare,\nU5,B2,Rare,\nU6-7,,,N77\nU8,C1,Last,"
    shop.load(text, quantity=10)
    path, rows = answered(shop, "Guesses", 402, "QFP", "hand")
    assert [(row[0], row[4]) for row in rows] == [
        ("U B1 RARE", 30),
        ("N77", 20),
        ("U A1 ODD9", 10),
        ("U B2 RARE", 10),
        ("U C1 LAST", 10),
    ]
    shop.read(path)
    assert [shop.classes()[name] for name in ("U2", "U5", "U6", "U1", "U8")] == ["0402", "0402", "QFP", "hand", "OTHER"]
    assert [guess.part for guess in shop.result.guesses] == ["U C1 LAST"]
    assert shop.load(HEADER + "U1,New1,RARE,", card="L").certain == 1


def test_the_sheet_of_packages_that_format_10_wrote_is_still_read(shop):
    shop.load(HEADER + "U1,A1,Odd,\nU2,A2,Odd,")
    shop.read(shop.write("review.csv", "Your class,Package,Placements,Parts,Example part\nQFP,Odd,2,2,U A1 ODD"))
    assert shop.classes() == {"U1": "QFP", "U2": "QFP"}


def test_the_class_of_one_odd_part_is_no_rule_for_a_known_package(shop):
    shop.load(HEADER + "J1,Link,0805,N1\nR1,1k,0805,")
    shop.read(answered(shop, "Guesses", "THT")[0])
    assert shop.classes() == {"J1": "hand", "R1": "0805"}


def test_a_class_that_the_planner_gave_one_part_outlasts_a_rule(shop):
    shop.load(HEADER + "U1,A1,Odd,\nU2,A2,Odd,")
    edit(shop.db, "UPDATE component SET component_size = 'BGA' WHERE component_id = 'U A2 ODD'")
    path, rows = answered(shop, "Guesses", "QFP")
    shop.read(path)
    assert (len(rows), shop.classes()) == (1, {"U1": "QFP", "U2": "BGA"})


def test_import_takes_the_review_and_rules_with_effect_at_once(shop, cli):
    shop.load(HEADER + "U1-2,A1,Odd,\nU3,A2,Rare-7,")
    assert cli("import", shop.db, answered(shop, "Guesses", "QFP")[0]).exit_code == 0
    assert cli("import", shop.db, shop.write("rules.csv", "pattern,component_size\nrare-*,BGA")).exit_code == 0
    assert shop.classes() == {"U1": "QFP", "U2": "QFP", "U3": "BGA"}


def test_an_answer_that_is_no_class_is_refused(shop):
    shop.load(HEADER + "U1,A1,Odd,")
    with pytest.raises(InputError, match="sheet Guesses, row 2: 'QFX' is not a package class"):
        shop.read(answered(shop, "Guesses", "QFX")[0])


def test_check_names_likely_pairs_and_a_join_lasts(shop, cli):
    shop.load(TWINS)
    (doubt,) = doubts(shop)
    assert "OPA4171AIPWR: '595-OPA4171AIPW' has nearly the same number" in doubt
    edit(shop.db, "UPDATE component SET stock_qty = 5")
    assert cli("import-bom", shop.db, "--same", "OPA4171AIPWR", "595-OPA4171AIPW").exit_code == 0
    joined = [("OPA2171AID", "F", 1), ("OPA4171AIPWR", "F", 2)]
    assert (shop.bom(), doubts(shop), len(shop.classes())) == (joined, [], 3)
    assert shop.rows("SELECT stock_qty FROM component ORDER BY component_id") == [(5,), (10,)]
    assert (shop.load(TWINS).changes, shop.bom()) == ([], joined)


@pytest.mark.parametrize(("answer", "components"), [("yes", 2), ("no", 3)])
def test_either_answer_in_the_review_settles_a_pair(shop, answer, components):
    shop.load(TWINS)
    shop.read(answered(shop, "Same parts", answer)[0])
    assert (len(shop.bom()), doubts(shop)) == (components, [])


def test_a_part_with_a_number_and_one_without_are_a_likely_pair(shop):
    shop.load(HEADER + "R1,1k,0603,N1\nR2,1k,0603,\nR3,1k,0402,")
    assert shop.rows("SELECT component_id, other_id FROM likely_same_component") == [("N1", "1kR 0603")]


def test_a_makers_number_finds_the_component_of_an_own_number(shop):
    shop.load("Ref,Value,Internal PN,MPN\nR1,1k,100-1,AB-102")
    shop.load(HEADER + "R5,1k,0603,AB-102", card="L")
    assert shop.bom("L") == [("100-1", "F", 1)]
