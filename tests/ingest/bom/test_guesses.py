"""Each part is certain or guessed, and an answer holds for every board."""

import pytest

from lineassign import InputError
from tests.support.small_plant import edit

HEADER = "Designator,Value,Footprint,MPN,Description\n"
POSITIONS = "Designator,Mid X,Mid Y,Layer\n"
BOM = HEADER + "R1-2,1k,0603,,\nU1-3,Driver,Blob,ZZ-100,\n"
TABLES = ("component", "component_card", "component_designator", "component_guess", "left_out_part", "part_answer")


def taken_as(shop):
    return {guess.part: guess.mounting for guess in shop.result.guesses}


def positions(*designators, side="top"):
    return POSITIONS + "".join(f"{name},{at},1,{side}\n" for at, name in enumerate(designators))


@pytest.mark.parametrize(
    ("row", "count", "is_guessed"),
    [
        ("U1,A,SOIC-8,,", "placed", False),
        ("C1,1uF,,GRM188R61E105KA12,", "placed", False),
        ("U1,A,Blob,,", "placed", True),
        ("J1,A,Blob SMD,,", "placed", True),
        ("SW1,A,Button_6.0x6.0mm,,", "placed", True),
        ("C1,10uF,Electrolytic,,", "placed", True),
        ("C1,1uF,0805,,through hole", "placed", True),
        ("U1,A,DIP-8,,", "by_hand", False),
        ("K1,A,Blob,,Relay THT", "by_hand", False),
        ("J1,A,PinHeader_1x04_P2.54mm_Vertical,,", "by_hand", False),
        ("J1,A,Blob,,Terminal block", "by_hand", True),
        ("SW1,A,SW_DIP_x4,,", "by_hand", True),
        ("J1,A,USB-C-16P-PTH,,", "by_hand", True),
        ("FID1,,Fiducial_1mm,,", "not_a_part", False),
        ("TP1,3V3,,,", "not_a_part", True),
        ("PCB1,BT-12,,,Radio module", "not_a_part", True),
    ],
)
def test_evidence_makes_a_part_certain(shop, row, count, is_guessed):
    card = shop.load(HEADER + row)
    assert (getattr(card, count), len(shop.result.guesses)) == (1, is_guessed)


def test_a_column_that_contradicts_the_package_or_is_not_used_makes_a_guess(shop):
    shop.load(
        "Ref,Value,Package,MPN,SMD,Note\nU1,A,SOIC-8,ZZ-1,no,\nK1,B,,ZZ-2,,it has a thru-hole base\nR1,1k,0603,,yes,"
    )
    assert taken_as(shop) == {"ZZ-1": "hand", "ZZ-2": "hand"}


def test_a_card_has_one_line(shop):
    text = BOM + "J1,A,Blob,,Terminal block\nU9,A,DIP-8,,\nR9,DNP,0603,,\nTP1,GND,,,\n"
    rest = "5 placed: 2 certain, 3 guessed; 2 by hand (1 guessed); 1 not fitted; 1 no part (1 guessed); "
    assert str(shop.load(text)) == rest + "no file gave sides"
    card = shop.load(text, positions("R1", "U1", "U2", "U3", "J1", "U9", side="bottom"))
    assert str(card) == rest + "4 on the back; no file gave the side of 1 part"


def test_the_guess_that_costs_the_most_time_comes_first(shop):
    edit(shop.db, "INSERT INTO placement_rule VALUES ('M', 'OTHER', 1, 2.0), ('M', 'TANT', 1, 0.25)")
    shop.load(HEADER + "C1-5,10uF,Tantalum,ZZ-1,\nU1,A,Blob,ZZ-2,", quantity=100)
    shop.load(HEADER + "U1,A,Blob,ZZ-2,\nU2-9,A,Blob,ZZ-3,", card="L", quantity=10)
    found = [(guess.part, guess.placements, guess.seconds) for guess in shop.result.guesses]
    assert found == [("ZZ-2", 110, 220), ("ZZ-3", 80, 160), ("ZZ-1", 500, 125)]


@pytest.mark.parametrize(
    ("answer", "count"),
    [("machine", "certain"), ("hand", "by_hand"), ("Not fitted", "not_fitted"), ("no part", "not_a_part")],
)
def test_an_answer_holds_at_once_and_for_later_boards(shop, cli, answer, count):
    shop.load(BOM)
    assert cli("import-bom", shop.db, "--answer", f"ZZ-100={answer}").exit_code == 0
    placed = (
        "SELECT total(component_qty) FROM component_card JOIN component USING (component_id) WHERE NOT placed_by_hand"
    )
    assert shop.rows(placed) == [(5 if answer == "machine" else 2,)]
    later = HEADER + "U7,Other name,Pin header,zz100,"
    assert (getattr(shop.load(later, card="L"), count), shop.result.guesses) == (1, [])
    edit(shop.db, "DELETE FROM component_card; DELETE FROM component")
    assert (getattr(shop.load(later, card="M"), count), shop.result.guesses) == (1, [])


