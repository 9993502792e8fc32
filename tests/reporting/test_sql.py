"""`lineassign sql`."""

import re

import pytest

from tests.support.places import REPOSITORY

EXAMPLES = re.findall("```sql\n(.*?)```", (REPOSITORY / "docs/database.md").read_text(encoding="utf-8"), re.DOTALL)


def test_the_manuals_queries_all_find_rows(planned, cli, monkeypatch):
    monkeypatch.chdir(planned.parent)
    (planned.parent / "stock.csv").write_text("component_id,on_hand\nR,5\n")
    assert len(EXAMPLES) >= 12
    for query in EXAMPLES:
        assert cli("sql", planned, query, "--format", "json").json(), query


def test_an_answer_can_be_written_and_joined_again(planned, cli, monkeypatch):
    monkeypatch.chdir(planned.parent)
    for name in ("out.parquet", "out.csv", "out.xlsx"):
        assert cli("sql", planned, "SELECT line_id, capacity_hours FROM line", "--output", name).exit_code == 0
    for name in ("out.parquet", "out.csv"):
        found = cli(
            "sql",
            planned,
            f"SELECT machine_id, capacity_hours FROM machine JOIN '{name}' USING (line_id) ORDER BY 1",
            "--format",
            "json",
        )
        assert found.json() == [{"machine_id": "A1", "capacity_hours": 1}, {"machine_id": "B1", "capacity_hours": None}]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * FROM cards", 'Did you mean "card"'),
        ("SELECT card_idd FROM card", "card_id"),
        ("DELETE FROM card", "only reads"),
        ("COPY card TO 'plant.db'", "only reads"),
        ("COPY (PIVOT run ON strategy) TO 'plant.db'", "Error"),
        ("SELECT 1; DROP TABLE card", "one query"),
        ("SELECT * FROM 'missing.csv'", "missing"),
    ],
)
def test_a_mistake_or_a_write_is_refused_and_changes_nothing(planned, cli, monkeypatch, query, message):
    monkeypatch.chdir(planned.parent)
    before = planned.read_bytes()
    outcome = cli("sql", planned, query)
    assert (outcome.exit_code, message in outcome.stderr, planned.read_bytes() == before) == (2, True, True)
