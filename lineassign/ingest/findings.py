"""What stops an import: its faults, and the questions that an option settles."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message, joined, option_name
from lineassign.domain.names import did_you_mean
from lineassign.ingest.account import Account

MOST_FAULTS = 1_000
MOST_HINTS = 50  # looking for a near name is slow
_ON_UNDERSTANDING = ("columns", "cards", "matrices", "files")  # other topics speak of rows that were not written
MOST_SPELT_OUT = 4  # answers


class RefusedFilesError(InputError):
    """`account` says how far the files were understood, so that a front end can offer to correct a column."""

    def __init__(self, message: str, findings: "Findings") -> None:
        super().__init__(message, findings.faults, remedies=dict.fromkeys(findings.remedies))
        remarks = [remark for remark in findings.remarks if remark.topic in _ON_UNDERSTANDING]
        self.account = Account(findings.readings, remarks)


@dataclass
class Findings(Account):
    """An account, with the faults that stop the import."""

    faults: list[str] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)

    def fault(self, text: str, *remedies: Remedy) -> None:
        self.faults.append(text)
        self.remedies += remedies
        if len(self.faults) >= MOST_FAULTS:
            self.raise_faults("or more ")

    def report(self, error: InputError) -> None:
        for text in error.details or [error.message]:
            self.fault(text, *error.remedies)

    def hint(self, name: str, known: Collection[str]) -> str:
        """As `did_you_mean`, for the first of many faults."""
        return did_you_mean(name, known) if len(self.faults) < MOST_HINTS else ""

    def no_such(self, what: str, name: str, known: Collection[str]) -> str:
        return f"there is no {what} {name!r}.{self.hint(name, known)} Correct it, or import that {what} first."

    def raise_faults(self, more: str = "") -> None:
        if self.faults:
            count = f"{len(self.faults):,} {more}{'fault' if len(self.faults) == 1 else 'faults'}"
            verb = "is" if len(self.faults) == 1 else "are"
            raise RefusedFilesError(f"Nothing was changed, as there {verb} {count} to correct:", self)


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


def ignoring(header: str) -> Remedy:
    return Remedy(f"Do not use {header}", "--column", f"ignore={header}")
