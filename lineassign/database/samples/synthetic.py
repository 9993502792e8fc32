"""Seeded synthetic plants, for the sample, the tests and the benchmarks.

S1-S3 and M1-M3 copy the published shape of the thesis's data sets: cards, lines, machines per line, component types
per card and in all, volume range and, for S, placements per card. The real bills of materials and machine times
were never published, so those are invented here.
H is a high-mix contract manufacturer, X is ten times M3, and T is small enough to solve by brute force.
"""

import random
from dataclasses import dataclass
from typing import Any

from lineassign.database.connection import Database
from lineassign.database.tables import INPUT_TABLES

Tables = dict[str, list[dict[str, Any]]]

# Package class: (share of component types, mean placements relative to a chip).
SIZES = {
    "0603": (30, 1.0), "0805": (22, 1.0), "1206": (9, 0.7), "SOT23": (9, 0.6), "TANT": (6, 0.6),
    "SO8": (8, 0.4), "SO16": (6, 0.4), "PLCC": (4, 0.2), "QFP": (4, 0.15), "BGA": (2, 0.1),
}  # fmt: skip
PASSIVES = ["0603", "0805", "1206", "SOT23", "TANT"]

# Package class: (slots, seconds), for a chip shooter, a flexible placer and a fine-pitch placer.
CHIP = {"0603": (1, 0.15), "0805": (1, 0.15), "1206": (1, 0.17), "SOT23": (1, 0.19),
        "TANT": (2, 0.26), "SO8": (2, 0.32), "SO16": (2, 0.38)}  # fmt: skip
FLEX = {"0603": (1, 0.55), "0805": (1, 0.55), "1206": (1, 0.55), "SOT23": (1, 0.55), "TANT": (1, 0.6),
        "SO8": (1, 0.65), "SO16": (2, 0.7), "PLCC": (2, 1.1), "QFP": (3, 1.6), "BGA": (3, 2.4)}  # fmt: skip
FINE = {"TANT": (1, 0.7), "SO8": (1, 0.7), "SO16": (1, 0.75), "PLCC": (2, 0.9), "QFP": (2, 1.2), "BGA": (2, 1.5)}

# Machine type: (rules, time factor, slots, card load time, feeder change time).
TYPES = {
    "CP6": (CHIP, 1.5, 140, 4.0, 90), "CP4": (CHIP, 2.0, 160, 5.0, 100),
    "IP3": (FLEX, 1.4, 74, 4.5, 120), "IP2": (FLEX, 1.8, 74, 5.5, 130), "QP": (FINE, 1.4, 64, 4.0, 120),
    "UNI-A": (FLEX, 0.8, 200, 4.0, 100), "UNI-B": (FLEX, 1.0, 180, 5.0, 90),
    "UNI-C": (FLEX, 1.15, 220, 5.0, 110), "UNI-D": (FLEX, 1.4, 160, 6.0, 80),
    "MOD": (CHIP, 0.5, 80, 3.0, 45), "MODX": (FLEX, 0.45, 90, 3.0, 60),
    "BIG": (CHIP, 0.4, 128, 3.0, 45), "BIGF": (FLEX, 0.4, 128, 3.0, 60),
    "TC": (CHIP, 1.0, 5, 4.0, 90), "TF": (FLEX, 1.0, 9, 4.5, 120),
}  # fmt: skip

# A line is its machine types in order; "|" marks the flipper.
NINE_LINES = [
    "CP6 | CP6 IP3 QP", "CP6 | CP6 IP3 QP", "CP6 | CP6 IP3 QP",
    "CP4 IP3", "CP4 CP4 IP3", "CP4 CP4 IP3", "CP4 IP3 QP", "CP4 IP2 IP2", "CP4 IP2 QP",
]  # fmt: skip
FOUR_LINES = ["MOD MOD MODX", "MOD MOD MODX", "MOD MODX MODX", "MOD MODX"]


@dataclass(frozen=True)
class Shape:
    lines: list[str]
    hours: float
    components: int
    volumes: tuple[int, int]
    types_per_card: list[int]
    placements_per_card: list[int] | None = None
    double_sided: float = 0.0
    changeover: float = 0.0
    card_change: float = 0.0
    skew: float = 1.0  # below 1, more cards have a high volume


def _ints(text: str) -> list[int]:
    return [int(word) for word in text.split()]


M1 = _ints("""44 77 49 86 91 9 51 4 24 20 24 13 90 51 26 67 45 53 56 61 11 170 31 66 67 86 44 12 101 70 119 197
    107 44 43 26 74 81 50 68 78 43 55 45 65 72 61 52 34 64 43 44 61 40 45 80 138 76 92 99 109 162 67 72""")
