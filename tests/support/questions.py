"""Imports into the busy plant that end in a question, one for each kind of remedy."""

from typing import NamedTuple


class Question(NamedTuple):
    """`given` has the options of the import. `actions` has, for each remedy, the words that the user must add."""

    command: str
    files: dict[str, str]
    given: dict[str, str]
    actions: dict[str, str]


def _table(text, actions, **given):
    return Question("import", {"list.csv": text}, given, actions)


def _bom(text, actions, **given):
    return Question("import-bom", {"Lamp.csv": text}, given, actions)


def _buttons(*actions):
    return dict.fromkeys(actions, "")


ORDER = "Order,Card,Qty\nN-1,P,5\n"
BOM = "Ref,Value,Package\nR1,10k,0603\nC1,1uF,0603\n"
PLACEMENTS = "Ref,X,Y,Rotation,Side\nR1,1,2,0,top\nC1,3,4,90,top\n"

QUESTIONS = {
    "order of dates": _table(
        "Order,Card,Qty,Due\nN-1,P,5,03/04/2027\n", _buttons("Dates have the day first", "Dates have the month first")
    ),
    "decimal mark": _table(
        "Line;Capacity (h)\nA;1,250\n", _buttons("The decimal mark is a point", "The decimal mark is a comma")
    ),
    "unit of a time": _table(
        "Line,Changeover\nA,20\n", _buttons("Changeover is in min", "Changeover is in s", "Changeover is in h")
    ),
    "unit of a quantity": _table("Order,Card,Qty,Unit\nN-1,P,5,kg\n", _buttons("Qty counts boards")),
    "unknown card": _table(
        ORDER + "N-2,Lamp,5\n", _buttons("Leave out the orders for unknown cards", "Add the unknown cards")
    ),
    "two columns alike": _table(
        "Order,Card,Qty,Quantity\nN-1,P,5,6\n", _buttons("Take Qty as order_qty", "Take Quantity as order_qty")
    ),
    "no quantities": _table(
        "Order,Card,Due,Cost\nN-1,P,2027-01-08,5\n", {"Name the column of quantities": "order_qty=Cost"}
    ),
    "a loss on a guess": _table(
        "Order,Card,Qty,Units built so far\nWO-4,T,600,600\n",
        _buttons("Take Units built so far as completed_qty", "Do not use Units built so far"),
    ),
    "no rows": _table("Order,Card,Qty\n", _buttons("Keep the stored rows", "Clear the stored rows"), replace=""),
    "which table": _table(
        "Line,Date,Start,End\nA,2027-05-03,06:00,14:00\n", _buttons("Read it as downtime"), replace=""
    ),
    "a BOM": _table(BOM, {"Read it as a BOM": "list.csv"}),
    "encoding": _table(ORDER, _buttons("Let lineassign find the encoding"), encoding="none"),
    "unknown table": _table(ORDER, {"Choose a table": "card_order", "Let the header tell": ""}, table="none"),
    "unknown meaning": _table(ORDER, {"Give the column another meaning": "order_qty=Qty"}, column="none=Qty"),
    "unknown unit": _table(ORDER, {"Give another unit": "Qty=boards"}, unit="Qty=none"),
    "unknown order of dates": _table(ORDER, {"Give dmy or mdy or ymd": "dmy"}, dates="none"),
    "variants": _bom(
        "Ref,Value,Package,Variant A,Variant B\nR1,10k,0603,Fitted,Not fitted\nC1,1uF,0603,Not fitted,Fitted\n",
        _buttons("Take Variant A as fitted", "Take Variant B as fitted"),
    ),
    "assemblies": _bom(
        "Assembly,Ref,Value\nCTRL-1,R1,10k\nCTRL-1,C1,1uF\nDISP-2,R1,1k\nDISP-2,C1,1nF\n",
        _buttons("Read all the assemblies"),
        card="Z",
    ),
    "no designators": _bom("Aa,Value\nfoo,10k\nbar,1uF\n", {"Name the column of designators": "designator=Aa"}),
    "nothing to place": _bom(
        "Ref,Value,Package,DNP\n" + "".join(f"R{number},10k,0603,x\n" for number in range(1, 40)),
        {"Name a column": "dnp="},
    ),
    "placements of two boards": Question(
        "import-bom", {"one.csv": BOM, "two.csv": BOM, "xy.csv": PLACEMENTS}, {}, {"Name the card": "Lamp"}
    ),
}
