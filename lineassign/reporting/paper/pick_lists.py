"""A pick list for each setup: what the store brings to the line, and what is there already."""

from collections.abc import Iterator
from itertools import pairwise

from lineassign.domain.wording import counted, listed, moment
from lineassign.reporting.paper.columns import PART_COLUMNS, TICK, setup_name
from lineassign.reporting.paper.form import Bundle, Column, Form, Grid, Noted, Paper, Row, Style
from lineassign.reporting.reports import Reports
from lineassign.reporting.selection import Selection
from lineassign.reporting.table import Record, by

COLUMNS = [TICK, *PART_COLUMNS, Column("For", Style.WORD), Column("Pieces", Style.COUNT), Column("Picked", Style.BLANK)]


def pick_list_bundles(reports: Reports, selection: Selection, groups: set[int]) -> Iterator[Bundle]:
    """A setup's parts are needed when work on it can begin. That is on one day, so that none is picked twice."""
    loading = {setup["group_id"]: setup["load_from_at"] for setup in reports["crew"]}
    needed = {group: loading.get(group) or reports.start_of(group) for group in groups}
    groups = {group for group, time in needed.items() if selection.day in (None, time and time[:10])}
    previous = {
        setup["group_id"]: before
        for line in reports.by("families", "line_id").values()
        for before, setup in pairwise(line)
        if setup["group_id"] in groups
    }
    feeders = by(reports.of_setups("setups", groups | {one["group_id"] for one in previous.values()}), "group_id")
    kits = by(reports.of_setups("kitting", groups), "group_id", "placed_by")
    for setup in reports.of_setups("families", groups):
        group = setup["group_id"]
        before = feeders[previous[group]["group_id"],] if group in previous else []
        grids = list(_grids(feeders[group,], before, kits[group, "hand"], _short(reports, group)))
        passes = reports.by("cards", "group_id")[group,]
        names = (f"{one['order_id']} ({one['card_id']})" if one["order_id"] else one["card_id"] for one in passes)
        form = Form(
            title=setup_name(setup),
            subtitle=counted(sum(len(grid.rows) for grid in grids), "part"),
            when_label="Needed by",
            when=needed[group],
            notes=[f"For {listed(names, len(passes))}.", "Nothing is added for scrap."],
            grids=grids,
            signed_by=("Picked by", "Received by"),
        )
        days = [form.when[:10]] if form.when else []
        yield Bundle(Paper.PICK, form.title, setup["card_list"], setup["line_id"], days, group, [form])


def _grids(feeders: list[Record], before: list[Record], by_hand: list[Record], short: dict[str, str]) -> Iterator[Grid]:
    """`before` are the feeders of the line's previous setup, whose reels the store may not have back yet."""

    def row(part: Record, place: Noted | str, pieces: int) -> Row:
        name, shortage = part["component_id"], short.get(part["component_id"])
        cells = True, name, Noted(part["component_description"] or "", shortage), part["component_size"], place, pieces
        return Row((*cells, None), "alert" if shortage else "")

    to_bring, in_place = [], []
    in_use = {one["component_id"]: f"in setup {one['sequence']} too" for one in before if one["action"] != "remove"}
    for (name,), alike in sorted(by(feeders, "component_id").items()):
        staged = [one for one in alike if one["action"] != "remove"]
        # Each feeder needs a reel of its own, and one that comes off another machine will do.
        reels = sum((one["action"] == "add") - (one["action"] == "remove") for one in alike)
        machines, pieces = "\n".join(one["machine_id"] for one in staged), sum(one["pieces"] for one in staged)
        if reels > 0:
            note = f"bring {counted(reels, 'reel')}" if len(staged) > 1 else in_use.get(name)
            to_bring.append(row(alike[0], Noted(machines, note), pieces))
        elif pieces:
            in_place.append(row(alike[0], machines, pieces))
    for title, rows in {
        "To bring to the machines": to_bring,
        "On the machines already, to top up where the reel holds too few": in_place,
        "To be placed by hand": [row(part, "hand", part["pieces"]) for part in by_hand],
    }.items():
        if rows:
            yield Grid(f"{title}: {counted(len(rows), 'part')}", COLUMNS, rows)


def _short(reports: Reports, group: int) -> dict[str, str]:
    """A remark for each part whose stock runs out before this setup is done."""
    end = reports.by("schedule", "group_id")[group,][-1]["end_hours"]
    return {
        part["component_id"]: f"Short by {part['short_qty']:,} in this plan"
        + (f": the stock runs out {moment(part['runs_out_at'])}." if part["runs_out_at"] else ".")
        for part in reports.summary["shortages"]
        if part["runs_out_hours"] <= end
    }
