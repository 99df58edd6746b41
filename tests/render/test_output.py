from pathlib import Path

import pytest

from smallfisheries.errors import InputError
from smallfisheries.render.output import publish, write_files, write_manifest


@pytest.fixture
def site(tmp_path):
    def make(name):
        write_files(tmp_path / name, {"index.html": name.encode(), f"figures/{name}.png": b""})
        write_manifest(tmp_path / name, [])
        return tmp_path / name

    return make


def listing(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*"))


def test_a_previous_build_is_replaced_whole(site):
    output, new = site("old"), site("new")
    publish(new, output)
    assert listing(output) == listing(new)
    assert (output / "index.html").read_text() == "new"


def test_a_folder_with_someone_elses_file_is_left_alone(site, tmp_path):
    new, annotated, unrelated = site("new"), site("old"), tmp_path / "unrelated"
    write_files(annotated, {"figures/mine.png": b""})
    write_files(unrelated, {"index.html": b"my home page"})
    for output in (annotated, unrelated, unrelated / "index.html"):
        before = listing(tmp_path)
        with pytest.raises(InputError):
            publish(new, output)
        assert listing(tmp_path) == before


def test_a_file_held_open_by_a_viewer_undoes_the_swap(site, monkeypatch):
    output, rename = site("old"), Path.rename
    before = listing(output)

    def locked(source, target):
        if source.name == "index.html" and source.read_text() == "new":
            raise PermissionError
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(PermissionError):
        publish(site("new"), output)
    assert listing(output) == before
    assert (output / "index.html").read_text() == "old"
