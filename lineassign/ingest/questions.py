"""Errors that an option settles. Each offers its answers in words, and as remedies."""

from collections.abc import Iterable

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message, joined, option_name

MOST_SPELT_OUT = 4  # answers


def ask(problem: str, remedies: Iterable[Remedy]) -> InputError:
    """`problem` ends in the words that lead to the options, such as "Say which with"."""
    remedies = list(remedies)
    options = (option_name(str(remedy.option), remedy.value) for remedy in remedies[:MOST_SPELT_OUT])
    return InputError(Message("{} {}.", problem, joined(" or ", options)), remedies=remedies)


def ask_for_table(problem: str, tables: Iterable[str]) -> InputError:
    return ask(problem, (Remedy(Message("Read it as `table:{}`", table), "--table", table) for table in tables))


def ask_for_column(problem: str, meaning: str, headers: Iterable[str]) -> InputError:
    return ask(problem, (taking(header, meaning) for header in headers))


def taking(header: str, meaning: str) -> Remedy:
    """An empty header says that no column has the meaning."""
    action = Message("Take {} as `{}`", header, meaning) if header else Message("Use no column as `{}`", meaning)
    return Remedy(action, "--column", f"{meaning}={header}")
