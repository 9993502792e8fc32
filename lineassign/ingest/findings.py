"""What an import finds as it goes: faults, which stop it, and the account of all else."""

from dataclasses import dataclass, field

from lineassign.domain.errors import InputError, Remedy
from lineassign.ingest.account import Account

MOST_FAULTS = 1_000
_ON_UNDERSTANDING = ("columns", "cards", "matrices", "files")  # other topics speak of rows that were not written


class RefusedFilesError(InputError):
    """`account` says how far the files were understood, so that a front end can offer to correct a column."""

    def __init__(self, message: str, findings: "Findings") -> None:
        super().__init__(message, findings.faults, remedies=dict.fromkeys(findings.remedies))
        remarks = [remark for remark in findings.account.remarks if remark.topic in _ON_UNDERSTANDING]
        self.account = Account(findings.account.readings, remarks)


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    account: Account = field(default_factory=Account)

    def fault(self, text: str, *remedies: Remedy) -> None:
        self.faults.append(text)
        self.remedies += remedies
        if len(self.faults) >= MOST_FAULTS:
            self.raise_faults("or more ")

    def warn(self, topic: str, text: str) -> None:
        self.account.warn(topic, text)

    def note(self, topic: str, text: str) -> None:
        self.account.note(topic, text)

    def raise_faults(self, more: str = "") -> None:
        if self.faults:
            count = f"{len(self.faults):,} {more}{'fault' if len(self.faults) == 1 else 'faults'}"
            verb = "is" if len(self.faults) == 1 else "are"
            raise RefusedFilesError(f"Nothing was changed, as there {verb} {count} to correct:", self)
