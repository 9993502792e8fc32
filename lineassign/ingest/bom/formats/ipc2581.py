"""Read the BOM and the components of an IPC-2581 file."""

import re
from pathlib import Path

from lineassign.ingest.bom.formats.design import Part, Source, design_source
from lineassign.ingest.bom.formats.elements import Attributes, walk
from lineassign.ingest.bom.table.contents import side_in

_KICAD_PREFIX = re.compile(r"^(?:CMP|PKG|REF|LAYER|BOARD):")
_MOUNTING = {"SMT": "SMT", "THMT": "THT", "THT": "THT", "PRESSFIT": "THT"}


def read_ipc2581(path: Path, data: bytes) -> Source:
    reader = _Reader()
    walk(path, data, reader.start)
    return design_source(path, "an IPC-2581 file", reader.boards(), reader.repeats)


class _Reader:
    def __init__(self) -> None:
        self.repeats: list[tuple[str, str, int]] = []
        self._listed: dict[str, Part] = {}  # from the BOM, by designator
        self._placed: dict[str, list[Part]] = {}  # from the layout, by step
        self._sides: dict[str, str] = {}  # by layer
        self._makers_numbers: dict[str, str] = {}  # by the name of the BOM's item
        self._step = self._item = ""
        self._component: Part | None = None  # one that still lacks its location
        self._properties: dict[str, str] = {}  # of the item or the component that is open

    def start(self, tag: str, attributes: Attributes) -> None:
        def get(name: str) -> str:
            return _KICAD_PREFIX.sub("", attributes.get(name, ""))

        match tag:
            case "BomItem":
                self._item = get("OEMDesignNumberRef")
                self._properties = {"Description": get("description")} if get("description") else {}
            case "RefDes":
                fitted = get("populate").lower() not in ("false", "0")
                part = Part(get("name"), get("packageRef"), self._item, get("layerRef"), "", fitted, self._properties)
                self._listed.setdefault(part.designator, part)
            case "Textual":
                self._properties[get("textualCharacteristicName")] = get("textualCharacteristicValue")
            case "Measured" | "Enumerated":
                name, value = (get(f"{tag.lower()}Characteristic{what}") for what in ("Name", "Value"))
                self._properties[name] = value + get("engineeringUnitOfMeasure")
            case "Layer":
                self._sides[get("name")] = get("side")
            case "Step":
                self._step = get("name")
            case "StepRepeat":
                self.repeats.append((self._step, get("stepRef"), _count(get("nx")) * _count(get("ny"))))
            case "Component":
                self._properties, mounting = {}, _MOUNTING.get(get("mountType"), "")
                part = Part(get("refDes"), get("packageRef"), get("part"), get("layerRef"), mounting)
                part.properties, self._component = self._properties, part
                self._placed.setdefault(self._step, []).append(part)
            case "Location" if self._component:
                self._component.x, self._component.y, self._component = get("x"), get("y"), None
            case "NonstandardAttribute":
                self._properties.setdefault(get("name"), get("value"))
            case "AvlItem":
                self._item = get("OEMDesignNumber")
            case "AvlMpn":
                self._makers_numbers.setdefault(self._item, get("name"))
            case "Ecad" | "LayerFeature" | "LogicalNet" | "Package":
                self._properties = {}  # what follows describes no part

    def boards(self) -> dict[str, list[Part]]:
        """The layout's components, each with what the BOM says of it; and the BOM's parts that no layout has."""
        boards = self._placed or {"": []}
        in_layout = {part.designator for parts in boards.values() for part in parts}
        for parts in boards.values():
            for part in parts:
                if listed := self._listed.get(part.designator):
                    part.name, part.fitted = listed.name or part.name, listed.fitted
                    part.package, part.properties = listed.package or part.package, part.properties | listed.properties
        max(boards.values(), key=len).extend(part for name, part in self._listed.items() if name not in in_layout)
        for step, parts in boards.items():
            for part in parts:
                part.designator = part.designator.removeprefix(f"{step}_")  # Altium puts the board's name in front
                part.side = side_in(self._sides.get(part.side, "")) or side_in(part.side) or ""
                if number := self._makers_numbers.get(part.name):
                    part.properties = {"MPN": number} | part.properties
        return boards


def _count(text: str) -> int:
    return int(text) if re.fullmatch(r"[0-9]{1,4}", text) else 1
