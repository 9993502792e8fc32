"""Designator lists and ranges: "C1, C3-C5 R1-3"."""

import re

MOST_IN_A_RANGE = 2_000

PLAIN = re.compile(r"[A-Za-z_$]{1,10}\d{1,6}[A-Za-z]?(?:_\w+)?")
_RANGE = re.compile(r"([A-Za-z_]+)(\d{1,6})(?:-|–|~|\.\.\.?|…)([A-Za-z_]*)(\d{1,6})")
_SHARED_PREFIX = re.compile(r"([A-Za-z]+)\d+(?:/\d+)+")


def expand(cell: str) -> list[str]:
    """The designators in order, in capitals. Raises ValueError for a range that runs backwards or is absurdly long."""
    names: list[str] = []
    text = re.sub(r"(?<=\d)\s*(-|–|~|\.\.\.?|…)\s*(?=[A-Za-z]*\d)", r"\1", cell.lstrip("-• "))
    for piece in re.split(r"[,;\n，、]", text):
        words = piece.replace("+ ", " ").replace(" +", " ").split()
        # Spaces separate designators, but a name such as "TARGET SWD" has one inside.
        for word in words if any(re.search(r"\d", word) for word in words) or len(words) > 2 else [" ".join(words)]:
            for name in re.split(r"(?<=\d)[+/](?=[A-Za-z]+\d)", word.upper()):
                names += _one(name, names[-1] if names else "")
    return list(dict.fromkeys(names))


def _one(name: str, previous: str) -> list[str]:
    if re.fullmatch(r"\d+(-\d+)?", name) and (prefix := re.fullmatch(r"([A-Z]+)\d+", previous)):  # R1, 2, 5-7
        name = prefix[1] + name
    if shared := _SHARED_PREFIX.fullmatch(name):
        return [shared[1] + number for number in re.findall(r"\d+", name)]
    found = _RANGE.fullmatch(name)
    if not found or found[3] not in ("", found[1]):
        return [name] if re.search(r"\w", name) else []
    first, last = int(found[2]), int(found[4])
    if last <= first and not found[3]:  # J3-1 is a name
        return [name]
    if not 0 <= last - first < MOST_IN_A_RANGE:
        raise ValueError(f"the range {name} must run upwards, over fewer than {MOST_IN_A_RANGE:,} designators")
    width = len(found[2]) if found[2].startswith("0") else 0
    return [f"{found[1]}{number:0{width}}" for number in range(first, last + 1)]


def looks_like_designators(cell: str) -> bool:
    """Whether most of the cell is plain designators. Part numbers and packages mostly are not."""
    try:
        names = expand(cell[:300])
    except ValueError:
        return True
    plain = [name for name in names if PLAIN.fullmatch(name) and not re.search(r"\d{5}|[A-Z]0[2-8]0\d", name)]
    return 2 * len(plain) > len(names)


def prefix_of(designator: str) -> str:
    return re.split(r"\d", designator)[0].strip("_-")
