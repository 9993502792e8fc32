"""Read the components of an ODB++ job."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from lineassign.ingest.bom.formats.design import BoardFile, Part, design_source, repeat_count
from lineassign.ingest.sheets.decoding import WESTERN

_MEMBER = re.compile(
    r"(?:^|/)steps/(?P<step>[^/]+)/(?P<file>eda/data|stephdr|layers/comp_\+_(?P<side>top|bot)/components)(?:\.z|\.gz)?$"
)
_INFO = re.compile(r"(?:^|/)misc/info$")
_MOUNTING = {"1": "SMT", "2": "THT", "3": "THT"}  # by the option of .comp_mount_type; 3 is press-fit
_UNNAMED = ("odb", "odbjob", "job", "pcb")  # what some tools call every job
_BOM_RECORDS = {"CPN": "Part Number", "IPN": "Internal Part Number", "DSC": "Description", "VPL_MPN": "MPN"}


def is_odb_folder(folder: Path) -> bool:
    return (folder / "steps").is_dir() and (folder / "matrix").is_dir()


def is_wanted(member: str) -> bool:
    return bool(_MEMBER.search(member) or _INFO.search(member))


def read_odb(path: Path, files: Mapping[str, bytes]) -> BoardFile:
    """`files` are the job's members for which `is_wanted` holds."""
    texts = {name: content.decode("utf-8", WESTERN) for name, content in files.items()}
    found = [(match, text) for name, text in texts.items() if (match := _MEMBER.search(name))]
    packages = {
        match["step"]: re.findall(r"^PKG +(\S+)", text, re.M) for match, text in found if "eda" in match["file"]
    }
    boards: dict[str, list[Part]] = defaultdict(list)
    repeats: list[tuple[str, str, int]] = []
    for match, text in found:
        step = match["step"]
        if match["side"]:
            boards[step] += _components(text, match["side"], packages.get(step, []))
        elif match["file"] == "stephdr":
            repeats += ((step, *repeat) for repeat in _repeats(text))
    info = "\n".join(text for name, text in texts.items() if _INFO.search(name))
    names = re.findall(r"^\s*(?:JOB|PRODUCT_MODEL)_NAME *= *(.*\S)", info, re.M)
    name = next((name for name in names if name.lower() not in _UNNAMED), "")
    return replace(design_source(path, "an ODB++ job", boards, repeats), name=name)


def _components(text: str, side: str, packages: list[str]) -> list[Part]:
    parts: list[Part] = []
    attribute_names: dict[str, str] = {}
    for line in text.splitlines():
        record, _, rest = line.strip().partition(" ")
        if record.startswith("@"):
            attribute_names[record[1:]] = rest.strip()
        elif record == "CMP" and (part := _component(rest, side, packages, attribute_names)):
            parts.append(part)
        elif parts and record == "PRP" and (found := re.match(r"(\S+) +'(.*)'", rest)):
            parts[-1].properties[found[1]] = found[2]
        elif parts and record in _BOM_RECORDS and rest.strip():
            parts[-1].properties.setdefault(_BOM_RECORDS[record], rest.strip())
    return parts


def _component(record: str, side: str, packages: list[str], attribute_names: Mapping[str, str]) -> Part | None:
    """The record is: package, x, y, rotation, mirror, designator, part name; attributes by their number."""
    fields, _, attribute_list = record.partition(";")
    if len(words := fields.split(maxsplit=6)) < 6:
        return None
    pairs = (attribute.strip().partition("=") for attribute in attribute_list.partition(";")[0].split(","))
    attributes = {attribute_names.get(number): value for number, _, value in pairs}
    known = re.fullmatch(r"[0-9]{1,9}", words[0]) and int(words[0]) < len(packages)
    return Part(
        designator=words[5],
        package=packages[int(words[0])] if known else "",
        name="".join(words[6:]).strip("? "),
        side=side,
        x=words[1],
        y=words[2],
        mounting=_MOUNTING.get(attributes.get(".comp_mount_type", ""), ""),
        fitted=not {".no_pop", ".comp_ignore"} & attributes.keys(),
    )


def _repeats(header: str) -> Iterator[tuple[str, int]]:
    """Each step that this one holds, and how often."""
    for block in re.findall(r"STEP-REPEAT\s*\{([^{}]*)\}", header):
        settings = dict(re.findall(r"(\w+)\s*=\s*(\S+)", block))
        yield settings.get("NAME", ""), repeat_count(settings.get("NX", ""), settings.get("NY", ""))
