"""The cache of compiled kernels, on a toy package whose kernel takes a constant and a tuple from other files."""

import importlib
import os
import shutil
import sys
import time
from pathlib import Path

import numba
import pytest

from lineassign.search import cache

SOURCES = {
    "__init__.py": "",
    "constants.py": "STEP = 1\n",
    "shapes.py": "from collections import namedtuple\nfrom toy import constants\n"
    "Pair = namedtuple('Pair', 'a b')\nSTEP = constants.STEP\n",
    "plain.py": "",
    "adding.py": "from lineassign.search.jit import kernel\nfrom toy.shapes import STEP\n"
    "@kernel\ndef add(pair):\n    return pair.a + STEP\n",
}


class Toy:
    def __init__(self, home):
        self.package = home / "toy"
        self.package.mkdir()
        for name, text in SOURCES.items():
            (self.package / name).write_text(text)

    def edit(self, name, old, new):
        (self.package / name).write_text(SOURCES[name].replace(old, new))

    def run(self, shape="Pair"):
        """As in a new process: the kernel's answer, and whether it came from the cache."""
        self.forget()
        add = importlib.import_module("toy.adding").add
        return add(getattr(sys.modules["toy.shapes"], shape)(10, 0)), bool(add.stats.cache_hits)

    def forget(self):
        cache.folder_for.cache_clear()
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path / "cache")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    made = Toy(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield made
    made.forget()


def test_only_a_change_to_what_feeds_the_kernel_compiles_it_again(toy):
    usual = numba.config.CACHE_DIR
    assert toy.run() == (11, False)
    toy.edit("plain.py", "", "ANYTHING = 1")
    assert toy.run() == (11, True)
    toy.edit("constants.py", "1", "2")
    assert toy.run() == (12, False)
    toy.edit("shapes.py", "Pair", "Couple")
    assert toy.run("Couple") == (12, False)
    assert not list(toy.package.rglob("*.nb?"))
    assert usual == numba.config.CACHE_DIR


def test_another_numba_has_another_folder(toy, monkeypatch):
    first = cache.folder_for("toy.adding", toy.package / "adding.py")
    toy.forget()
    monkeypatch.setattr(numba, "__version__", "99.0")
    assert cache.folder_for("toy.adding", toy.package / "adding.py") != first


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_a_miss(toy, suffix):
    toy.run()
    (file,) = cache.cache_root().rglob(f"*.{suffix}")
    for damaged in (b"", file.read_bytes()[:-20], bytes(500)):
        file.write_bytes(damaged)
        assert toy.run() == (11, False)
    assert toy.run() == (11, True)


def test_a_folder_that_cannot_be_made_means_no_cache(toy):
    cache.cache_root().write_text("a file is in the way")
    assert toy.run() == (11, False)
    assert not list(toy.package.parent.rglob("*.nb?"))


def test_numba_is_never_sent_to_a_folder_that_denies_writing(toy, monkeypatch):
    def deny(*_, **__):
        raise PermissionError

    toy.run()
    monkeypatch.setattr(Path, "touch", deny)
    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: pytest.fail("on Windows this would retry for ever"))
    assert toy.run() == (11, False)


def test_a_new_folder_clears_away_those_that_have_long_been_unused(toy):
    toy.run()
    (used,) = cache.cache_root().iterdir()
    stale, recent, foreign = (shutil.copytree(used, used.with_name(name)) for name in ("0" * 16, "1" * 16, "notes"))
    for folder in (used, stale, foreign):
        os.utime(folder, (0, time.time() - 2 * cache.UNUSED_SECONDS))
    toy.run()
    toy.edit("constants.py", "1", "2")
    toy.run()
    assert [folder.exists() for folder in (used, stale, recent, foreign)] == [True, False, True, True]
