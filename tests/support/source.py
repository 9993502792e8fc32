"""The package's own source, for tests that hold every message to a rule."""

import ast
from functools import cache

from tests.support.places import REPOSITORY

PACKAGE = REPOSITORY / "lineassign"


@cache
def nodes():
    """Every node of every module, each before its children, with the module's path in the package."""
    return [
        (path.relative_to(PACKAGE).as_posix(), node)
        for path in sorted(PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    ]


def calls(name):
    return [
        (path, node) for path, node in nodes() if isinstance(node, ast.Call) and getattr(node.func, "id", "") == name
    ]


def text_of(node):
    """A literal's text, with {} for each field of an f-string. None for any other node."""
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None
