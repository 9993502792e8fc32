"""`import-bom`, on small files that each hold one trap, and on the public boards where they are at hand."""

import csv

import pytest

from lineassign import open_database
from lineassign.ingest.bom.designators import expand
from lineassign.ingest.bom.identity import canonical_value
from lineassign.ingest.bom.joining import join
from lineassign.ingest.bom.listing import read_listing
from lineassign.ingest.bom.packages import Packages
from tests.support.small_plant import edit, rows

HEADER = "Designator,Value,Footprint,MPN\n"


@pytest.fixture
def load(small_db, tmp_path, cli):
    """Import texts as the files of card K, and return its account and its bill of materials."""

    def run(*texts, options=(), encoding="utf-8"):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding=encoding)
        (account,) = cli("import-bom", small_db, *paths, "--card", "K", "--json", *options).json()["cards"]
        assert account["designators"] == sum(account[key] for key in ("placed", "by_hand", "not_fitted", "not_a_part"))
        return account, rows(
            small_db, "SELECT component_id, side, component_qty FROM component_card WHERE card_id = 'K' ORDER BY 1, 2"
        )

    return run


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("C3-C5", "C3 C4 C5"),
        ("R1-3, R7,,", "R1 R2 R3 R7"),
        ("c1 c2;C9 - C10", "C1 C2 C9 C10"),
        ("USB-UART1", "USB-UART1"),
        ("TB1/2, JP1+JP3", "TB1 TB2 JP1 JP3"),
        ("R08-R10", "R08 R09 R10"),
    ],
)
def test_lists_and_ranges_expand(cell, names):
    assert expand(cell) == names.split()


@pytest.mark.parametrize(
    ("designator", "spellings", "value"),
    [
        ("C1", ["100n", "0.1uF", "0,1µF", "0,1 μF", "100NF"], "100nF"),
        ("R1", ["4k7", "4700", "4.7 kΩ"], "4.7kR"),
        ("R1", ["1M", "1000k"], "1MR"),
    ],
)
def test_spellings_of_one_value_are_equal(designator, spellings, value):
    assert {canonical_value(text, designator) for text in spellings} == {value}


@pytest.mark.parametrize(
    ("spelling", "size"),
    [
        ("Capacitor_SMD:C_0603_1608Metric", "0603"),
        ("C_0201_0603Metric", "0201"),
        ("RESC1608X55N", "0603"),
        ("603", "0603"),
        ("SOT23-5", "SOT23"),
        ("SOT-223", "SO8"),
        ("TSSOP-20_4.4x6.5mm", "SO16"),
        ("Resistor_THT:R_Box_L8.4mm", "THT"),
    ],
)
def test_spellings_of_packages_get_their_class(small_db, spelling, size):
    with open_database(small_db) as db:
        assert Packages(db.connection).classify(spelling).size == size


def test_an_unknown_package_is_listed_until_the_user_classes_it(small_db, load):
    assert load(HEADER + "U1,A1,Odd-9,")[0]["unknown_packages"] == ["Odd-9"]
    edit(small_db, "INSERT INTO package_rule (pattern, component_size) VALUES ('odd-*', 'QFP')")
    assert load(HEADER + "U1,A1,Odd-9,")[0]["unknown_packages"] == []


def test_one_microfarad_is_one_part_in_either_encoding(load):
    assert {load(HEADER + "C1,1µ,0603,", encoding=encoding)[1][0] for encoding in ("utf-8", "cp1252")} == {
        ("1uF 0603", "F", 1)
    }


def test_unlike_parts_never_merge(load):
    text = (
        'C1,"0,001uF",0603,ANY\nC2,"0,1uF",0603,ANY\nC3,,0603,\nC4,,0603,\nC5,0.1uF '
        "50V,0603,\nR1,1k,0603,N1\nR2,2k,0603,N1\nU1,A1,SO8,"
    )
    _, bom = load(HEADER + text)
    assert [name for name, *_ in bom] == [
        "100nF 0603",
        "100nF 50V 0603",
        "1nF 0603",
        "K:C3",
        "K:C4",
        "N1",
        "N1 2kR",
        "U A1 SO8",
    ]


