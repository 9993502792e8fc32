"""All the paper that was asked for, with what every page of it must say."""

from collections.abc import Iterable
from dataclasses import dataclass

from lineassign.domain.errors import InputError
from lineassign.domain.wording import listed
from lineassign.reporting.paper.dispatch_lists import dispatch_list_bundles
from lineassign.reporting.paper.form import Bundle, Paper
from lineassign.reporting.paper.loading_lists import loading_list_bundles
from lineassign.reporting.paper.pick_lists import pick_list_bundles
from lineassign.reporting.paper.setup_sheets import setup_sheet_bundles
from lineassign.reporting.reports import Reports
from lineassign.reporting.selection import Selection
from lineassign.reporting.summary import caveats

MAKERS = {
    Paper.SETUPS: setup_sheet_bundles,
    Paper.DISPATCH: dispatch_list_bundles,
    Paper.LOADING: loading_list_bundles,
    Paper.PICK: pick_list_bundles,
}


@dataclass(frozen=True)
class Stack:
    """`stamp` tells one plan's paper from another's, and `why_empty` is None where there is any."""

    title: str
    bundles: list[Bundle]
    stamp: str
    caveats: list[str]
    why_empty: str | None

    @property
    def days(self) -> list[str]:
        return sorted({day for bundle in self.bundles for day in bundle.days})

    def of_kind(self, kind: Paper) -> list[Bundle]:
        return [bundle for bundle in self.bundles if bundle.kind == kind]


def make_stack(reports: Reports, kinds: Iterable[Paper] = Paper, selection: Selection | None = None) -> Stack:
    summary, kinds = reports.summary, list(kinds)
    selection = (selection or Selection()).with_date(summary)
    if selection.part is not None:
        raise InputError("A sheet or a list is printed whole, so --part does not apply to it. Leave it out.")
    selection.check_names(reports)
    bundles = [bundle for kind in kinds for bundle in MAKERS[kind](reports, selection)]
    title = listed(f"{kind.noun}s" for kind in kinds)
    label = f" ({summary['label']})" if summary["label"] else ""
    made = f", made {summary['created_at'][:16].replace('T', ' ')} UTC" if summary["created_at"] else ""
    stamp = f"{reports.plant}, run {reports.run}{label}{made}"
    return Stack(title, bundles, stamp, caveats(summary), None if bundles else _why_empty(reports, kinds, selection))


def _why_empty(reports: Reports, kinds: list[Paper], selection: Selection) -> str:
    if not reports.summary["setups"]:
        return f"Run {reports.run} has nothing to build."
    if kinds == [Paper.LOADING] and not reports.summary["crew"]:
        return f"Run {reports.run} has no loading list, because no line that works in it has an offline crew."
    what = f"Run {reports.run} has no {kinds[0].noun if len(kinds) == 1 else 'paper'}"
    if not selection.asked:
        return f"{what}."
    earlier = selection.day and Paper.DISPATCH not in kinds
    return f"{what} for {selection}." + " A setup's paper comes on the day on which the setup is made." * bool(earlier)
