"""Shorten the account of an import of many files."""

from collections import defaultdict
from dataclasses import replace

from lineassign.domain.wording import counted
from lineassign.ingest.account import Account


def with_like_readings_joined(account: Account) -> Account:
    """Files whose columns were read alike, as those of one customer are, share a line."""
    alike = defaultdict(list)
    for reading in account.readings:
        alike[reading.subject, tuple(column for column in reading.columns if column.meaning)].append(reading)
    readings = [
        replace(first, source=f"{first.source} (like {counted(len(others), 'other file')})") if others else first
        for first, *others in alike.values()
    ]
    return Account(readings, account.remarks)
