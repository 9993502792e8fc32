"""Whatever a file holds, it is either read or refused, and a refusal leaves the database as it was."""

import random
from pathlib import Path

import pytest

from lineassign import InputError
from tests.support.design_files import EXCEL_XML, IPC_2581, NETLIST, ODB, tarred, zipped

TRAPS = [path.read_bytes() for path in sorted(Path(__file__).with_name("traps").glob("[!.]*.*"))]
PIECES = [
    *(bytes([byte]) for byte in b"\0\n\t ,;\"'-<>()#?09\xb5\xff"),
    b"R1-R9",
    b"DNP",
    b"1e999",
    "²٣".encode(),
    b"9" * 30,
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        piece = chance.choice([*PIECES, b"", data[other : other + 30], chance.randbytes(2)])
        data = data[:at] + piece + data[at + chance.choice([0, 1, 8]) :]
    return data


def damaged_job(chance):
    name = chance.choice(list(ODB))
    return zipped(ODB | {name: damaged(ODB[name].encode(), chance)})


MAKERS = {
    "noise": lambda chance: chance.choice([b"", b"PK\x03\x04", b"\x1f\x8b", b"<"]) + chance.randbytes(40),
    "tables": lambda chance: damaged(chance.choice(TRAPS), chance),
    "markup": lambda chance: damaged(chance.choice([IPC_2581, NETLIST, EXCEL_XML]).encode(), chance),
    "archives": lambda chance: damaged(chance.choice([zipped, tarred])(ODB), chance),
    "jobs": damaged_job,
}


@pytest.mark.parametrize("kind", MAKERS)
def test_no_bytes_give_a_traceback_or_a_half_written_database(shop, kind):
    chance = random.Random(kind)
    good = shop.write("good.csv", "Ref,Value,Package\nR1,1k,0603")
    for quantity in range(24 if kind == "tables" else 6):
        before = shop.db.read_bytes()
        try:
            shop.read(good, shop.write("odd.csv", MAKERS[kind](chance)), quantity=quantity)
        except InputError:
            assert shop.db.read_bytes() == before
        else:
            for card in shop.result.cards:
                assert (
                    sum(count for *_, count in shop.bom(card.card_id)) == card.placed + card.by_hand
                    or not card.designators
                )
