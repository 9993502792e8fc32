"""The tables that can be imported: what each column means, and what people call it."""

from enum import Enum, auto
from typing import NamedTuple

from lineassign.database.tables import FORMAT_4_INPUTS, InputTable

TABLES = FORMAT_4_INPUTS | {"package_rule": InputTable(("pattern",), ("component_size", "placed_by_hand", "priority"))}


class Kind(Enum):
    ID = auto()
    TEXT = auto()
    COUNT = auto()
    SECONDS = auto()
    HOURS = auto()
    FLAG = auto()
    SIDE = auto()


class Column(NamedTuple):
    """`names` are further headers, as `normalise` gives them. They apply in every table that has the column."""

    kind: Kind
    meaning: str
    names: str = ""


_QUANTITY = "qty quantity qnty menge anzahl stuckzahl quantite qte cantidad 数量 pcs pieces count amount"
_DESCRIPTION = "description desc name title beschreibung bezeichnung descripcion 描述"

COLUMNS = {
    "line_id": Column(
        Kind.ID,
        "The line's name.",
        "line lineno linename linenumber smtline assemblyline productionline linie ligne linea 产线",
    ),
    "line_description": Column(Kind.TEXT, "Any text.", _DESCRIPTION),
    "capacity_hours": Column(
        Kind.HOURS,
        "Hours that the line has in the period; empty for no limit.",
        "capacity hours availablehours hoursavailable hoursperweek weeklyhours available kapazitat capacite capacidad",
    ),
    "flipper_after": Column(
        Kind.COUNT,
        "The position of the last machine before the flipper; empty for none.",
        "flipper flipperposition flipperaftermachine flipperafterposition flipafter",
    ),
    "changeover_time": Column(
        Kind.SECONDS, "Seconds for each setup, on top of its feeder changes.", "changeover setuptime setup rustzeit"
    ),
    "card_change_time": Column(
        Kind.SECONDS,
        "Seconds for each pass of a card: stencil, program, rail width.",
        "cardchange productchange boardchange boardchangetime",
    ),
    "machine_id": Column(
        Kind.ID, "The machine's name.", "machine machineno machinename machinenumber maschine maquina 机器"
    ),
    "machine_description": Column(Kind.TEXT, "Any text.", _DESCRIPTION),
    "position": Column(
        Kind.COUNT,
        "Its place in the line, from 1. Left out, the order of the rows.",
        "pos order positioninline machineposition sequence",
    ),
    "machine_type": Column(Kind.ID, "Selects the rows of placement_rule.", "type model machinemodel typ"),
    "total_slots": Column(
        Kind.COUNT,
        "Feeder slots; 0 for a printer or an oven.",
        "slots feederslots slotcount noofslots numberofslots slotcapacity",
    ),
    "card_load_time": Column(
        Kind.SECONDS, "Seconds for each card, before any placement.", "loadtime load cardload boardloadtime boardload"
    ),
    "time_to_change_feeder": Column(
        Kind.SECONDS, "Seconds to mount one feeder.", "feederchange feederchangetime changetime feedertime"
    ),
    "component_size": Column(
        Kind.ID,
        "The package class, such as 0603.",
        "size package packageclass class packagesize footprint case gehause bauform boitier 封装",
    ),
    "slots_used": Column(Kind.COUNT, "Slots that its feeder takes.", "slots feederslots width feederwidth slotsneeded"),
    "time_to_place": Column(
        Kind.SECONDS, "Seconds for one placement.", "placetime placementtime time place placement timeperplacement"
    ),
    "component_id": Column(
        Kind.ID,
        "The part's number.",
        (
            "component componentno componentnumber part partid partno partnumber pn mpn material bauteil "
            "teilenummer composant componente 料号"
        ),
    ),
    "component_description": Column(Kind.TEXT, "Any text.", f"{_DESCRIPTION} partdescription"),
    "placed_by_hand": Column(
        Kind.FLAG, "Yes: the part gets no feeder and no time.", "hand byhand handplaced manual tht throughhole"
    ),
    "feasible_placement": Column(
        Kind.FLAG, "No: this machine cannot place this part.", "feasible allowed canplace possible"
    ),
    "card_id": Column(
        Kind.ID,
        "The card's number.",
        (
            "card cardno cardnumber cardtype board boardid boardno pcb pcba assembly assemblyno product "
            "productid karte baugruppe carte tarjeta 板卡"
        ),
    ),
    "card_description": Column(Kind.TEXT, "Any text.", f"{_DESCRIPTION} cardname boardname"),
    "production_qty": Column(
        Kind.COUNT,
        "How many to build; 0 leaves the card out of the plan.",
        f"{_QUANTITY} productionquantity demand volume buildqty buildquantity orderqty weeklyqty qtytobuild",
    ),
    "two_pass": Column(Kind.FLAG, "Yes: the card may not use a flipper.", "twopasses 2pass twopassonly noflipper"),
    "feasible_assignment": Column(
        Kind.FLAG,
        "No bars the line. A card with any yes may use only those lines.",
        "feasible allowed canrun possible qualified",
    ),
    "side": Column(Kind.SIDE, "F or top; B or bottom.", "fb frontback topbottom tb layer seite face lado"),
    "component_qty": Column(
        Kind.COUNT,
        "Placements on one card.",
        f"{_QUANTITY} componentquantity placements qtyper qtypercard qtyperboard quantitypercard",
    ),
    "pattern": Column(Kind.ID, "A package's spelling in capitals without punctuation; * is any text."),
    "priority": Column(Kind.COUNT, "Of the patterns that fit, the highest wins."),
}

PURPOSES = {
    "line": "The SMT lines.",
    "machine": "The machines of each line.",
    "placement_rule": "What a type of machine takes for a package class. With no row, it cannot place the class.",
    "component": "The parts. import-bom fills this in.",
    "component_mach": "Exceptions to the rules, for one part on one machine. An empty cell keeps the rule's value.",
    "card": "The cards, and how many to build.",
    "card_line": "Where a card may run. With no row, it may use every line.",
    "component_card": "The bills of materials. import-bom fills this in.",
    "package_rule": "How import-bom maps the spelling of a package to a class.",
}

# Further names of sheets and files.
TABLE_NAMES = {
    "line": "lines smtlines linien",
    "machine": "machines maschinen equipment",
    "placement_rule": "placementrules rules",
    "component": "components parts part partlist bauteile",
    "component_mach": "componentmachine componentmachines exceptions",
    "card": "cards boards products schedule demand quantities orders",
    "card_line": "cardlines allowedlines",
    "component_card": "cardcomponent componentcards bom boms billofmaterials",
    "package_rule": "packagerules packages",
}