M2 = _ints("""44 77 49 86 11 9 51 4 4 24 20 24 13 90 51 61 62 26 76 76 67 45 59 53 56 61 29 11 97 96 148 204 31
    66 67 86 44 12 101 70 85 144 76 44 43 26 74 81 50 68 54 43 35 45 65 72 61 52 34 64 43 44 61 40 45 80 138 76
    92 99 109 162 67 72""")
M3 = _ints("""44 77 49 86 11 9 51 4 4 24 20 24 13 90 51 26 67 45 59 53 56 61 29 11 148 116 105 207 204 32 118 22
    23 76 31 95 66 67 86 44 12 101 70 85 144 76 43 22 44 43 26 74 81 50 68 54 43 35 45 40 65 72 61 45 52 34 58
    64 43 44 61 64 40 45 80 138 76 92 92 161 170 99 112 114 109 162 67 72""")
S_TAIL = "7 8 47 6 38 19 18 13 13 9 51 37 37 26 22"
S_TAIL_PLACED = "97 46 111 23 252 78 75 43 43 19 312 185 80 81 102"
UNI = ["UNI-A", "UNI-B", "UNI-C", "UNI-D"]

SHAPES = {
    "S1": Shape(UNI, 37.5, 285, (5, 960), _ints("16 25 17 53 20 " + S_TAIL), _ints("94 70 84 296 63 " + S_TAIL_PLACED)),
    "S2": Shape(UNI[:3], 52.5, 320, (10, 960), _ints("30 46 38 67 34 " + S_TAIL),
                _ints("108 98 168 310 77 " + S_TAIL_PLACED)),
    "S3": Shape(UNI[:3], 15, 220, (5, 74), _ints("110 88 121 88 4 22 11 11 44 22"),
                _ints("198 220 352 264 45 297 132 165 44 44")),
    "M1": Shape(NINE_LINES, 105, 2520, (3, 3385), M1, double_sided=0.3),
    "M2": Shape(NINE_LINES, 105, 2843, (1, 3309), M2, double_sided=0.3, skew=0.8),
    "M3": Shape(NINE_LINES, 105, 3200, (2, 2394), M3, double_sided=0.3, skew=0.7),
    "H": Shape(FOUR_LINES, 80, 2200, (5, 200), M1 + M2 + M3[:62], double_sided=0.4, changeover=600, card_change=300),
    "H10": Shape(FOUR_LINES * 3, 200, 15000, (5, 200), (M1 + M2 + M3[:62]) * 10,
                 double_sided=0.4, changeover=600, card_change=300),
    "D": Shape(["BIG BIG BIGF BIGF QP"] * 3, 110, 2500, (20, 600),
               [random.Random(n).randint(180, 380) for n in range(40)],
               double_sided=0.9, changeover=900, card_change=600),
    "X": Shape(NINE_LINES * 3, 350, 32000, (2, 2394), M3 * 10, double_sided=0.3, skew=0.7),
    "T": Shape(["TC | TF", "TC TF"], 1.5, 8, (2, 200), [4, 3, 4, 3], double_sided=0.5, changeover=60, card_change=30),
}  # fmt: skip


def _make_lines(shape: Shape, tables: Tables) -> None:
    for number, layout in enumerate(shape.lines, 1):
        words = layout.split()
        tables["line"].append({
            "line_id": f"L{number}", "line_description": layout, "capacity_hours": shape.hours,
            "flipper_after": words.index("|") if "|" in words else None,
            "changeover_time": shape.changeover, "card_change_time": shape.card_change,
        })  # fmt: skip
        for position, kind in enumerate((word for word in words if word != "|"), 1):
            _, _, slots, load, change = TYPES[kind]
            tables["machine"].append({
                "machine_id": f"L{number}-{position}", "line_id": f"L{number}", "position": position,
                "machine_type": kind, "total_slots": slots, "card_load_time": load, "time_to_change_feeder": change,
            })  # fmt: skip
    for kind in sorted({machine["machine_type"] for machine in tables["machine"]}):
        rules, factor, *_ = TYPES[kind]
        for size, (slots, seconds) in rules.items():
            tables["placement_rule"].append({
                "machine_type": kind, "component_size": size, "slots_used": slots,
                "time_to_place": round(seconds * factor, 3),
            })  # fmt: skip


