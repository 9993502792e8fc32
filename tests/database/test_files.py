"""Output files are written whole or not at all."""

import os

import pytest

from lineassign.database.output.files import output_file
from lineassign.domain.errors import InputError, LineassignError


def write(path, text, *, overwrite=True):
    with output_file(path, overwrite=overwrite) as draft:
        draft.write_text(text)


def test_a_file_is_replaced_only_on_request(tmp_path):
    path = tmp_path / "plan.csv"
    write(path, "old", overwrite=False)
    with pytest.raises(InputError, match="exists already"):
        write(path, "new", overwrite=False)
    assert path.read_text() == "old"
    write(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("new", [path])


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), output_file(path, overwrite=True) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    path = tmp_path / "plan.csv"
    with pytest.raises(InputError), output_file(path, overwrite=False):
        path.write_text("theirs")
    assert path.read_text() == "theirs"


def test_a_database_a_folder_and_a_missing_folder_are_refused(small_db, tmp_path):
    for path, message in [(small_db, "is a database"), (tmp_path, "is a folder"), (tmp_path / "a/b.csv", "no folder")]:
        with pytest.raises(InputError, match=message):
            write(path, "new")


@pytest.mark.parametrize("mark", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_workbook_that_is_open_is_left_alone(tmp_path, mark):
    path = tmp_path / "plan.xlsx"
    path.write_text("old")
    (tmp_path / mark).touch()
    with pytest.raises(LineassignError, match="open in Excel"):
        write(path, "new")
    assert path.read_text() == "old"


@pytest.mark.skipif(os.name == "nt", reason="links and named pipes need no privilege only on POSIX")
def test_a_link_and_a_pipe_are_written_through_and_not_replaced(tmp_path):
    real, link, pipe = tmp_path / "real.csv", tmp_path / "link.csv", tmp_path / "pipe"
    real.write_text("old")
    link.symlink_to(real)
    write(link, "new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write(pipe, "piped")
        assert (pipe.is_fifo(), reader.read()) == (True, "piped")
