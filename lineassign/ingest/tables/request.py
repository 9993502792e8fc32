"""What the planner says about the files of an import."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message, OptionRef, table_name
from lineassign.domain.wording import listed
from lineassign.ingest.answers import Answers
from lineassign.ingest.cells.dates import ORDERS
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.units import unit_named
from lineassign.ingest.matching.forms import FORMS, TABLES, Form, forms_titled
from lineassign.ingest.matching.names import IGNORE, meaning_of

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Request:
    """The options of `lineassign import`.

    `columns` and `units` map a header to its meaning and to its unit, and `statuses` a word to "open" or "closed".
    `today` places dates that have no year.
    """

    table: str | None = None
    replace: bool = False
    zero_missing: bool = False
    dry_run: bool = False
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    dates: str | None = None
    decimal: str | None = None
    unknown_cards: str | None = None
    today: date = field(default_factory=date.today)
    allow_empty: bool = False

    def __post_init__(self) -> None:
        if self.table and not forms_titled(self.table):
            tables = listed(map(table_name, TABLES), len(TABLES))
            raise InputError(
                Message("`--table` cannot be {!r}. The tables are: {}.", self.table, tables),
                remedies=[Remedy("Choose a table", "--table"), Remedy("Let the header tell", "--table", drop=True)],
            )
        for meaning in self.columns.values():
            if meaning != IGNORE and not any(meaning_in(form, meaning) for form in FORMS.values()):
                text = Message(
                    "`--column` knows no meaning {!r}. Give ignore, or a column such as `card_id`, `order_id`, "
                    "`order_qty`, `open_qty`, `due_at`, `status` or `cph`.",
                    meaning,
                )
                raise InputError(text, remedies=[Remedy("Give the column another meaning", "--column")])
        for unit in (unit for unit in self.units.values() if not unit_named(unit)):
            text = Message("`--unit` knows no unit {!r}. Give one such as s, min, h, cph, mm, boards or panels.", unit)
            raise InputError(text, remedies=[Remedy("Give another unit", "--unit")])
        _require_among("--status", self.statuses.values(), ["open", "closed"])
        _require_among("--dates", [self.dates], ORDERS)
        _require_among("--decimal", [self.decimal], DECIMAL_MARKS)
        _require_among("--unknown-cards", [self.unknown_cards], ["add", "skip"])

    @property
    def wants_quantities(self) -> bool:
        """Whether a list of orders is to be read as the cards' quantities."""
        return self.zero_missing or forms_titled(self.table or "") == [FORMS["card"]]

    def answers(self) -> dict[str, str]:
        """By question, as they are remembered."""
        by_name = {"column": self.columns, "unit": self.units, "status": self.statuses}
        plain = {"dates": self.dates, "decimal": self.decimal, "unknown cards": self.unknown_cards}
        if FORMS["card"] not in forms_titled(self.table or ""):
            plain["table"] = self.table  # to read orders as quantities is a choice for one import
        return {question(topic, name): answer for topic, its in by_name.items() for name, answer in its.items()} | {
            topic: answer for topic, answer in plain.items() if answer
        }


def question(topic: str, name: str = "") -> str:
    return f"{topic} {normalise(name) or name}".strip()


def meaning_in(form: Form, answer: str) -> str | None:
    """The column that an answer names, by its own name or any usual one."""
    return answer if answer in form.columns else meaning_of(form, answer, exactly=True)


def _require_among(flag: str, values: Iterable[str | None], allowed: Collection[str]) -> None:
    advice = f"Give {' or '.join(allowed)}"
    for value in (value for value in values if value is not None and value not in allowed):
        raise InputError(
            Message.of(OptionRef(flag), f" cannot be {value!r}. {advice}."), remedies=[Remedy(advice, flag)]
        )


class HeaderAnswers:
    """What the planner has said that may concern one header: in this request, or in an earlier one."""

    def __init__(self, header: list[str], request: Request, memory: Answers) -> None:
        self._header, self._memory = header, memory
        self._given = request.answers()
        self._recalled = memory.recall(header)
        renamed = {self._given.get(question("column", cell)) for cell in header} - {IGNORE, None}
        self._recalled = {
            asked: answer
            for asked, answer in self._recalled.items()
            if not (asked.startswith("column") and answer in renamed)
        }
        self.used: dict[str, str] = {}

    def peek(self, topic: str, name: str = "") -> str | None:
        asked = question(topic, name)
        return self._given.get(asked) or self._recalled.get(asked)

    def ask(self, topic: str, name: str = "") -> str | None:
        """The answer, which is noted as used."""
        if answer := self.peek(topic, name):
            self.used[question(topic, name)] = answer
        return answer

    def is_new(self, topic: str, name: str = "") -> bool:
        return question(topic, name) in self._given

    def recalled(self) -> dict[str, str]:
        """The answers from earlier imports that were used, but for those on columns, which the reading shows."""
        return {
            asked: answer
            for asked, answer in self.used.items()
            if asked not in self._given and not asked.startswith("column")
        }

    def remember(self) -> None:
        if self.used.keys() & self._given.keys():
            others = {asked: answer for asked, answer in self._recalled.items() if not asked.startswith("column")}
            self._memory.remember(self._header, others | self.used)