def _draw_part_lists(shape: Shape, rng: random.Random) -> tuple[list[list[int]], list[str]]:
    """Give each card its parts, so that cards of one product family share many and common passives recur."""
    counts = shape.types_per_card
    order = rng.sample(range(len(counts)), len(counts))
    families: list[list[int]] = [[] for _ in range(max(1, len(counts) // 6))]
    sizes: list[str] = []
    used: list[int] = []  # one entry per use, so that popular parts are drawn more often
    parts: list[list[int]] = [[] for _ in counts]
    rows_left = sum(counts)
    for card in order:
        count, unseen = counts[card], shape.components - len(sizes)
        new = round(count * unseen / rows_left * rng.uniform(0.6, 1.4))
        rows_left -= count
        new = min(max(new, count - len(sizes), unseen - rows_left), count, unseen)
        family = rng.choice(families)
        chosen: set[int] = set()
        while len(chosen) < count - new:
            kin = family and rng.random() < 0.6
            part = rng.choice(family if kin else used)
            if kin or sizes[part] in PASSIVES or rng.random() < 0.25:
                chosen.add(part)
        parts[card] = sorted(chosen) + list(range(len(sizes), len(sizes) + new))
        sizes += rng.choices(list(SIZES), [share for share, _ in SIZES.values()], k=new)
        family += parts[card]
        used += parts[card]
    return parts, sizes


def _make_cards(shape: Shape, tables: Tables, rng: random.Random) -> None:
    parts, sizes = _draw_part_lists(shape, rng)
    tables["component"] = [{"component_id": f"P{n + 1:05}", "component_size": size} for n, size in enumerate(sizes)]
    low, high = shape.volumes
    volumes = [round(low * (high / low) ** ((n / (len(parts) - 1)) ** shape.skew)) for n in range(len(parts))]
    rng.shuffle(volumes)
    for card, (listed, volume) in enumerate(zip(parts, volumes, strict=True)):
        card_id = f"C{card + 1:03}"
        double = rng.random() < shape.double_sided
        two_pass = int(double and rng.random() < 0.2)
        tables["card"].append({"card_id": card_id, "production_qty": volume, "two_pass": two_pass})
        if shape.placements_per_card:
            total = shape.placements_per_card[card]
        else:
            total = round(len(listed) * rng.uniform(2.5, 7))
        weights = [SIZES[sizes[part]][1] * rng.lognormvariate(0, 1.3) for part in listed]
        extra = rng.choices(listed, weights, k=total - len(listed))
        for part in listed:
            back = double and sizes[part] in PASSIVES and rng.random() < 0.45
            tables["component_card"].append({
                "card_id": card_id, "component_id": f"P{part + 1:05}", "side": "B" if back else "F",
                "component_qty": 1 + extra.count(part),
            })  # fmt: skip
        if len(shape.lines) > 2 and len(listed) < 80 and rng.random() < 0.3:
            for line in rng.sample(tables["line"], len(shape.lines) // 3):
                tables["card_line"].append({"card_id": card_id, "line_id": line["line_id"], "feasible_assignment": 0})


def _make_exceptions(tables: Tables, rng: random.Random) -> None:
    """Slow a few heavy parts down on every machine that can place them."""
    rules = {(rule["machine_type"], rule["component_size"]): rule for rule in tables["placement_rule"]}
    for component in rng.sample(tables["component"], len(tables["component"]) // 25):
        factor = rng.uniform(1.2, 2)
        for machine in tables["machine"]:
            if rule := rules.get((machine["machine_type"], component["component_size"])):
                tables["component_mach"].append({
                    "component_id": component["component_id"], "machine_id": machine["machine_id"],
                    "time_to_place": round(rule["time_to_place"] * factor, 3),
                })  # fmt: skip


def make_plant(name: str, seed: int) -> Tables:
    """The rows of a plant of the shape with this name, table by table."""
    tables: Tables = {table: [] for table in INPUT_TABLES}
    rng = random.Random(f"{name}/{seed}")
    _make_lines(SHAPES[name], tables)
    _make_cards(SHAPES[name], tables, rng)
    _make_exceptions(tables, rng)
    return {table: rows for table, rows in tables.items() if rows}


def insert_tables(db: Database, tables: Tables) -> None:
    """Insert the rows in one transaction. The rows of a table all have the same columns."""
    with db.transaction() as connection:
        for table in INPUT_TABLES:
            if rows := tables.get(table):
                columns = list(rows[0])
                statement = f"INSERT INTO {table} ({', '.join(columns)}) VALUES (:{', :'.join(columns)})"
                connection.executemany(statement, rows)
