"""Make each case's database. A variant of a synthetic plant is made from a plan of the plain one."""

import shutil
import sqlite3
import subprocess
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from benchmarks.cases import SHARED, USUAL_LIMITS, Case, best_known
from lineassign.database.connection import create_database, open_database
from lineassign.database.inputs.load import load_plant
from lineassign.database.plans.runs import read_run
from lineassign.database.samples.synthetic import insert_tables, make_plant
from lineassign.domain.cost import price

Planned = Callable[[Case], Path]  # a database that holds a run of the case

START = "2027-01-04 06:00"  # a Monday, as the tool that adds orders has it
PUBLIC_START = "2027-01-04 00:00"
SECOND_SHOP_START = "2026-12-21 06:00"
SECOND_SHOP = """DELETE FROM card_order WHERE order_id = 'WO-5139';
                 UPDATE card_order SET order_qty = 20000 WHERE order_id = 'WO-5138';
                 UPDATE line SET changeover_time = 1200, card_change_time = 600;
                 UPDATE machine SET time_to_change_feeder = 90 WHERE total_slots > 0"""
MIN_LOT = 10  # boards
FIXING_SECONDS = 60
PREPARED = "UPDATE line SET starts_prepared = 1;"
FIRST_SETUPS = """INSERT INTO mounted_feeder (machine_id, component_id)
                  SELECT machine_id, component_id FROM feeder JOIN card_group USING (run_id, group_id)
                  WHERE sequence = 1"""


def start_of(case: Case) -> str:
    if case.plant.startswith("second shop"):
        return SECOND_SHOP_START
    return PUBLIC_START if "/" in case.plant else START


def make_database(case: Case, seed: int, database: Path, planned: Planned) -> float | None:
    """Return the seconds that the case's aim is to be compared with, if there are any."""
    if "/" in case.plant:
        kind, file = case.plant.split("/")
        known = float(_tool("load_benchmark.py", kind, file, database))
        return min(known, float(best_known(kind)[case.plant].get("prototype", known)))
    if case.plant.endswith("+lots"):
        shutil.copyfile(planned(case._replace(plant=case.plant.removesuffix("+lots"))), database)
        _python("-m", "lineassign", "runs", database, "--delete", _latest_run(database))
        _edit(database, f"UPDATE card SET min_lot = {MIN_LOT}")
        return None
    if case.plant.endswith(" shop"):
        _make_shop(case.plant, database)
        return None
    return _make_synthetic(case, seed, database, planned)


def _make_shop(name: str, database: Path) -> None:
    if name == "example shop":
        _python("-m", "lineassign", "init", database, "--example", "--start", START.partition(" ")[0])
        return
    folder = SHARED / "data" / "second-shop"
    _python("-m", "lineassign", "import", database, folder / "shop.xlsx")
    _python("-m", "lineassign", "import-bom", database, SHARED / "data/boards/portfolio", folder / "Mainframe.xlsx")
    _python("-m", "lineassign", "import", database, folder / "orders.xlsx")
    _edit(database, SECOND_SHOP)


def _make_synthetic(case: Case, seed: int, database: Path, planned: Planned) -> float | None:
    shape, _, variant = case.plant.partition("+")
    plain = Case(shape, case.strategy, "auto", USUAL_LIMITS.get(shape, 20))
    if variant in ("dated", "scattered"):
        shutil.copyfile(planned(plain if variant == "dated" else plain._replace(strategy="family")), database)
        known = float(_tool("add_orders.py", database, "--seed", seed, *["--scatter"] * (variant == "scattered")))
        return known if variant == "dated" else None
    if variant == "parts":
        shutil.copyfile(planned(plain._replace(plant=f"{shape}+dated")), database)
        return float(_tool("add_parts.py", database, "--seed", seed))
    if variant == "mounted":
        return _mount_first_setups(shutil.copyfile(planned(plain), database))
    with create_database(database) as db:
        insert_tables(db, make_plant(shape, seed))
    if variant == "fixed":
        _python("-m", "lineassign", "fix-feeders", database, "--apply", "--time-limit", FIXING_SECONDS)
        return _total(planned(plain))
    if variant == "crew":
        _edit(database, f"{PREPARED} UPDATE line SET offline_crew = 2")
        return _total(planned(plain._replace(plant=f"{shape}+instant")))
    if variant == "instant":
        _edit(database, f"{PREPARED} UPDATE machine SET time_to_change_feeder = 0")
    return None


def _mount_first_setups(database: Path) -> float:
    """Delete the run too, and return what its plan costs once its first setups are in place."""
    _edit(database, FIRST_SETUPS)
    with open_database(database, writable=False) as db:
        total = price(load_plant(db), read_run(db, 1).plan).total_time
    _python("-m", "lineassign", "runs", database, "--delete", 1)
    return total


def _latest_run(database: Path) -> int:
    with open_database(database, writable=False) as db:
        return read_run(db, None).id


def _total(database: Path) -> float:
    with closing(sqlite3.connect(database)) as connection:
        return float(connection.execute("SELECT total_time FROM run").fetchone()[0])


def _edit(database: Path, script: str) -> None:
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript(script)


def _tool(name: str, *arguments: object) -> str:
    return _python("-B", SHARED / "tools" / name, *arguments)


def _python(*arguments: object) -> str:
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True, text=True).stdout
