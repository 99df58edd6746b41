import json
import os

import pytest

from smallfisheries.errors import InputError
from smallfisheries.render.output import publish, read_manifest, write_files, write_manifest


@pytest.fixture
def site(tmp_path):
    def make(name):
        write_files(tmp_path / name, {"index.html": name.encode(), f"figures/{name}.png": b""})
        write_manifest(tmp_path / name, [])
        return tmp_path / name

    return make


def listing(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*"))


def test_a_previous_build_is_replaced_whole(site, tmp_path):
    output, new = site("old"), site("new")
    publish(new, output, tmp_path, "book.pdf")
    assert listing(output) == listing(new)
    assert (output / "index.html").read_text() == "new"


def test_a_folder_with_someone_elses_file_is_left_alone(site, tmp_path):
    new, annotated, unrelated = site("new"), site("old"), tmp_path / "unrelated"
    write_files(annotated, {"figures/mine.png": b""})
    write_files(unrelated, {"index.html": b"my home page"})
    for output in (annotated, unrelated, unrelated / "index.html"):
        before = listing(tmp_path)
        with pytest.raises(InputError):
            publish(new, output, tmp_path, "book.pdf")
        assert listing(tmp_path) == before


@pytest.mark.parametrize(
    "name",
    [
        "chapters/.ipynb_checkpoints/octopus-checkpoint.ipynb",
        "chapters/Untitled.ipynb",
        "chapters/octopus-Copy1.ipynb",
        ".virtual_documents/octopus.ipynb",
        "figures/._old.png",
        "figures/Thumbs.db",
        "index - Copy.html",
        ".directory",
    ],
)
def test_what_jupyter_or_a_file_manager_leaves_neither_blocks_a_build_nor_is_lost(site, tmp_path, name):
    output = site("old")
    write_files(output, {name: b"mine"})
    publish(site("new"), output, tmp_path, "book.pdf")
    assert (output / name).read_bytes() == b"mine"
    assert (output / "index.html").read_text() == "new"
    assert not (output / "figures" / "old.png").exists()


@pytest.mark.parametrize("manifest", [{}, {"smallfisheries-build.json": b'{"files": [1, "ind'}])
def test_the_remains_of_a_failed_quarto_render_are_replaced(site, tmp_path, manifest):
    output, new = tmp_path / "_book", site("new")
    write_files(tmp_path, {"images/map.png": b"a map"})
    page = b'<script src="../site_libs/quarto-contrib/smallfisheries/maths.js">'
    support = ["site_libs/bootstrap.css", "chapters/a_files/figure-html/fig-a-output-1.png", "search.json"]
    remains = {"chapters/a.html": page, "book.pdf": b"", "images/map.png": b"a map", **manifest}
    remains["index.html"] = b"<title>Redirect to chapters/a.html</title>"
    write_files(output, remains | dict.fromkeys(support, b""))
    publish(new, output, tmp_path, "book.pdf")
    assert listing(output) == listing(new)


@pytest.mark.parametrize("earlier_release", [False, True])
def test_comments_saved_in_the_word_file_outlive_the_next_build(site, tmp_path, earlier_release):
    output = site("old")
    write_files(output, {"book.docx": b"as built", "a.ipynb": b"as built"})
    write_manifest(output, [])
    if earlier_release:
        manifest = {"overturned": [], "files": read_manifest(output)["files"]}
        write_files(output, {"smallfisheries-build.json": json.dumps(manifest).encode()})
    write_files(output, {"book.docx": b"with comments", "~$book.docx": b"Word has it open"})
    later = (output / "book.docx").stat().st_mtime + 60
    os.utime(output / "book.docx", (later, later))
    for name in ("new", "newer"):
        publish(site(name), output, tmp_path, "book.pdf")
    assert [path.read_bytes() for path in output.glob("[ab]*")] == [b"with comments"]


def test_a_word_file_that_no_build_wrote_is_kept(site, tmp_path):
    output = site("old")
    write_files(output, {"book.docx": b"returned with comments"})
    publish(site("new"), output, tmp_path, "book.pdf")
    assert [path.read_bytes() for path in output.glob("*.docx")] == [b"returned with comments"]


def test_a_folder_of_the_users_notebooks_is_not_taken_for_a_build(site, tmp_path):
    write_files(tmp_path / "mine", {"index.ipynb": b"my work"})
    with pytest.raises(InputError, match=r"index\.ipynb"):
        publish(site("new"), tmp_path / "mine", tmp_path, "book.pdf")


def test_a_file_held_open_by_a_viewer_undoes_the_swap(site, tmp_path, monkeypatch):
    output, rename = site("old"), os.rename
    before = listing(output)

    def locked(source, target):
        if source.name == "index.html" and source.read_text() == "new":
            raise PermissionError
        return rename(source, target)

    monkeypatch.setattr(os, "rename", locked)
    with pytest.raises(PermissionError):
        publish(site("new"), output, tmp_path, "book.pdf")
    assert listing(output) == before
    assert (output / "index.html").read_text() == "old"
