"""Files become cards: joined, paired, revised, and stored whole or not at all."""

import pytest

from lineassign import InputError
from tests.support.small_plant import edit

HEADER = "Designator,Value,Footprint,MPN\n"
POSITIONS = "Ref,Val,Package,PosX,PosY,Side\n"
BARE = "Designator,Mid X,Mid Y,Layer\n"


def test_a_bom_and_its_placements_are_joined_and_their_disagreements_listed(shop):
    card = shop.load(
        HEADER + "R1-3,1k,0603,N1",
        POSITIONS + "R1,1k,0603,1,1,F.Cu\nR2,1k,0603,1,2,B.Cu\nR9,1k,0603,1,3,B.Cu",
        POSITIONS,
    )
    assert [warning.rpartition(": ")[2] for warning in card.warnings[:2]] == ["R3.", "R9."]
    assert shop.bom() == [("N1", "B", 1), ("N1", "F", 2)]
    stored = shop.rows("SELECT designator, side, side_is_known FROM component_designator ORDER BY 1")
    assert stored == [("R1", "F", 1), ("R2", "B", 1), ("R3", "F", 0)]


def test_a_folder_is_paired_by_names_by_designators_and_by_subfolders(shop):
    files = {
        "Amp-bom.csv": HEADER + "R1,1k,0603,\nR2,1k,0603,",
        "Amp-top-pos.csv": BARE + "R1,1,1,top",
        "Amp-bottom-pos.csv": BARE + "R2,1,1,bottom",
        "Psu.csv": HEADER + "C7,1u,0603,\nU4,A1,SO8,",
        "export17.csv": BARE + "C7,1,1,bottom\nU4,2,1,top",
        "Twin.csv": POSITIONS + "R1,5k,0603,1,1,top\nR2,5k,0603,2,1,bottom",
        "Hub/bom.csv": HEADER + "D1-2,A1,SOT23,",
        "Hub/fab/positions.csv": BARE + "D1,1,1,top\nD2,2,1,bottom",
        "Hub/fab/holes.txt": "M48\nT1C0.3\n",
    }
    for name, text in files.items():
        shop.write(f"boards/{name}", text)
    shop.read(shop.folder / "boards")
    assert {card.card_id: (card.front, card.back) for card in shop.result.cards} == dict.fromkeys(
        ["Amp", "Psu", "Twin", "Hub"], (1, 1)
    )
    assert "an Excellon drill file" in shop.warnings


def test_placements_that_fit_two_boms_alike_are_not_guessed_at(shop):
    boms = [shop.write(name, HEADER + "R1-2,1k,0603,") for name in ("a.csv", "b.csv")]
    with pytest.raises(InputError, match="fits the BOMs"):
        shop.read(*boms, shop.write("c.csv", BARE + "R1,1,1,top\nR2,2,1,top"))


def test_reading_a_card_again_replaces_its_bom_and_keeps_its_quantity(shop):
    shop.load(HEADER + "R1,1k,0603,N1\nR2,5k,0603,", quantity=50)
    card = shop.load(HEADER + "R1,2k,0603,N1\nC1,1u,0603,")
    assert (card.quantity, shop.bom()) == (50, [("1uF 0603", "F", 1), ("N1", "F", 1)])
    assert card.changes == ["R2 removed: 5kR 0603", "C1 added: 1uF 0603"]


def test_placements_that_come_later_only_give_the_sides(shop):
    shop.read(shop.write("Amp_bom.csv", HEADER + "R1-2,1k,0603,N1"))
    card = shop.read(shop.write("Amp_pos.csv", POSITIONS + "R1,1k,0603,1,1,top\nR2,1k,0603,2,1,bottom"))
    assert (card.card_id, card.changes) == ("Amp_bom", ["R2 moved to the back"])
    assert shop.bom() == [("N1", "B", 1), ("N1", "F", 1)]


def test_a_card_of_release_1_keeps_its_components_and_sides(shop):
    """These rows are what that release made of the file, with the sides of a placement file."""
    edit(
        shop.db,
        """INSERT INTO card (card_id) VALUES ('K');
        INSERT INTO component (component_id, component_size)
        VALUES ('RC0603FR-0710KL', '0603'), ('CT 0.1UF 0603', '0603'), ('1uF INDC2013X105N', 'OTHER');
        INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES
            ('K', 'RC0603FR-0710KL', 'F', 1), ('K', 'RC0603FR-0710KL', 'B', 1), ('K', 'CT 0.1UF 0603', 'B', 1),
            ('K', '1uF INDC2013X105N', 'F', 1)""",
    )
    before = shop.bom()
    text = "Ref,Value,Package,IPN,MPN\nR1-2,10k,0603,100-1,RC0603FR-0710KL\nCT1,0.1UF,0603,,\nC2,1u,INDC2013X105N,,"
    for _ in range(2):
        card = shop.load(text)
        assert (shop.bom(), card.changes, card.unknown) == (before, [], 0)


def test_a_bom_fills_the_card_that_an_order_made(shop):
    edit(shop.db, "INSERT INTO card (card_id) VALUES ('Amp')")
    assert shop.read(shop.write("acme-bom_Amp.csv", HEADER + "R1,1k,0603,")).card_id == "Amp"


