"""Design files are read, and other formats are refused by name."""

import pytest

from lineassign import InputError
from lineassign.ingest.bom.formats import archives
from tests.support.design_files import EXCEL_XML, IPC_2581, NETLIST, ODB, tarred, zipped

BACK = "job/steps/pcb/layers/comp_+_bot/components"
COMPRESSED = bytes.fromhex(
    "1f9d90439a40011183a04118209a801852704810280aa0481968250c9b3a65409c8851c7c80905"
)  # ODB[BACK]
DESIGNS = {
    "job.tgz": tarred(ODB),
    "job.zip": zipped(ODB),
    "old.zip": zipped({name: text for name, text in ODB.items() if name != BACK} | {f"{BACK}.Z": COMPRESSED}),
    "job.xml": IPC_2581,
    "packed.zip": zipped({"board.cvg": IPC_2581}),
    "wide.xml": IPC_2581.encode("utf-16"),
    "job": None,
}


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_gives_parts_sides_and_panel(shop, name):
    for file, content in ({name: DESIGNS[name]} if DESIGNS[name] else ODB).items():
        shop.write(file, content)
    card = shop.read(shop.folder / name)
    assert shop.bom() == [("1kR 0603", "F", 1), ("1uF 0402", "B", 1), ("K-12", "F", 1)]
    assert (card.by_hand, card.not_fitted, card.boards_per_panel, shop.warnings) == (1, 1, 6, "")


def test_a_bom_says_what_the_parts_of_a_design_are(shop):
    shop.read(shop.write("job.tgz", tarred(ODB)), shop.write("job-bom.csv", "Ref,MPN\nR1,N1\nC1,N2\nK1,N3"))
    assert shop.bom("job") == [("N1", "F", 1), ("N2", "B", 1), ("N3", "F", 1)]


def test_a_kicad_netlist_and_an_xml_workbook_are_read(shop):
    card = shop.read(shop.write("a.xml", NETLIST))
    assert (card.placed, card.by_hand, card.not_fitted) == (1, 1, 1)
    shop.read(shop.write("b.xls", EXCEL_XML))
    assert shop.bom("b") == [("1kR 0603", "F", 1)]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_is_refused_past_the_limit(shop, monkeypatch, pack):
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 2_000)
    with pytest.raises(InputError, match="when unpacked"):
        shop.read(shop.write("job", pack(ODB | {BACK: "#" * 3_000})))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.csv", "%PDF-1.7", "a PDF document"),
        ("a.kicad_pcb", "(kicad_pcb (version 1))", "a KiCad design.*Fabrication Outputs"),
        ("a.txt", "G04 top*\n%FSLAX46Y46*%\n", "a Gerber file"),
        ("a.cad", "$HEADER\nGENCAD 1.4\n", "a GenCAD file"),
        ("a.PcbDoc", b"\xd0\xcf\x11\xe0", "an Altium design"),
        ("a.zip", zipped({"top.gbr": ""}), "neither ODB\\+\\+ nor IPC-2581"),
        ("a.xml", "<?xml version='1.0'?><other/>", "HTML or XML with no table"),
        ("a.xml", "<!DOCTYPE x [<!ENTITY a 'b'>]><IPC-2581 />", "XML entities"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("a.") else "",
)
def test_other_formats_are_refused_by_name(shop, name, content, said):
    with pytest.raises(InputError, match=said):
        shop.read(shop.write(name, content))


def test_jobs_in_folders_named_odb_go_by_their_own_name_or_by_the_folder_above(shop):
    for folder, info in (("one", "JOB_NAME=Amp\n"), ("Psu/Outputs/ODB", "JOB_NAME=job\n")):
        for file, content in (ODB | {"job/misc/info": info}).items():
            shop.write(file.replace("job", f"{folder}/odb", 1), content)
    shop.read(shop.folder / "one/odb", shop.folder / "Psu/Outputs/ODB/odb", shop.write("Fan/odb.tgz", tarred(ODB)))
    assert [card.card_id for card in shop.result.cards] == ["Amp", "Psu", "Fan"]