def test_each_designator_is_accounted_for(load):
    account, _ = load(
        "Ref,Qty,Value,Package,DNP,Note\n"
        'C1,"1",100nF,0603,,\nC2,1,100 NF,0603,,\nR1,1,DNI,0603,,\nR2,1,1k,0603,x,\nR3,0,1k,0603,,\n'
        '"R4,R5",2,1k,0603,,R5 do not place\n"R6,R7 (DNF)",2,1k,0603,,\nFID1,1,,,,\nH1,1,,MountingHole_3mm,,\n'
        'H2,1,Port,PinHeader_1x04,,\n"D1,D2",3,1N4148,SOD-123,,'
    )
    assert [account[key] for key in ("placed", "by_hand", "not_fitted", "not_a_part")] == [6, 1, 5, 2]
    assert "row 12: the quantity is 3, but there are 2 designators" in account["warnings"][0]


@pytest.mark.parametrize(
    "header", ["Referenz;Wert;Gehäuse", "Repère;Valeur;Boîtier", "Referencia;Valor;Encapsulado", "位号;值;封装"]
)
def test_headers_in_other_languages_are_known(load, header):
    assert load(f"{header}\nR1, R2;10k;0603")[1] == [("10kR 0603", "F", 2)]


def test_a_bom_and_its_placements_are_joined_and_their_disagreements_listed(load):
    positions = "Ref,Val,Package,PosX,PosY,Side\n"
    account, bom = load(
        HEADER + "R1-3,1k,0603,N1",
        positions + "R1,1k,0603,1,1,F.Cu\nR2,1k,0603,1,1,B.Cu\nR9,1k,0603,1,1,B.Cu",
        positions,
    )
    assert bom == [("N1", "B", 1), ("N1", "F", 2)]
    assert [warning.rpartition(": ")[2] for warning in account["warnings"][:2]] == ["R3.", "R9."]


def test_the_same_parts_in_two_tables_count_once(load):
    assert load(f"{HEADER}R1,1k,0603,\nR2,1k,0603,\n\nCollated:\nValue,Designator,Footprint\n1k,R1 R2,0603")[1] == [
        ("1kR 0603", "F", 2)
    ]


def test_reading_a_card_again_replaces_its_bom_and_keeps_its_quantity(load):
    load(HEADER + "R1,1k,0603,", options=("--qty", 50))
    account, bom = load(HEADER + "R1,2k,0603,")
    assert (account["quantity"], bom) == (50, [("2kR 0603", "F", 1)])


def test_a_column_can_be_named_and_a_bom_may_have_only_quantities(load):
    assert load("Where,Ours\nR1 R2,N7", options=("--column", "designator=Where", "--column", "number=Ours"))[1] == [
        ("N7", "F", 2)
    ]
    assert load("Part Number,Qty\nN7,3")[1] == [("N7", "F", 3)]


def test_a_fault_in_one_file_stops_them_all(small_db, tmp_path, cli):
    (tmp_path / "good.csv").write_text(HEADER + "R1,1k,0603,")
    (tmp_path / "bad.csv").write_text(HEADER + "R1,1k,0603,\nR2-R999999,1k,0603,")
    assert "bad.csv, row 3: the range R2-R999999" in cli("import-bom", small_db, tmp_path / "*.csv").stderr
    assert len(rows(small_db, "SELECT * FROM card")) == 2


def test_the_public_files_give_their_expected_counts(shared_data):
    with (shared_data / "boards/expected.tsv").open(encoding="utf-8") as file:
        expected = [row for row in csv.DictReader(file, delimiter="\t") if row["file"].startswith("zoo")]
    assert len(expected) == 36
    for row in expected:
        listing = read_listing(shared_data / "boards" / row["file"], None, {}, None)
        items = listing.items if listing.has_positions else join([listing])[0]
        counts = len(items), sum(not item.fitted for item in items), sum(item.side == "B" for item in items)
        assert counts == (int(row["designators"]), int(row["dnp"]), int(row["bottom"] or 0)), row["file"]


def test_four_commands_plan_a_makers_boards(shared_data, tmp_path, cli, referee):
    database = tmp_path / "plant.db"
    cli("template", tmp_path / "plant.xlsx")
    cli("import", database, tmp_path / "plant.xlsx")
    summary = cli("import-bom", database, shared_data / "boards/portfolio", "--qty", 100, "--json").json()
    assert summary["placed"] == pytest.approx(3197, rel=0.03)
    assert cli("run", database, "--iterations", 1).exit_code == 0
    assert referee(database)["groups"] < len(summary["cards"]) / 2
