"""The designators that each machine places."""

import csv
import io
from itertools import islice

from lineassign.database.connection import Database
from lineassign.reporting.paper import Selection, selected_rows
from lineassign.reporting.sheets import by

COLUMNS = ("line_id", "group_id", "machine_id", "card_id", "side", "component_id", "placements")


def designators_as_csv(db: Database, run: int, selection: Selection) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow((*COLUMNS, "designators"))
    uses = (row for row in selected_rows(db, run, "where-used", Selection()) if row["machine_id"])
    wanted = {(row["group_id"], row["machine_id"]) for row in selected_rows(db, run, "slots", selection)}
    query = "SELECT designator FROM component_designator WHERE card_id = ? AND side = ? AND component_id = ?"
    with db.snapshot() as connection:
        for (*key, _), rows in by(uses, "card_id", "side", "component_id", "order_id").items():
            names = [name for (name,) in connection.execute(query, key)]
            dealt = iter(names * (sum(row["placements"] for row in rows) // max(len(names), 1)))
            for row in rows:
                own = " ".join(islice(dealt, row["placements"]))
                if (row["group_id"], row["machine_id"]) in wanted:
                    writer.writerow((*(row[column] for column in COLUMNS), own))
    return text.getvalue()
