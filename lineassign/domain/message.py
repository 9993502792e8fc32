"""A sentence with references to options, commands, tables and columns, which each front end words in its own way.

    Message("{} has no column of cards. Name it with `--column card_id=HEADER`.", sheet)

The template is always a literal. Its fields are those of str.format. What stands in backticks is a reference, and may
have fields too:

    `--dates dmy`  `--unit {}=boards`    an option; a word in capitals, such as HEADER, is for the user to fill in
    `lineassign undo`                    a command
    `table:card_order`  `table:{}`       a table
    `due_at`  `{}`                       a column, or what a file's column may mean

Only the template is read for references, so no front end can take a user's value for one. Text that refers to nothing
needs no Message: a plain string is shown as it is.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from string import Formatter

_FORMATTER = Formatter()
_BLANK = re.compile(r"\b[A-Z]{2,}\b")
_NEEDS_NO_QUOTES = re.compile(r"[\w=.-]+")
_PROGRAM, _TABLE = "lineassign ", "table:"


@dataclass(frozen=True, slots=True)
class OptionRef:
    """An option such as "--dates". With `has_blank`, its `value` shows only the form of one, as card_id=HEADER does."""

    flag: str
    value: str | None = None
    has_blank: bool = False

    def __str__(self) -> str:
        if self.value is None:
            return self.flag
        return f"{self.flag} {self.value}" if _NEEDS_NO_QUOTES.fullmatch(self.value) else f'{self.flag} "{self.value}"'


@dataclass(frozen=True, slots=True)
class CommandRef:
    """`words` are what follows the program's name, such as "import-bom --review"."""

    words: str

    def __str__(self) -> str:
        return f"`{_PROGRAM}{self.words}`"


@dataclass(frozen=True, slots=True)
class TableRef:
    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class ColumnRef:
    name: str

    def __str__(self) -> str:
        return self.name


Reference = OptionRef | CommandRef | TableRef | ColumnRef


class Message(str):
    """As a string, it is the sentence in the words of the command line. `parts` are its texts and references.

    It keeps its references in a field of another Message, and through `+`, `str`, `joined` and `listed`. An f-string
    and the methods of str give plain text.
    """

    parts: tuple[str | Reference, ...]

    def __new__(cls, template: str, /, *values: object, **named: object) -> "Message":
        parts: list[str | Reference] = []
        unnamed = iter(values)
        for place, piece in enumerate(template.split("`")):
            texts = _filled(piece, unnamed, named)
            parts += [_reference(piece, "".join(texts))] if place % 2 else texts
        return cls.of(*parts)

    @classmethod
    def of(cls, *pieces: str | Reference) -> "Message":
        """The texts, messages and references, one after the other."""
        message = str.__new__(cls, "".join(map(str, pieces)))
        message.parts = tuple(part for piece in pieces for part in _parts(piece) if part != "")
        return message

    def __add__(self, other: str) -> "Message":
        return Message.of(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message.of(other, self)

    def __str__(self) -> "Message":
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return Message.of, self.parts


def option_name(flag: str, value: object = None) -> Message:
    return Message.of(OptionRef(flag, None if value is None else str(value)))


def table_name(name: str) -> Message:
    return Message.of(TableRef(name))


def column_name(name: str) -> Message:
    return Message.of(ColumnRef(name))


def joined(separator: str, texts: Iterable[str]) -> str:
    """As str.join, but the references of messages are kept."""
    pieces = [piece for text in texts for piece in (separator, text)][1:]
    return Message.of(*pieces) if any(isinstance(piece, Message) for piece in pieces) else "".join(pieces)


def references(text: str) -> list[Reference]:
    return [part for part in _parts(text) if not isinstance(part, str)]


def worded(text: str, word: Callable[[Reference], str]) -> str:
    """The text with a front end's own `word` for each reference."""
    return "".join(part if isinstance(part, str) else word(part) for part in _parts(text))


def _parts(piece: str | Reference) -> tuple[str | Reference, ...]:
    return piece.parts if isinstance(piece, Message) else (piece,)


def _filled(template: str, unnamed: Iterator[object], named: dict[str, object]) -> list[str]:
    """The template's literal texts and the texts of its fields, in turn."""
    texts = []
    for literal, field, spec, conversion in _FORMATTER.parse(template):
        texts.append(literal)
        if field is not None:
            value = _FORMATTER.get_field(field, (), named)[0] if field else next(unnamed)
            value = _FORMATTER.convert_field(value, conversion)
            texts.append(format(value, spec) if spec else str(value))
    return texts


def _reference(template: str, text: str) -> Reference:
    """Its kind is told by the `template`, and never by what a field holds."""
    if template.startswith("--"):
        flag, space, value = text.partition(" ")
        return OptionRef(flag, value if space else None, has_blank=bool(_BLANK.search(template)))
    if template.startswith(_PROGRAM):
        return CommandRef(text.removeprefix(_PROGRAM))
    return TableRef(text.removeprefix(_TABLE)) if template.startswith(_TABLE) else ColumnRef(text)
