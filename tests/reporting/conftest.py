import shutil

import pytest

from tests.reporting.floor import make_floor
from tests.reporting.week import W2, make_week, store_week
from tests.support.small_plant import edit, make_small_plant

NASTY = "=1+1<b>[/red]"


@pytest.fixture(scope="package")
def _planned(tmp_path_factory, cli):
    path = make_small_plant(tmp_path_factory.mktemp("planned") / "plant.db")
    edit(
        path,
        f"""INSERT INTO component (component_id, component_description, component_size, placed_by_hand, stock_qty)
        VALUES ('J', 'Header', 'THT', 1, NULL);
        INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES ('X', 'J', 'F', 2);
        UPDATE card SET card_id = '{NASTY}' WHERE card_id = 'Y';
        UPDATE component_card SET card_id = '{NASTY}' WHERE card_id = 'Y';""",
    )
    (path.parent / "order.csv").write_text(f"card,line,order\nX,A,1\n{NASTY},A,2")
    runs = [
        ("run", "--strategy", "unique"),
        ("run", "--strategy", "family"),
        ("evaluate", path.parent / "order.csv", "--strategy", "sequence"),
        ("run", "--hours", "A=0.01", "--without-line", "B", "--allow-overtime", "--iterations", 1),
        ("run", "--without-line", "A"),
    ]
    for command, *options in runs:
        assert cli(command, path, *options).exit_code == 0
    return path


@pytest.fixture
def planned(_planned, tmp_path):
    """The small plant, with card Y renamed NASTY and a part by hand on X.

    Its runs are: 1 unique, 2 family, 3 in sequence with X first, 4 overloaded, and 5 without line A.
    """
    return shutil.copyfile(_planned, tmp_path / "plant.db")


@pytest.fixture(scope="package")
def _week(tmp_path_factory, referee):
    path = make_week(tmp_path_factory.mktemp("week") / "plant.db")
    store_week(path)
    store_week(path, [[W2], ["W1"]], "family")
    for run in (1, 2):
        referee(path, run)
    return path


@pytest.fixture
def week(_week, tmp_path):
    """Run 1 is the plan of week.py. Run 2 is a family plan in which W2 and then W1 have setups of their own."""
    return shutil.copyfile(_week, tmp_path / "week.db")


@pytest.fixture(scope="package")
def _floor(tmp_path_factory, referee):
    path = make_floor(tmp_path_factory.mktemp("floor") / "plant.db")
    referee(path)
    return path


@pytest.fixture
def floor(_floor, tmp_path):
    """Run 1 is the plan of floor.py."""
    return shutil.copyfile(_floor, tmp_path / "floor.db")
