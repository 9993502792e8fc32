"""Walk through a large XML file without keeping it."""

from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from lineassign.domain.errors import InputError

Attributes = dict[str, str]


def walk(
    path: Path, data: bytes, start: Callable[[str, Attributes], None], text: Callable[[str, str], None] | None = None
) -> None:
    """Call `start` for each element, and `text` with the name and text of each that ends. Names lose their prefix."""
    parser, pieces = expat.ParserCreate(), list[str]()

    def opened(name: str, attributes: Attributes) -> None:
        pieces.clear()
        start(name.rpartition(":")[2], attributes)

    def refuse_entities(*_: object) -> None:
        raise InputError(f"{path} defines XML entities, which no CAD tool does. Export it again.")

    parser.StartElementHandler, parser.EntityDeclHandler = opened, refuse_entities
    if text:
        parser.CharacterDataHandler = pieces.append
        parser.EndElementHandler = lambda name: text(name.rpartition(":")[2], "".join(pieces))
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{path} is broken XML ({error}). Export it again.") from None
