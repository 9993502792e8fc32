"""Turn a list's priorities into weights of lateness."""

from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.units import Dimension, heading, unit_named
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import priority_words
from lineassign.ingest.tables.records import Source
from lineassign.ingest.wording import option


def weigh_priorities(context: Context, source: Source) -> None:
    """A number is a weight, unless the planner says that it is a rank. Words have their weights already."""
    layout = source.layout
    at, header = layout.columns.get("priority"), layout.heading("priority")
    numbered = [
        record.values
        for record in source.records
        if record.values.get("priority") is not None and normalise(record.row.cell(at)) not in priority_words()
    ]
    numbers = sorted({values["priority"] for values in numbered})
    unit = unit_named(layout.answers.peek("unit", header) or "") or heading(header).unit
    if not numbers or (layout.is_own("priority") and not unit):
        return
    if unit and unit.dimension == Dimension.RANK:
        weights = {number: len(numbers) - place + 1 for place, number in enumerate(numbers)}  # an empty cell has 1
    else:
        weights = {number: number + (numbers[0] == 0) for number in numbers}  # with 0, being late would cost nothing
    if not unit and len({record.values.get("priority") for record in source.records}) > 1:
        context.findings.warn(
            "priorities",
            f"{layout.sheet}: a greater {header} was taken as more urgent. If 1 is your most urgent, give "
            f"{option('--unit', f'{header}=rank')}. If not, {option('--unit', f'{header}=weight')} ends this warning.",
        )
    for values in numbered:
        values["priority"] = weights[values["priority"]]
