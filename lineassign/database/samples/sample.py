"""The sample plant: the synthetic plant M1 of seed 1, with invented names that a planner can read."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, product

from lineassign.database.samples.synthetic import Tables, make_plant

MACHINE_NAMES = {
    "CP6": "Fast chip shooter",
    "CP4": "Chip shooter",
    "IP3": "Flexible placer",
    "IP2": "Older flexible placer",
    "QP": "Fine-pitch placer",
}
LINE_NAMES = [
    "Volume line A", "Volume line B", "Volume line C", "Short line", "Twin chip line A", "Twin chip line B",
    "Fine-pitch line A", "Mixed line", "Fine-pitch line B",
]  # fmt: skip
PRODUCTS = ["Motor drive", "Flow meter", "Pump control", "Gateway", "Charger", "Thermostat", "Inverter", "Door lock"]
BOARDS = ["main board", "power supply", "display", "I/O card", "sensor board", "radio module", "backplane", "keypad"]

E24 = [10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91]
CHIP_SIZES = ("0603", "0805", "1206")
# Package class: what parts of that class are, as (name, prefix of an invented type number).
PART_KINDS = {
    "SOT23": [("NPN transistor", "TN"), ("Schottky diode", "DS"), ("MOSFET", "TM"), ("Voltage reference", "VR")],
    "TANT": [("Tantalum capacitor", "CT"), ("Polymer capacitor", "CP")],
    "SO8": [("Op-amp", "OA"), ("EEPROM", "EE"), ("Bus transceiver", "BT"), ("Regulator", "RG")],
    "SO16": [("Shift register", "SR"), ("Multiplexer", "MX"), ("Line driver", "LD")],
    "PLCC": [("Flash memory", "FM"), ("Logic array", "LA")],
    "QFP": [("Microcontroller", "MC"), ("Network controller", "NC")],
    "BGA": [("Processor", "PR"), ("FPGA", "FP")],
}


def sample_tables() -> Tables:
    """The rows of the sample plant, table by table."""
    tables = make_plant("M1", seed=1)
    lengths = Counter(machine["line_id"] for machine in tables["machine"])
    for line, name in zip(tables["line"], LINE_NAMES, strict=True):
        flipper = " and a flipper" if line["flipper_after"] else ""
        line["line_description"] = f"{name}: {lengths[line['line_id']]} machines{flipper}"
    for machine in tables["machine"]:
        machine["machine_description"] = MACHINE_NAMES[machine["machine_type"]]
    for card, (device, board) in zip(tables["card"], product(PRODUCTS, BOARDS), strict=True):
        card["card_description"] = f"{device} {board}"
    names = {size: _chip_names(size) for size in CHIP_SIZES} | {size: _part_names(size) for size in PART_KINDS}
    for component in tables["component"]:
        component["component_description"] = next(names[component["component_size"]])
    return tables


def _chip_names(size: str) -> Iterator[str]:
    grades = [("1%", "50V"), ("5%", "25V"), ("0.5%", "16V"), ("0.1%", "100V")]
    for (tolerance, voltage), value, decade in product(grades, E24, range(5)):
        yield f"Resistor {_with_prefix(value * 10**decade, ('R', 'k', 'M'))} {tolerance} {size}"
        yield f"Capacitor {_with_prefix(value * 10**decade, ('pF', 'nF', 'uF'))} {voltage} {size}"


def _part_names(size: str) -> Iterator[str]:
    for number in count(101):
        for name, prefix in PART_KINDS[size]:
            yield f"{name} {prefix}{number} {size}"


def _with_prefix(value: int, units: tuple[str, ...]) -> str:
    """4700 with the units R, k and M is 4.7k."""
    thousands = (len(str(value)) - 1) // 3
    return f"{value / 1000**thousands:g}{units[thousands]}"
