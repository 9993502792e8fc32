"""An invented shop to import files into, in the process and on a fixed day."""

from datetime import date

import pytest

from lineassign import InputError
from lineassign.services.import_tables import Request, import_tables
from tests.support.places import REPOSITORY
from tests.support.small_plant import edit, inputs, make_database, rows

FILES = REPOSITORY / "tests/fixtures/shop"
TODAY = date(2026, 12, 18)  # a Friday
CARDS = "Plaits Rings Marbles Blades Stages Veils Yarns Links Kinks Ripples Clouds Tides2 Shades Warps Ears 100234"

PARTS = f"""
INSERT INTO component (component_id, component_size)
VALUES ('511-STM32F373CCT6', 'QFP'), ('512-1N4148WT', '0603'), ('R10K', '0402');
INSERT INTO card (card_id) VALUES {", ".join(f"('{card}')" for card in CARDS.split())};
INSERT INTO component_card (card_id, component_id, side, component_qty)
SELECT card_id, component_id, 'F', 2 FROM card, component;
INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES ('Rings', 'R10K', 'B', 9);
"""
LINES = """
INSERT INTO line (line_id) VALUES ('SMT 1'), ('SMT 2');
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots)
VALUES ('P&P 1A', 'SMT 1', 1, 'Juki RS-1R', 9), ('P&P 2A', 'SMT 2', 1, 'Mycronic MY300', 9);
INSERT INTO placement_rule SELECT machine_type, component_size, 2, 0.5 FROM machine, component;
"""


class Shop:
    def __init__(self, folder, script=PARTS + LINES):
        self.path = make_database(folder / "plant.db", script)
        self.account = None

    def file(self, content, name):
        """A name stands for that file of tests/fixtures/shop, and text for a CSV file that holds it."""
        if not isinstance(content, str):
            return content
        if "\n" not in content:
            return FILES / content
        path = self.path.with_name(f"{name}.csv")
        path.write_text(content, encoding="utf-8")
        return path

    def load(self, *contents, name="export", **options):
        paths = [self.file(content, f"{name}{at or ''}") for at, content in enumerate(contents)]
        imported = import_tables(self.path, paths, Request(today=TODAY, **options))
        self.account = imported.account
        return imported

    def refusal(self, *contents, **options):
        """The error of an import that must be refused, and must change nothing."""
        before = inputs(self.path)
        with pytest.raises(InputError) as refused:
            self.load(*contents, **options)
        assert inputs(self.path) == before
        return refused.value

    @property
    def warnings(self):
        return "\n".join(remark.text for remark in self.account.ranked() if remark.is_warning)

    def rows(self, query):
        return rows(self.path, query)

    def edit(self, script):
        edit(self.path, script)

    def orders(self):
        """Each order's number, card, boards left and due date."""
        return self.rows("SELECT order_id, card_id, order_qty - done_front, due_at FROM card_order ORDER BY 1, 2")

    def quantities(self):
        return dict(self.rows("SELECT card_id, production_qty FROM card WHERE production_qty"))
