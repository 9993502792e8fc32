"""Read the few elements that matter of a large XML file."""

from collections.abc import Collection
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lineassign.domain.errors import InputError


def element_tree(path: Path, data: bytes, skipped: Collection[str]) -> Element:
    """The root, less the `skipped` elements with all that they hold. Names lose their prefix."""
    parser, builder = expat.ParserCreate(), TreeBuilder()
    depth = 0  # within a skipped element

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if depth or name.rpartition(":")[2] in skipped:
            depth += 1
        else:
            builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        if depth:
            depth -= 1
        else:
            builder.end(name.rpartition(":")[2])

    def refuse_entities(*_: object) -> None:
        raise InputError(f"{path} defines XML entities, which no CAD tool does. Export it again.")

    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse_entities
    parser.CharacterDataHandler = lambda text: None if depth else builder.data(text)
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{path} is broken XML ({error}). Export it again.") from None
    return builder.close()
