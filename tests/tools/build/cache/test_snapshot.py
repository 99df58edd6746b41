"""What counts as an input, and how a change to one shows."""

import os
import platform
import py_compile
import shutil
import sys
from pathlib import Path

import pytest

from smallfisheries import snapshot, watch
from smallfisheries.snapshot import Snapshot


def save(path, text="22"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.mark.parametrize(
    "name",
    [
        *("book/assumptions.toml", "book/matplotlibrc", "book/data/landings.csv", "book/data/a"),
        *("book/data/2024/a.csv", "book/data/-old/a~b.csv", "book/data/a.b/c#", "package/model.py"),
        "package/reading/words.toml",
    ],
)
def test_saving_or_removing_an_input_shows(book, name):
    path, first = book.parent / name, Snapshot(Path())
    checksums = {repr([first.checksum(), first.digests(first.package)])}
    save(path)
    second = Snapshot(book)
    checksums.add(repr([second.checksum(), second.digests(second.package)]))
    assert (first.changed(), second.changed()) == ([str(path)], [])
    assert first.stamp != second.stamp
    assert len(checksums) == 2
    path.unlink()
    assert second.changed() == [str(path)]


@pytest.mark.parametrize(
    "name",
    [
        *("book/index.qmd", "book/data/.landings.csv.swp", "book/data/~$landings.xlsx", "book/data/#a.csv#"),
        *("book/data/landings.csv~", "book/data/.git/index", "package/__pycache__/model.pyc"),
    ],
)
def test_chapters_bytecode_and_editors_files_are_no_inputs(book, name):
    first = Snapshot(book)
    save(book.parent / name)
    assert first.changed() == []
    assert Snapshot(book).stamp == first.stamp


def test_an_edit_that_is_undone_moves_the_stamp_but_not_the_checksum(book):
    first = Snapshot(book)
    checksum = first.checksum()
    os.utime(book / "data/landings.csv", (5, 5))
    assert Snapshot(book).stamp != first.stamp
    assert Snapshot(book).checksum() == checksum


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps no time of last change")
def test_an_edit_that_keeps_the_size_and_the_date_shows(book):
    path, first = book / "data/landings.csv", Snapshot(book)
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:  # The file system's clock is coarse.
        path.write_text("2")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert first.changed() == [str(path)]


def test_the_checksum_follows_the_names_of_files_but_not_where_the_project_lies(book):
    checksum = Snapshot(book).checksum()
    moved = shutil.copytree(book, book.parent / "moved")
    code = Snapshot(book).digests(["model.py"])
    snapshot.ROOTS[0] = watch.ROOTS[0] = shutil.copytree(snapshot.ROOTS[0], moved / "src")
    assert (Snapshot(moved).checksum(), Snapshot(moved).digests(["model.py"])) == (checksum, code)
    (moved / "data/landings.csv").rename(moved / "data/landings.txt")
    assert Snapshot(moved).checksum() != checksum


def test_the_order_in_which_a_folder_is_listed_does_not_matter(book, monkeypatch):
    for name in ("north/a.csv", "south/a.csv"):
        save(book / "data" / name)
    stamp, walk = Snapshot(book).stamp, os.walk

    def backwards(top):
        for parent, folders, files in walk(top):
            folders.reverse()
            yield parent, folders, files[::-1]

    monkeypatch.setattr(os, "walk", backwards)
    assert Snapshot(book).stamp == stamp


def test_an_upgrade_shows_beside_a_saved_file(book):
    first, libraries = Snapshot(book), book.parent / "libraries"
    checksum = first.checksum()
    (libraries / "numpy-2.0.dist-info").rename(libraries / "numpy-2.1.egg-info")
    assert Snapshot(book).checksum() != checksum
    save(book / "matplotlibrc")
    assert set(first.changed()) == {str(book / "matplotlibrc"), "numpy-2.0.dist-info", "numpy-2.1.egg-info"}


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setenv("SMALLFISHERIES_ENGINE", "numpy"),
        lambda patch: patch.setattr(sys, "version", "3.99"),
        lambda patch: patch.setattr(platform, "machine", lambda: "another"),
    ],
    ids=["integrator", "Python", "processor"],
)
def test_another_way_of_computing_has_its_own_checksum(book, monkeypatch, change):
    checksum = Snapshot(book).checksum()
    change(monkeypatch)
    assert Snapshot(book).checksum() != checksum


def test_a_file_that_goes_before_it_is_read_is_no_error(book):
    first = Snapshot(book)
    (book / "data/landings.csv").unlink()
    assert first.checksum() == Snapshot(book).checksum()


@pytest.mark.parametrize(("seconds_later", "kept"), [(-1, False), (0, False), (1, True)])
def test_bytecode_is_kept_only_if_it_is_newer_than_its_source(book, seconds_later, kept):
    source = book.parent / "package/model.py"
    save(source.with_name("fresh.py"))
    os.utime(source, (5, 5))  # as an archive or a copy may leave it
    compiled = Path(py_compile.compile(source))
    os.utime(compiled, ns=(0, source.stat().st_ctime_ns + seconds_later * 10**9))
    Snapshot(book).drop_old_bytecode()
    assert compiled.exists() == kept
