"""The kinds of sheet that `import` takes, and what a header may mean in each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from lineassign.database.tables import FORMAT_4_INPUTS
from lineassign.ingest.cells.headers import normalise, without_brackets, word_set
from lineassign.ingest.cells.units import heading
from lineassign.ingest.tables import vocabulary as names
from lineassign.ingest.tables.columns import COLUMNS, NUMBERS, TABLES
from lineassign.ingest.tables.vocabulary import Names

OWN_NAME = -1  # the rank of a column's own name
LONGEST_HEADER = 80  # characters


class Candidate(NamedTuple):
    """What a header may mean. The lowest `rank` is the surest, and `is_loose` says that only part of it was known."""

    meaning: str
    rank: float
    is_loose: bool = False


@dataclass(frozen=True, eq=False)
class Form:
    """A sheet has this form if its header has all the columns of one entry of `needs`.

    `titles` are names of sheets and files. A sheet that bears one also knows the headers of `if_titled`, and may do
    with `needs_if_titled`. Where a header fits the loose names of two `columns`, the first has it. `favour` counts as
    that many columns when several forms fit.
    """

    name: str
    titles: str
    columns: Mapping[str, Names]
    needs: tuple[str, ...]
    needs_if_titled: tuple[str, ...] = ()
    if_titled: Mapping[str, str] = field(default_factory=dict)
    unused: str = ""
    favour: float = 0

    @property
    def table(self) -> str:
        return "component" if self.name == "stock" else self.name

    @cached_property
    def essential(self) -> tuple[str, ...]:
        """The columns that are never passed over. Later ones may be, as release 1.0 did with their headers."""
        return FORMAT_4_INPUTS.get(self.name, TABLES[self.table]).columns

    def is_complete(self, meanings: set[str], is_titled: bool) -> bool:
        return any(meanings.issuperset(need.split()) for need in self.needs + self.needs_if_titled * is_titled)

    def knows(self, header: str) -> bool:
        """Whether the whole header is one of the names."""
        return normalise(header) in self._exact or normalise(header.replace("/", "per")) in self._exact

    def is_unused(self, header: str) -> bool:
        return bool(self._unused.fullmatch(normalise(without_brackets(header)[0])))

    @lru_cache(1 << 16)  # noqa: B019 (the forms live as long as the program)
    def candidates(self, header: str, is_titled: bool = False) -> tuple[Candidate, ...]:
        """The meanings of the fullest spelling of the header that has any."""
        if len(header) > LONGEST_HEADER or not any(map(str.isalpha, header)):
            return ()
        exact = self._exact | self._exact_if_titled if is_titled else self._exact
        bare = without_brackets(header)[0]
        whole = [normalise(header.replace("/", "per")), normalise(header)]
        if found := next(filter(None, map(exact.get, whole)), None):
            return found
        if (bare == header or heading(header).remark) and self._unused.fullmatch(whole[1]):
            return ()
        shortened = [normalise(bare.replace("/", "per")), normalise(bare)]
        found = next(filter(None, map(exact.get, shortened)), ())
        found = found or tuple(each for each in exact.get(heading(header).label, ()) if _has_unit(each.meaning))
        if found or self.is_unused(header):
            return tuple(each._replace(rank=max(each.rank, 0) + 0.1) for each in found)
        return self._loosely(shortened[0]) or self._in_parts(bare, exact)

    def _loosely(self, name: str) -> tuple[Candidate, ...]:
        return tuple(candidate for pattern, candidate in self._patterns if pattern.fullmatch(name))

    @staticmethod
    def _in_parts(header: str, exact: Mapping[str, tuple[Candidate, ...]]) -> tuple[Candidate, ...]:
        """A header in two languages, as in "Ligne / Line", or with its table before it, as in "JobHead.DueDate"."""
        parts = re.split(r"\s/\s|\n|\|", header) + re.findall(r"^\w+[.:_/](\w+)$", header)
        found = next(filter(None, (exact.get(normalise(part)) for part in parts)), ())
        return tuple(Candidate(each.meaning, max(each.rank, 0) + 0.5, is_loose=True) for each in found)

    @cached_property
    def _exact(self) -> dict[str, tuple[Candidate, ...]]:
        ranks: dict[str, dict[str, int]] = {}
        for meaning, lists in self.columns.items():
            ranks.setdefault(normalise(meaning), {})[meaning] = OWN_NAME if meaning in self._stored else 0
            for rank, text in enumerate(lists):
                for name in (name for name in text.split() if "*" not in name):
                    ranks.setdefault(normalise(name), {}).setdefault(meaning, rank)
        return {name: tuple(Candidate(*pair) for pair in meanings.items()) for name, meanings in ranks.items()}

    @cached_property
    def _stored(self) -> tuple[str, ...]:
        return TABLES[self.table].columns

    @cached_property
    def _exact_if_titled(self) -> dict[str, tuple[Candidate, ...]]:
        return {
            name: (Candidate(meaning, len(self.columns[meaning])),)
            for meaning, text in self.if_titled.items()
            for name in word_set(text) - self._exact.keys()
        }

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], Candidate]]:
        return [
            (_pattern(loose), Candidate(meaning, rank + 0.5, is_loose=True))
            for meaning, lists in self.columns.items()
            for rank, text in enumerate(lists)
            if (loose := [name for name in text.split() if "*" in name])
        ]

    @cached_property
    def _unused(self) -> re.Pattern[str]:
        return _pattern(self.unused.split())


def _pattern(loose_names: list[str]) -> re.Pattern[str]:
    return re.compile("|".join(".*".join(map(normalise, name.split("*"))) for name in loose_names) or "(?!)")


def _has_unit(meaning: str) -> bool:
    return COLUMNS[meaning].kind in NUMBERS


_WEEK = {
    "weekday": names.WEEKDAY,
    "starts": names.STARTS,
    "ends": names.ENDS,
    "hours_per_shift": names.HOURS_PER_SHIFT,
    "hours_per_day": names.HOURS_PER_DAY,
    "breaks": names.BREAKS,
}
_PROGRESS = {
    "status": names.STATUS,
    "unit": names.UNIT,
    "revision": names.REVISION,
    "boards_per_panel": names.PER_PANEL,
    "panel_qty": names.PANELS,
    "open_qty": names.OPEN,
    "completed_qty": names.COMPLETED,
    "completed_share": names.COMPLETED_SHARE,
    "closed": names.CLOSED,
    "is_open": names.IS_OPEN,
}
_CARD_DESCRIPTION = (names.DESCRIPTION[0], f"{names.DESCRIPTION[1]} cardname boardname", "*description *kurztext")
_PART_DESCRIPTION = (f"{names.DESCRIPTION[0]} partdescription", names.DESCRIPTION[1])
_PLAIN_NAMES = {
    "card_id": names.CARD[0],
    "line_id": names.LINE[0],
    "component_id": names.COMPONENT[0],
    "side": names.SIDE[0],
    "card_description": " ".join(_CARD_DESCRIPTION[:2]),
    "component_description": " ".join(_PART_DESCRIPTION),
    "component_size": names.PACKAGE[0],
    "production_qty": " ".join(names.ORDERED[:2]),
    "order_id": names.ORDER[0],
}

# In the order in which they are written.
_FORMS = [
    Form(
        "line",
        "lines smtlines linien lignes líneas linee lijnen linie 产线",
        {
            "line_id": names.LINE,
            "line_description": names.DESCRIPTION,
            "flipper_after": names.FLIPPER,
            "offline_crew": names.OFFLINE_CREW,
            "starts_prepared": names.PREPARED,
            "card_change_time": names.CARD_CHANGE,
            "changeover_time": names.CHANGEOVER,
            "efficiency": names.EFFICIENCY,
            **_WEEK,
            "capacity_hours": names.CAPACITY,
            "shifts": names.SHIFTS,
        },
        needs=("line_id",),
        if_titled={"line_id": "id"},
        unused=f"{names.UNUSED_IN_SHOP} *feeder*",
    ),
    Form(
        "machine",
        "machines maschinen equipment máquinas macchine maszyny machinelist 设备",
        {
            "machine_id": names.MACHINE,
            "machine_description": names.DESCRIPTION,
            "line_id": names.LINE,
            "position": names.POSITION,
            "machine_type": names.MODEL,
            "time_to_change_feeder": names.FEEDER_CHANGE,
            "rear_slots": names.REAR_SLOTS,
            "total_slots": names.TOTAL_SLOTS,
            "card_load_time": names.LOAD_TIME,
            "cph": names.CPH,
        },
        needs=("machine_id", "line_id machine_type total_slots"),
        if_titled={"machine_id": "id"},
        unused=names.UNUSED_IN_SHOP,
    ),
    Form(
        "placement_rule",
        "placementrules rules speeds speed placementspeeds models tapes tapewidths",
        {
            "machine_type": (*names.MODEL, names.MACHINE[0]),
            "component_size": names.PACKAGE,
            "slots_used": names.SLOTS_USED,
            "time_to_place": names.PLACE_TIME,
            "cph": names.CPH,
        },
        needs=("machine_type component_size", "machine_type cph", "component_size slots_used"),
        unused=names.UNUSED_IN_SHOP,
        favour=-0.1,
    ),
    Form(
        "component",
        "components parts part partlist bauteile",
        {
            "component_id": names.COMPONENT[:1],
            "component_description": _PART_DESCRIPTION,
            "component_size": names.PACKAGE,
            "placed_by_hand": names.BY_HAND,
            "stock_qty": names.STOCK,
            "slots_used": ("tape tapewidth tapesize feederwidth feedersize gurtbreite",),
        },
        needs=("component_id",),
        if_titled={"component_id": f"id {names.COMPONENT[1]}"},
    ),
    Form(
        "stock",
        "inventory stocklist onhand bestand lager lagerbestand existencias giacenze voorraad 库存",
        {"component_id": names.COMPONENT, "component_description": _PART_DESCRIPTION, "stock_qty": names.STOCK},
        needs=("component_id stock_qty",),
        if_titled={"stock_qty": names.ANY_QUANTITY, "component_id": "id no product"},
        unused="*safety* *minimum* *minstock *maxstock *blocked* *value* *reserved* *mindest* *meldebestand",
        favour=0.7,
    ),
    Form(
        "component_mach",
        "componentmachine componentmachines exceptions",
        {
            "component_id": names.COMPONENT,
            "machine_id": names.MACHINE,
            "slots_used": names.SLOTS_USED,
            "time_to_change_feeder": names.FEEDER_CHANGE,
            "time_to_place": names.PLACE_TIME,
            "feasible_placement": names.CAN_PLACE,
            "card_load_time": names.LOAD_TIME[:1],  # the thesis keeps it here
            "cph": names.CPH,
        },
        needs=tuple(
            f"component_id machine_id {value}"
            for value in ("slots_used", "time_to_place", "time_to_change_feeder", "feasible_placement", "cph")
        ),
        needs_if_titled=("component_id machine_id",),
    ),
    Form(
        "card",
        "cards boards products schedule demand quantities orders",
        {
            "card_description": _CARD_DESCRIPTION,
            "card_id": names.CARD_IN_LIST,
            "two_pass": names.TWO_PASS,
            "setup_class": names.SETUP_CLASS,
            "lead_hours": names.LEAD_TIME,
            **_PROGRESS,
            "production_qty": names.ORDERED,
        },
        needs=("card_id",),
        if_titled={"card_id": "id"},
        unused=names.UNUSED_IN_LISTS,
    ),
    Form(
        "card_line",
        "cardlines allowedlines",
        {"card_id": names.CARD, "line_id": names.LINE, "feasible_assignment": names.CAN_RUN},
        needs=("card_id line_id",),
    ),
    Form(
        "component_card",
        "cardcomponent componentcards bom boms billofmaterials",
        {"card_id": names.CARD, "component_id": names.COMPONENT, "side": names.SIDE, "component_qty": names.PLACEMENTS},
        needs=("card_id component_id",),
    ),
    Form(
        "card_order",
        "cardorders orders order workorders openorders jobs aufträge fertigungsaufträge",
        {
            "card_description": _CARD_DESCRIPTION,
            "release_at": names.RELEASE,
            "due_time": names.DUE_TIME,
            "due_at": names.DUE,
            "due_week": names.DUE_WEEK,
            "done_front": names.DONE_FRONT,
            "done_back": names.DONE_BACK,
            **_PROGRESS,
            "order_qty": names.ORDERED,
            "card_id": names.CARD_IN_LIST,
            "line_id": names.LINE_OF_ORDER,
            "order_position": names.ORDER_POSITION,
            "operation": names.OPERATION,
            "order_id": names.ORDER,
            "priority": names.PRIORITY,
            "side": names.SIDE,
            "two_pass": names.TWO_PASS,
            "setup_class": (),
            "lead_hours": (),
        },
        needs=(
            *(f"card_id {column}" for column in ("order_id", "due_at", "release_at", "done_front", "done_back")),
            *(
                f"order_id {column}"
                for column in (*TABLES["card_order"].values, "open_qty", "completed_qty", "status", "closed")
            ),
            "order_id completed_share",
        ),
        unused=names.UNUSED_IN_LISTS,
        favour=0.2,
    ),
    Form(
        "shift",
        "shifts shiftplan shiftpattern workinghours calendar schichten schichtplan arbeitszeiten horaires turnos turni",
        {"line_id": names.LINE, **_WEEK, "shifts": names.SHIFTS, "shift_name": names.SHIFT_NAME, "works": names.WORKS},
        needs=(
            *(f"{column} starts ends" for column in ("weekday", "line_id", "shifts", "shift_name")),
            "weekday shifts",
            "weekday hours_per_day",
        ),
        needs_if_titled=("starts ends", "starts hours_per_shift", "shifts", "hours_per_day"),
        if_titled={"hours_per_shift": "hours length duration stunden"},
        favour=0.3,
    ),
    Form(
        "downtime",
        "downtimes holidays holiday maintenance shutdown shutdowns closures calendar feiertage wartung stillstand "
        "stillstände betriebsferien arrêts fermetures festivos paradas fermi",
        {
            "line_id": names.LINE,
            "machine_id": names.MACHINE,
            "starts_at": names.FIRST_DAY,
            "ends_at": names.LAST_DAY,
            "starts": names.STARTS,
            "ends": names.ENDS,
            "duration": names.DURATION,
            "reason": names.REASON,
        },
        needs=("starts_at reason", "line_id starts_at ends_at", "line_id starts_at starts ends"),
        needs_if_titled=("starts_at",),
        if_titled={"reason": f"{' '.join(names.DESCRIPTION)} comment note notes what remark bemerkung"},
    ),
    Form(
        "mounted_feeder",
        "mountedfeeders mounted feeders feeder feederlist fixedfeeders currentsetup rüstung rüstliste",
        {
            "machine_id": names.MACHINE,
            "component_id": names.COMPONENT,
            "line_id": names.LINE,
            "slot": names.SLOT,
            "fixed": names.FIXED,
            "mounted": names.MOUNTED,
        },
        needs=("machine_id component_id", "line_id component_id slot"),
        needs_if_titled=("component_id slot", "line_id component_id"),
        if_titled={"slot": "slots feederslots feeder"},
        favour=0.5,
    ),
    Form(
        "package_rule",
        "packagerules packages",
        {"pattern": (), "component_size": names.PACKAGE, "placed_by_hand": names.BY_HAND, "priority": ()},
        needs=("pattern",),
        if_titled={"pattern": "id"},
    ),
]
FORMS = {form.name: form for form in _FORMS}


def forms_titled(title: str) -> list[Form]:
    """Those that a sheet or a file of this name may hold. "Orders" may be quantities or dated orders."""
    wanted = normalise(title).strip("0123456789")
    return [form for form in _FORMS if wanted in word_set(f"{form.name} {form.titles}")]


def names_of(*meanings: str) -> dict[str, str]:
    """The plain headers of these columns, as `normalise` gives them, for sheets that are of no form."""
    return {name: meaning for meaning in meanings for name in word_set(f"{meaning} {_PLAIN_NAMES[meaning]}")}
