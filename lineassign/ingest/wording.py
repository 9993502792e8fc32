"""Options and row numbers as they stand in a message."""

from collections.abc import Iterable

from lineassign.domain.wording import listed


def option(flag: str, value: str) -> str:
    """An option as the planner would type it."""
    return f"{flag} {value}" if value.replace("=", "").replace("_", "").isalnum() else f'{flag} "{value}"'


def rows_named(numbers: Iterable[int]) -> str:
    """Such as "row 7" or "rows 7, 9 and 12"."""
    distinct = list(dict.fromkeys(numbers))
    return f"{'row' if len(distinct) == 1 else 'rows'} {listed(distinct)}"
