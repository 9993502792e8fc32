"""The little reading of SQL that an upgrade needs. Strings and comments are never taken for names."""

import re
from collections.abc import Mapping

from lineassign.database.tables import quoted

_TOKEN = re.compile(
    r"""--[^\n]* | /\*.*?\*/ | '(?:[^']|'')*' | "(?:[^"]|"")*" | `(?:[^`]|``)*` | \[[^]]*] | \w+ | .""",
    re.VERBOSE | re.DOTALL,
)
_BEFORE_NAME = {"create", "unique", "index", "view", "trigger", "if", "not", "exists"}


def column_definitions(create_table: str) -> list[str]:
    """What stands between the commas of a CREATE TABLE: each column in turn, and then the table's constraints."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(create_table):
        depth -= token == ")"
        if token == "," and depth == 1:
            parts.append("")
        elif depth:
            parts[-1] += " " if _is_blank(token) else token
        depth += token == "("
    return [part.strip() for part in parts]


def under_name(definition: str, name: str) -> str:
    """The CREATE statement of an index, a view or a trigger, for one of that name."""
    tokens = _TOKEN.findall(definition)
    at = next(at for at, token in enumerate(tokens) if not _is_blank(token) and token.lower() not in _BEFORE_NAME)
    return "".join([*tokens[:at], quoted(name), *tokens[at + 1 :]])


def with_names(sql: str, new_names: Mapping[str, str]) -> str:
    """The SQL with these names, given in lower case, replaced wherever they stand."""
    return "".join(new_names.get(token.strip('"`[]').lower(), token) for token in _TOKEN.findall(sql))


def _is_blank(token: str) -> bool:
    return token.isspace() or token.startswith(("--", "/*"))