def test_an_answer_can_be_changed_and_undone(shop, cli):
    def state():
        return [sorted(shop.rows(f"SELECT * FROM {table}"), key=str) for table in TABLES]

    shop.load(BOM, positions("R1", "R2"), positions("U1", "U2", "U3", side="bottom"))
    before = state()
    shop.read(answers={"ZZ-100": "not fitted"})
    assert shop.bom() == [("1kR 0603", "F", 2)]
    assert (cli("undo", shop.db).exit_code, state()) == (0, before)
    shop.read(answers={"ZZ-100": "no part"})
    shop.read(answers={"ZZ-100": "machine"})
    assert state()[:-1] == before[:-1]


def test_what_was_taken_for_a_pad_can_be_placed_after_all(shop):
    text = HEADER + "R1,1k,0603,,\nTP1-2,Loop,,,\nTP3,Loop,,,DNP"
    shop.load(text, positions("R1", "TP1", "TP2", side="bottom"))
    assert taken_as(shop) == {"LOOP": "no part"}
    shop.read(answers={"LOOP": "0805"})
    assert (shop.bom()[1], shop.classes()["TP2"]) == (("LOOP", "B", 2), "0805")
    card = shop.load(text)
    assert (card.certain, card.back, card.changes) == (3, 3, [])


def test_a_later_placement_file_keeps_what_was_left_out(shop):
    shop.load(BOM + "TP1,GND,,,", answers={"ZZ-100": "not fitted"})
    card = shop.load(positions("R1", "R2", "U1", "TP1", side="bottom"))
    assert (card.back, card.not_fitted, card.not_a_part) == (2, 3, 1)


def test_what_the_planner_sets_after_an_answer_stays(shop):
    shop.load(BOM, answers={"ZZ-100": "hand"})
    edit(shop.db, "UPDATE component SET placed_by_hand = 0, component_size = 'QFP' WHERE component_id = 'ZZ-100'")
    assert shop.load(BOM).certain == 5


@pytest.mark.parametrize(
    ("answer", "said"),
    [("ZZ-100=maybe", "nor one of machine"), ("ZZ-10=hand", "mean ZZ-100"), ("hand", "PART=ANSWER")],
)
def test_a_wrong_answer_is_refused(shop, cli, answer, said):
    shop.load(BOM)
    assert said in cli("import-bom", shop.db, "--answer", answer).refusal(2)


def test_a_bom_that_knows_settles_a_guess_and_two_that_differ_make_one(shop):
    shop.load(HEADER + "J1,A,Header,ZZ-7,")
    assert taken_as(shop) == {"ZZ-7": "hand"}
    assert shop.load(HEADER + "U1,A,SOIC-8,ZZ-7,", card="L").certain == 1
    assert shop.load(HEADER + "J1,A,Header,ZZ-7,").certain == 1
    assert shop.load(HEADER + "U1,A,DIP-8,ZZ-7,", card="M").guessed == 1


def test_a_placement_file_for_machines_checks_its_bom(shop):
    text = HEADER + "R1,1k,0603,,\nU1,A,DIP-8,,\nK1,A,Blob,ZZ-1,\nJ1,A,Header,ZZ-2,\nL1,A,L_4.0x4.0mm,ZZ-3,"
    shop.load(text, positions("R1", "J1", "L1"))
    assert taken_as(shop) == {"ZZ-1": "hand", "ZZ-2": "machine", "ZZ-3": "machine"}
    assert shop.classes() == {"R1": "0603", "U1": "hand", "K1": "hand", "J1": "OTHER", "L1": "TANT"}


def test_the_planners_own_words_class_packages_and_parts(shop, monkeypatch):
    monkeypatch.setenv("LINEASSIGN_VOCABULARY", str(shop.folder / "words"))
    text = HEADER + "U1,A,Acme_Blob-12,,\nU2,A,,QQ-77,\nU3,A,SOT-23,,\nU4,A,Klotz,,\nR1,1k,0603,,ei asenneta"
    assert shop.load(text).guessed == 3
    shop.write("words/packages.csv", "package,in,words\nLQFP-48,,blob ##\nTHT,part number,QQ-*\n402,,SOT 23")
    shop.write("words/parts.csv", "meaning,words\nnot fitted,ei asenneta\nthrough hole,klotz")
    card = shop.load(text)
    assert (shop.classes(), card.guessed) == ({"U1": "QFP", "U2": "hand", "U3": "0402", "U4": "hand"}, 0)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("packages", "package,words\nQFX,blob", "row 2: 'QFX' is no known package or class"),
        ("parts", "meaning,words\nnot fited,blob", "row 2: the meaning cannot be 'not fited'"),
        ("parts", "meaning,words\npad,{blob", "row 2: '{blob' cannot be read as a word"),
        ("parts", "meaning,words\npad,*", "would fit every part"),
    ],
)
def test_a_fault_in_the_planners_words_is_named(shop, monkeypatch, name, text, said):
    monkeypatch.setenv("LINEASSIGN_VOCABULARY", str(shop.folder / "words"))
    shop.write(f"words/{name}.csv", text)
    with pytest.raises(InputError, match=said):
        shop.load(BOM)
