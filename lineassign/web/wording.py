"""The planner's words for what the database and the command line call otherwise."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lineassign.database.changing.differences import Difference
from lineassign.database.changing.editing import FaultyRowError
from lineassign.database.inputs.checks import Fault
from lineassign.domain.errors import InputError
from lineassign.domain.objective import Objective
from lineassign.domain.options import Strategy
from lineassign.ingest.tables.columns import COLUMNS
from lineassign.reporting.table import heading
from lineassign.services.editing import BadCellError
from lineassign.services.report import Paper

STRATEGIES = {
    Strategy.FAMILY: ("Cards share setups", "Cards with many parts in common run on one setup."),
    Strategy.SEQUENCE: ("Feeders stay on", "As well as that, a feeder stays mounted if a later setup needs it."),
    Strategy.UNIQUE: ("A setup for each job", "Each side of each order gets a setup of its own."),
}
OBJECTIVES = {
    Objective.TIME: ("Fewest hours", "The least work in all, even if a line stands idle."),
    Objective.FINISH: ("Earliest finish", "Spread the work, so that the last line is done soonest."),
}
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

PAPERS = {
    Paper.SETUPS: ("Setup sheets", "A page for each setup, with the feeders of every machine."),
    Paper.DISPATCH: ("Dispatch lists", "What each line builds, in order, with the times."),
    Paper.LOADING: ("Loading lists", "What the offline crew puts on the spare trolleys, and by when."),
    Paper.PICK: ("Pick lists", "The parts that the store hands out for each setup."),
}

TABLES = {
    "card_order": "Orders",
    "line": "Lines",
    "machine": "Machines",
    "shift": "Shifts",
    "downtime": "Downtime",
    "mounted_feeder": "Mounted feeders",
    "card": "Cards",
    "component": "Parts",
    "placement_rule": "Speeds",
    "card_line": "Allowed lines",
    "component_card": "BOM rows",
    "component_mach": "Speeds of single parts",
    "package_rule": "Package rules",
    "stock": "Stock",
}
_COLUMNS = {
    "capacity_hours": "Capacity (h)",
    "card_change_time": "Card change (s)",
    "card_load_time": "Load time (s)",
    "changeover_time": "Changeover (s)",
    "completed_qty": "Boards built",
    "component_id": "Part",
    "component_qty": "Placements",
    "cph": "Rated CPH",
    "dnp": "Not fitted",
    "done_back": "Backs done",
    "done_front": "Fronts done",
    "ends_at": "Until",
    "feasible_assignment": "Allowed",
    "feasible_placement": "Can place",
    "ignore": "not used",
    "lead_hours": "Lead time (h)",
    "machine_type": "Type",
    "number": "Part number",
    "open_qty": "Boards still open",
    "panel_qty": "Panels",
    "production_qty": "Quantity",
    "release_at": "Kit ready",
    "slots_used": "Feeder slots",
    "starts_at": "From",
    "time_to_change_feeder": "Feeder change (s)",
    "time_to_place": "Placement (s)",
    "total_slots": "Slots",
    "two_pass": "No flipper",
}

# The services' messages name the command line's options. These are the controls that do the same here.
_CONTROLS = {
    r'plan again with --keep-plan \d+ --until "([^"]*)"': r"replan with it frozen until \1",
    r"--keep-plan \d+ is why": "The frozen part is why",
    r"--keep-plan( \d+)?": "the frozen part",
    r"an earlier --until, or leave both out": "an earlier time under “Frozen until”",
    r"not allowed, by card_line or the run's what-if": "not allowed for this card",
    r"Nothing is kept:": "Nothing is frozen:",
    r"--until": "“Frozen until”",
    r"--objective finish": "“Earliest finish”",
    r"--strategy": "the strategy",
    r"--time-limit": "“Search time”",
    r"--allow-overtime": "“Allow overtime”",
    r"--start": "“Start”",
    r"--to": "“Book up to”",
    r"--replace": "“Replace”",
    r"--zero-missing": "“Cards left out”",
    r"--table( card_order)?": "“Table”",
    r"--encoding": "“Encoding”",
    r"--sheet": "“Sheet”",
    r"--card": "“Card”",
    r"--qty": "“Quantity”",
    r"--(dates|decimal|unknown-cards) (\w+)": r"“\2”",
    r'(as in |with )?(--column "?\w+=HEADER"? ?)*--column "?\w+=HEADER"?': "in the list of columns",
    r"with `import-bom --same`, or .* with `import-bom --review`": "under “Parts to review”",
    r"`(lineassign )?import-bom --(same|review)`": "“Parts to review”",
    r"(?<=a BOM, )read it with `lineassign import-bom`": "say so under “Read as”",
    r"empty \(NULL\)": "empty",
    r"with `(lineassign )?import(-bom| DB FILE)?`": "under “Bring in”",
    r"`(lineassign )?import(-bom)?`": "“Bring in”",
    r"or `remove`": "or “Edit”",
    r"as `lineassign template` does": "as the blank workbook does",
    r"`(lineassign )?export` shows them in placement_rule": "They are under Edit, Speeds",
    r"`(lineassign )?export`": "“Edit”",
    r"`lineassign template` writes a workbook": "“Bring in” has a blank workbook",
    r"`(lineassign )?run`": "“Plan”",
    r"`(lineassign )?undo`": "Undo",
    r"`advance`": "the last booking",
    r"`(lineassign )?check`": "“Edit”",
}
_CHANGES = {"import(-bom)? ": "bring in ", "advance to ": "book up to "}
PAIRED_OPTION = re.compile(r'--(column|unit|status) (?!"?\w*=?HEADER)(?:"([^"=]*=[^"]*)"|(\w+=\w*))')
_STORED_NAME = re.compile(rf"(?<![\w/.'-])({'|'.join(name for name in (*TABLES, *COLUMNS) if '_' in name)})(?!\w|\.\w)")


def table(name: str) -> str:
    return TABLES.get(name, name)


def counts(difference: Difference) -> str:
    return ", ".join(f"{count:,} {action}" for action, count in difference.counts().items())


def strategy(name: str) -> str:
    return STRATEGIES[Strategy(name)][0]


def meaning(name: str, among: Iterable[str]) -> str:
    """What a file's column may be. It has no unit, as the file's own counts, and it differs from the others."""

    def title(name: str) -> str:
        return column(name).replace(" (s)", " time").replace("time time", "time").removesuffix(" (h)")

    is_shared = any(title(other) == title(name) for other in among if other != name)
    return sentence(name.replace("_", " ")) if is_shared else title(name)


def column(name: str) -> str:
    return _COLUMNS.get(name) or heading(name)


def fault(found: Fault) -> str:
    """What is wrong and what to do, without the table and the row."""
    value = "" if found.value == "NULL" else f"{found.value} "
    cell = f"{column(found.column)} {value}" if found.column else ""
    return plain(sentence(f"{cell}{found.problem}. {found.remedy}"))


@contextmanager
def as_on_the_page() -> Iterator[None]:
    """Reword the refusal of a row, which stands beside that row and so need not name it."""
    try:
        yield
    except BadCellError as error:
        raise InputError(f"{column(error.column)} {error.problem}") from error
    except FaultyRowError as error:
        first, *others = map(fault, error.faults)
        raise InputError(first, others) from error


def pair(option: str, setting: str) -> str:
    """An answer such as --column due_at=Termin, which reads "Termin: Due"."""
    if option != "column":
        return ": ".join(setting.rsplit("=", 1))
    meaning, _, header = setting.partition("=")
    return f"{header or 'No column'}: {column(meaning)}"


def plain(message: str) -> str:
    """A service's message, with this page's controls and titles in place of options and the names of columns."""
    message = PAIRED_OPTION.sub(lambda found: f"“{pair(found[1], found[2] or found[3])}”", message)
    for option, control in _CONTROLS.items():
        message = re.sub(rf"(?<![\w-]){option}(?![\w-])", control, message)
    return _STORED_NAME.sub(lambda found: f"“{TABLES.get(found[0]) or column(found[0])}”", message)


def change(description: str) -> str:
    """What Undo calls a change."""
    for command, words in _CHANGES.items():
        description = re.sub(rf"^{command}", words, description)
    return plain(description)


def sentence(text: object) -> str:
    """With a capital first letter, and the rest as it is."""
    return str(text)[:1].upper() + str(text)[1:]
