"""A loading list for each setup that an offline crew loads, with a table for each machine's trolley."""

from collections.abc import Iterator

from lineassign.domain.wording import counted, duration, moment
from lineassign.reporting.paper.columns import FEEDER_COLUMNS, TICK, class_note, feeder_cells, setup_name
from lineassign.reporting.paper.form import Bundle, Form, Grid, Paper, Row
from lineassign.reporting.reports import Reports
from lineassign.reporting.selection import Selection, setup_days
from lineassign.reporting.table import Record, by


def loading_list_bundles(reports: Reports, selection: Selection, groups: set[int]) -> Iterator[Bundle]:
    days = setup_days(reports, with_loading=True)
    setups = [one for one in reports.of_setups("crew", groups) if selection.day in (None, *days[one["group_id"]])]
    feeders = by(reports.of_setups("setups", {setup["group_id"] for setup in setups}), "group_id", "action")
    for setup in setups:
        group = setup["group_id"]
        grids = [
            _trolley(machine, rows)
            for (machine,), rows in by(feeders[group, "add"], "machine_id").items()
            if selection.machine in (None, machine)
        ]
        if grids:
            about = f"{counted(setup['feeders_to_load'], 'feeder')} for the offline crew"
            name, signed_by = setup_name(setup), ("Loaded by", "Checked by")
            notes = [*_notes(setup), *filter(None, map(class_note, reports.by("families", "group_id")[group,]))]
            form = Form(name, about, "Needed by", setup["needed_at"], notes, grids, signed_by)
            yield Bundle(Paper.LOADING, name, about, setup["line_id"], days[group], group, [form])


def _trolley(machine: str, feeders: list[Record]) -> Grid:
    slots = counted(sum(row["slots_used"] for row in feeders), "slot")
    rows = [Row((True, *feeder_cells(row))) for row in feeders]
    return Grid(f"For {machine}: {counted(len(feeders), 'feeder')}, {slots}", [TICK, *FEEDER_COLUMNS], rows)


def _notes(setup: Record) -> list[str]:
    notes = [f"Loading takes a crew of {setup['offline_crew']} about {duration(setup['loading_hours'])}."]
    if setup["load_from_at"]:
        notes.append(f"The spare trolleys are free from {moment(setup['load_from_at'])}.")
    elif setup["sequence"] > 1:
        notes.append(f"The spare trolleys are free once setup {setup['sequence'] - 1} is on the line.")
    if setup["line_waits_hours"]:
        notes.append(f"As planned, the line waits {duration(setup['line_waits_hours'])} for these feeders.")
    return notes
