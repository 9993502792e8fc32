"""Read the parts of a KiCad netlist in XML, which is what KiCad's BOM scripts start from."""

from pathlib import Path
from xml.etree.ElementTree import Element

from lineassign.ingest.bom.formats.design import Part, Source, design_source
from lineassign.ingest.bom.formats.elements import element_tree

_LEFT_OFF = ("dnp", "exclude_from_bom", "exclude_from_board")


def read_netlist(path: Path, data: bytes) -> Source:
    root = element_tree(path, data, skipped=("libparts", "nets"))
    return design_source(path, "a KiCad netlist", {"": list(map(_part, root.iter("comp")))})


def _part(comp: Element) -> Part:
    part = Part(comp.get("ref", ""), comp.findtext("footprint", ""), properties={"Value": comp.findtext("value", "")})
    part.name = next((source.get("part", "") for source in comp.iter("libsource")), "")
    part.fitted = not any(each.get("name") in _LEFT_OFF for each in comp.iter("property"))
    for field in comp.iter("field"):  # a tool may put its own name in front of a field's
        part.properties.setdefault(field.get("name", "").rpartition(":")[2], field.text or "")
    return part