def test_a_revision_and_a_join_can_be_undone(shop, cli):
    def state():
        tables = ("component", "component_card", "component_designator", "component_alias", "component_source")
        return [sorted(shop.rows(f"SELECT * FROM {table}")) for table in tables]

    shop.load(HEADER + "R1-2,1k,0603,N1\nR3,2k,0603,N2")
    before = state()
    shop.load(HEADER + "R1,1k,0603,N1\nR2-3,2k,0603,N2\nR4,2k,0603,N3", same=[("N3", "N2")])
    assert (cli("undo", shop.db).exit_code, state()) == (0, before)


def test_a_fault_in_one_file_stops_them_all(shop, cli):
    shop.write("good.csv", HEADER + "R1,1k,0603,")
    shop.write("bad.csv", HEADER + "R1,1k,0603,\nR2-R999999,1k,0603,")
    assert "bad.csv, row 3: the range R2-R999999" in cli("import-bom", shop.db, shop.folder / "*.csv").stderr
    assert shop.rows("SELECT * FROM card") == []


def test_the_command_shows_its_reading_and_writes_the_account(shop, cli):
    path, account = shop.write("a.csv", HEADER + "R1,1k,0603,\nU1,A1,Odd-9,\nR2,DNP,0603,"), shop.folder / "account.txt"
    outcome = cli("import-bom", shop.db, path, "--dry-run", "--account", account)
    assert "Footprint as package" in outcome.stderr
    assert "Card a: 2 placed: 1 certain, 1 guessed; 1 not fitted; no file gave sides." in outcome.stdout
    assert "these are not fitted: R2" in account.read_text(encoding="utf-8")
    assert shop.rows("SELECT * FROM card") == []
    (card,) = cli("import-bom", shop.db, path, "--json").json()["cards"]
    assert (card["placed"], card["unknown_packages"]) == (2, ["Odd-9"])


@pytest.mark.parametrize("label", ["all of them", "Yhteensä", "3"])
@pytest.mark.parametrize("at", [0, 3])
def test_a_row_that_adds_up_the_others_is_a_total_whatever_its_label(shop, label, at):
    rows = ["R1-3,3,AB-101,", "C1-2,2,AB-102,", "U1,1,AB-103,"]
    for header, total in (("Ref", f"{label},6,,lines"), ("Use", f",6,,{label}")):
        text = "\n".join([f"{header},Qty,MPN,Description", *rows[:at], total, *rows[at:]])
        card = shop.load(text, columns={"designator": ""} if header == "Use" else {})
        assert card.designators == 6


def test_a_part_that_makes_up_half_of_a_board_is_no_total(shop):
    assert shop.load("Qty,MPN,Description\n1,AB-101,\n1,AB-102,\n2,AB-103,\n4,AB-104,").placed == 8
    assert shop.load("Ref,Qty,MPN\nR1,1,AB-101\nR2,1,AB-102\nC1-2,2,AB-103").placed == 4


@pytest.mark.parametrize("row", ["R{n},1k,0603,DNP", "H{n},,MountingHole,"])
def test_many_rows_without_a_part_are_refused(shop, row):
    with pytest.raises(InputError, match="has 8 rows but no part to place"):
        shop.load("Ref,Value,Footprint,Note\n" + "\n".join(row.format(n=n) for n in range(1, 9)))
    assert shop.rows("SELECT * FROM card") == []


def test_a_board_in_two_subfolders_is_warned_of(shop):
    shop.write("Amp/Einkauf/a.csv", HEADER + "R1-3,1k,0603,")
    shop.write("Amp/Fertigung/b.csv", POSITIONS + "".join(f"R{n},1k,0603,{n},1,top\n" for n in (1, 2, 3)))
    shop.read(shop.folder / "Amp")
    assert "The cards Einkauf and Fertigung have the same designators" in shop.warnings


@pytest.mark.parametrize("name", ["Lu\u0308fter.csv", "Lu\u0308fter/bom.csv"])
def test_a_name_as_a_mac_writes_it_is_composed(shop, name):
    shop.write(f"boards/{name}", HEADER + "R1,1k,0603,")
    assert shop.read(shop.folder / "boards").card_id == "L\u00fcfter"


def test_kicads_file_for_a_side_without_parts_is_no_fault(shop):
    empty = "## Unit = mm, Angle = deg.\n## Side : bottom\n# Ref     Val   Package   PosX   PosY   Rot  Side\n## End\n"
    assert (
        shop.read(shop.write("A.csv", HEADER + "R1,1k,0603,"), shop.write("A-bottom.pos", empty), card="A").placed == 1
    )


def test_a_total_that_is_out_of_date_is_still_no_part(shop):
    card = shop.load("Ref,Qty,MPN,Description\nR1-12,12,AB-101,\nC1-8,8,AB-102,\nU1,1,AB-103,\nyht,20,,rivit")
    assert (card.designators, "gives a total of 20, but the rows list 21" in shop.warnings) == (21, True)


def test_in_a_long_list_the_exact_sum_is_a_total_even_with_the_words_of_a_part(shop):
    rows = "".join(f"R{n}1 R{n}2,2,AB-10{n},\n" for n in range(1, 10))
    assert shop.load(f"Ref,Qty,MPN,Description\n{rows}all,18,,SMD and connectors").designators == 18
