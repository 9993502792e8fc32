"""Read the parts of a KiCad netlist in XML, which is what KiCad's BOM scripts start from."""

from pathlib import Path

from lineassign.ingest.bom.formats.design import Part, Source, design_source
from lineassign.ingest.bom.formats.elements import Attributes, walk

_LEFT_OFF = ("dnp", "exclude_from_bom", "exclude_from_board")


def read_netlist(path: Path, data: bytes) -> Source:
    reader = _Reader()
    walk(path, data, reader.start, reader.end)
    return design_source(path, "a KiCad netlist", {"": reader.parts})


class _Reader:
    def __init__(self) -> None:
        self.parts: list[Part] = []
        self._part: Part | None = None
        self._field = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        name = attributes.get("name", "")
        if tag == "comp":
            self._part = Part(attributes.get("ref", ""))
            self.parts.append(self._part)
        elif tag == "field":
            self._field = name.rpartition(":")[2]  # a tool may put its own name in front
        elif self._part and tag == "libsource":
            self._part.name = attributes.get("part", "")
        elif self._part and tag == "property" and name in _LEFT_OFF:
            self._part.fitted = False

    def end(self, tag: str, text: str) -> None:
        if tag == "comp":
            self._part = None
        elif self._part and tag == "footprint":
            self._part.package = text
        elif self._part and tag in ("value", "field"):
            self._part.properties.setdefault("Value" if tag == "value" else self._field, text)
