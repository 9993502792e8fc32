"""Whatever a file holds, `import` takes all of it so that it can be undone, or refuses it and changes nothing."""

import random
import re

import pytest

from lineassign import InputError
from lineassign.services.undo import undo_change
from tests.support.shop import FILES, Shop
from tests.support.small_plant import inputs

SAMPLES = [
    "WO,Item,Rev,Qty,Open,Done,UoM,Due,Due time,Kit date,Line,Prio,Status\nW1,Rings,B,8,2,6,EA,21.12.26,8,,SMT 1,2,REL",
    "Order,Pos,Side,Card,Panels,Boards per panel,KW\nW1,1,top,Rings,4,2,3\nW1,2,bottom,Rings,4,2,4\nTotal,,,,8,,",
    "Order,Done top,Done bottom\nW0,1,2",
    "Card,Wk 52,Jan,01/15/2027\nPlaits,1,2,3",
    "Card,Qty (k),Lead time (days),Customer\nPlaits,2,1,A\nPlaits,1,1,B",
    "Line,Shifts,Hours/shift,Days,Break,Changeover,OEE\nSMT 1,2,8,5,30,0:25,85%\nNew,Mo-Fr 6-14,,,10:00-10:30,900,1",
    "Line,Machine,Model,CPH,Slots,Cycle (s),Pos\nSMT 1,Oven,R,,,25,2\n,Placer,M,40000,2x60,4,3",
    "Model,0402,QFP\nJuki RS-1R,0.2,1.1",
    "Model,Package,Tape (mm),CPH\nJuki RS-1R,402,8,9000",
    "Line,Day,Start,End\nAll,Mon-Fri,6am,14:00\nSMT 2,Sat,22,6",
    "Line,Mon,Tue\nSMT 1,06:00-14:00,off",
    "Machine,From,To,Hours,Reason\nP&P 1A,2026-12-24 08:00,,2,x\n,24.12.2026,27.12.2026,,y",
    "Machine,Slot,Part,Fixed,Mounted\nP&P 1A,1,R10K,x,yes",
    "Part,Stock,Package,Tape\nR10K,5,0402,8mm",
    "Card,SMT 1,SMT 2\nPlaits,x,no\n\nCard,Part,Side,Qty\nPlaits,R10K,B,3",
]
CELLS = [
    "",
    "",
    "0",
    "-1",
    "0.5",
    "1e99",
    "1e999",
    "1e-320",
    "99999999999999999999",
    "2,000",
    "²",
    "٣",
    "%",
    "/",
    "#REF!",
    "-",
    "x",
    "All",
    "Total",
    "24:00",
    "0:00",
    "99:59",
    "6-6",
    "Sun-Sun",
    "31.12.2099 23:59",
    "1/2/3",
    "W53",
    '"',
    "Plaits",
    "R10K",
    "SMT 1",
    "P&P 1A",
    "W0",
    "W1",
    "Panel",
    "5 min",
    "0 cph",
    "Cancelled",
    "Qty",
    "Line",
    "Date",
    "Part",
    "\n",
    ",",
]


def mutated(chance):
    if chance.random() < 0.15:
        data = bytearray(chance.choice(sorted(FILES.iterdir())).read_bytes())
        at = chance.randrange(len(data))
        data[at : at + chance.choice([1, 50, 10**6])] = chance.randbytes(chance.randrange(3))
        return bytes(data)
    pieces = re.split("([,\n])", chance.choice(SAMPLES))
    for _ in range(chance.randint(1, 3)):
        pieces[chance.randrange(0, len(pieces), 2)] = chance.choice(CELLS)
    return "".join(pieces).encode()


def try_file(shop, seed):
    chance, path, before = random.Random(seed), shop.path.with_name("file.csv"), inputs(shop.path)
    path.write_bytes(mutated(chance))
    option = chance.choice([{}, {}, {}, {"replace": True}, {"zero_missing": True}, {"unknown_cards": "add"}])
    try:
        if shop.load(path, **option).differences:
            undo_change(shop.path)
    except InputError as error:
        assert "undone" not in str(error)
    assert inputs(shop.path) == before


@pytest.mark.parametrize("first_seed", [0, 20])
def test_no_file_gives_a_traceback_or_a_half_written_database(tmp_path, first_seed):
    shop = Shop(tmp_path)
    shop.edit("INSERT INTO card_order (order_id, card_id, order_qty, done_back) VALUES ('W0', 'Rings', 9, 3)")
    for seed in range(first_seed, first_seed + 20):
        try_file(shop, seed)
