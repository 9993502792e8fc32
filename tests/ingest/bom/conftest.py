"""Import BOMs into an empty plant, and look at what it then holds."""

import shutil

import pytest

from lineassign.database.connection import create_database
from lineassign.services.import_boms import BomRequest, import_boms
from tests.support.small_plant import rows


class Shop:
    def __init__(self, folder, db):
        self.folder, self.db, self.result = folder, db, None

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, *paths, **options):
        """Return the first card, whose designators must all be accounted for."""
        self.result = import_boms(self.db, paths, BomRequest(**options))
        for card in self.result.cards:
            assert card.designators == card.placed + card.by_hand + card.not_fitted + card.not_a_part
        return next(iter(self.result.cards), None)

    def load(self, *texts, card="K", **options):
        """Import texts as the files of one card."""
        return self.read(*(self.write(f"{at}.csv", text) for at, text in enumerate(texts)), card=card, **options)

    def rows(self, query):
        return rows(self.db, query)

    def bom(self, card=None):
        stored = self.rows("SELECT card_id, component_id, side, component_qty FROM component_card ORDER BY 2, 3")
        return [row[1:] for row in stored if card in (None, row[0])]

    def classes(self):
        """By designator, with "hand" for a part that is placed by hand."""
        return dict(
            self.rows(
                "SELECT designator, iif(placed_by_hand, 'hand', component_size) "
                "FROM component_designator JOIN component USING (component_id)"
            )
        )

    @property
    def warnings(self):
        return "\n".join(remark.text for remark in self.result.account.remarks if remark.is_warning)


@pytest.fixture(scope="session")
def empty_db(tmp_path_factory):
    path = tmp_path_factory.mktemp("boms") / "empty.db"
    with create_database(path):
        pass
    return path


@pytest.fixture
def shop(empty_db, tmp_path):
    return Shop(tmp_path, shutil.copyfile(empty_db, tmp_path / "plant.db"))
