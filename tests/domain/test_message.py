"""Sentences with references."""

import json
import pickle

import pytest

from lineassign import InputError, Remedy
from lineassign.domain.message import (
    ColumnRef,
    CommandRef,
    Message,
    OptionRef,
    TableRef,
    column_name,
    joined,
    references,
    worded,
)
from lineassign.domain.wording import listed


def marked(text):
    return worded(text, lambda reference: f"<{reference}>")


def test_a_message_is_a_string_in_the_words_of_the_command_line():
    message = Message(
        "{:,} of `table:{}` lack `due_at`: `--unit {x}=boards`, `lineassign undo`.", 1200, "card", x="A b"
    )
    assert message == '1,200 of card lack due_at: --unit "A b=boards", `lineassign undo`.'
    assert json.loads(json.dumps(message)) == message
    assert references(message) == [
        TableRef("card"),
        ColumnRef("due_at"),
        OptionRef("--unit", "A b=boards"),
        CommandRef("undo"),
    ]


@pytest.mark.parametrize("value", ["card_order", "--replace", "`due_at`", "{0} {", "HEADER", "table:x", "lineassign x"])
def test_a_users_value_is_never_a_reference_nor_changes_one(value):
    assert marked(Message("{} and {!r}", value, value)) == f"{value} and {value!r}"
    assert references(Message("`{}` `--card {}`", value, value)) == [ColumnRef(value), OptionRef("--card", value)]


def test_capitals_in_the_template_are_a_blank():
    assert references(Message("`--column {}=HEADER`", "side")) == [OptionRef("--column", "side=HEADER", has_blank=True)]


def test_references_are_kept_when_messages_are_put_together():
    due = column_name("due_at")
    assert marked("no " + due + ".") == "no <due_at>."
    assert marked(Message("{}: {}", "row 2", ValueError(due))) == "row 2: <due_at>"
    assert marked(joined("; ", ["a", due])) == "a; <due_at>"
    assert marked(listed(["a", due, "b"])) == "a, <due_at> and b"
    assert marked(listed([due, "a", "b"], 1)) == "<due_at> and 2 more"


def test_an_error_reads_as_text_and_keeps_its_references_between_processes():
    remedy = Remedy(Message("Take it as `due_at`"), "--column", "due_at=X")
    error = pickle.loads(pickle.dumps(InputError(Message("Give `--to`."), [column_name("side"), 3], remedies=[remedy])))
    assert (str(error), error.message, error.details) == ("Give --to.\n  side\n  3", "Give --to.", ("side", "3"))
    texts = (error.message, error.details[0], error.remedies[0].action)
    assert [marked(text) for text in texts] == ["Give <--to>.", "<side>", "Take it as <due_at>"]
