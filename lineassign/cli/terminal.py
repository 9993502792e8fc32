"""What the commands share: how they print, and the arguments that they have in common.

Results go to standard output, and all else to standard error. Users' text is never read as markup, and cannot
send control codes to the terminal.
"""

import json
import re
import shutil
import sys
from collections.abc import Container, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.console import Console

DatabaseArgument = Annotated[Path, typer.Argument(metavar="DB", help="The plant's database file.", show_default=False)]
RunOption = Annotated[
    int | None, typer.Option("--run", metavar="N", help="The stored run to use.", show_default="the latest")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]

GUTTER = "  "
PIPE_WIDTH = 10_000  # characters; text that goes to a file or a pipe is not wrapped

_CONTROL_CODES = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_NEEDS_NO_QUOTES = re.compile(r"[\w./\\:+@-]+")


def console(*, stderr: bool = False) -> "Console":
    """A Rich console that prints strings as they are. Style text with rich.text.Text, as markup is off."""
    from rich.console import Console

    on_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr,
        force_terminal=on_terminal,
        width=None if on_terminal else PIPE_WIDTH,
        markup=False,
        emoji=False,
        highlight=False,
    )


def plain(value: object) -> str:
    """A user's text on one line, with any control code spelled out."""
    return _CONTROL_CODES.sub(lambda code: code[0].encode("unicode_escape").decode(), str(value))


def say(text: str = "") -> None:
    """Print one line of a result."""
    print(plain(text))


def notice(text: str) -> None:
    """Print one line that is no part of the result, such as a warning."""
    sys.stdout.flush()
    print(plain(text), file=sys.stderr)


def print_json(document: object) -> None:
    """Print a JSON document. It is ASCII, so it reads the same in every encoding."""
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, numeric: Container[str] = ()) -> None:
    """The columns named in `numeric` are aligned to the right, and None is an empty cell.

    Rich's tables take a minute over a large plant's rows. Where a row is wider than the terminal, it is listed.
    """
    from rich.cells import cell_len

    rightward = [header in numeric for header in headers]
    titles, *cells = ([plain("" if cell is None else cell) for cell in row] for row in (headers, *rows))
    widths = [max(map(cell_len, column)) for column in zip(titles, *cells, strict=True)]
    before_last = sum(widths[:-1]) + len(GUTTER) * len(widths) + cell_len(titles[-1])
    if cells and sys.stdout.isatty() and before_last > shutil.get_terminal_size().columns:
        for row in cells:
            say(
                "; ".join(
                    f"{title}: {cell}".removeprefix(": ") for title, cell in zip(titles, row, strict=True) if cell
                )
            )
        return
    for row in [titles, *cells]:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        padded = (pad + cell if right else cell + pad for cell, pad, right in zip(row, pads, rightward, strict=True))
        print(GUTTER.join(padded).rstrip())


def command_line(*words: object) -> str:
    """A lineassign command for the user to type, quoted in the one way that every usual shell takes."""
    texts = (str(word) for word in words)
    return " ".join(["lineassign", *(text if _NEEDS_NO_QUOTES.fullmatch(text) else f'"{text}"' for text in texts)])
