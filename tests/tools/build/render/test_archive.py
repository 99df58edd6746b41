"""The site's download holds the book's own sources, and nothing else."""

import io
import shutil
import subprocess
from dataclasses import replace
from zipfile import ZipFile

import pytest

from smallfisheries.paths import shipped_root
from smallfisheries.render.archive import pack, repository
from smallfisheries.render.downloads import links
from smallfisheries.render.output import write_files
from smallfisheries.render.sources import read_book


def unpacked(root):
    with ZipFile(io.BytesIO(pack(read_book(root)))) as archive:
        return {name.removeprefix("smallfisheries/"): archive.read(name) for name in archive.namelist()}


def test_what_an_author_keeps_in_the_folder_stays_there(quarto_root, edit, capsys):
    private = [
        ".env",
        "_environment",
        "notes.md",
        "chapters/draft.qmd",
        "data/interviews.csv",
        "docs/referee.md",
    ]
    private += ["images/passport.png", "theme/todo.txt", "tests/test_mine.py", "../beside.csv", ".git/config"]
    write_files(quarto_root, dict.fromkeys(private, b"CONFIDENTIAL" * 2))
    mentions = "\n<!-- ![](/images/passport.png) -->\n[Beside](../beside.csv)\n"
    mentions += "\n::: {.content-hidden}\n[Notes](notes.md)\n:::\n\n## Symbols"
    edit(quarto_root / "index.qmd", "## Symbols", mentions)
    files = unpacked(quarto_root)
    assert [name for name, content in files.items() if b"CONFIDENTIAL" * 2 in content] == []
    assert {"chapters/extras.qmd", "chapters/_included.qmd", "images/map.png", "Makefile"} <= files.keys()
    assert "chapters/octopus.qmd" not in files
    assert files["data/landings.csv"] == b"0.98"
    notices = capsys.readouterr().err
    assert all(f"{name} is not in the site's download" in notices for name in ("interviews.csv", "notes.md"))

    (quarto_root / "sources.txt").write_text("data/interviews.csv\n../beside.csv\n")
    assert [name for name, content in unpacked(quarto_root).items() if b"CONFIDENTIAL" in content] == [
        "data/interviews.csv"
    ]


@pytest.mark.skipif(not ((shipped_root() / ".git").exists() and shutil.which("git")), reason="Needs a clone")
def test_the_download_holds_every_file_of_the_repository():
    tracked = subprocess.check_output(["git", "ls-files"], cwd=shipped_root(), text=True).splitlines()
    assert sorted(unpacked(shipped_root())) == sorted(tracked), "Bring sources.txt up to date."
    assert (shipped_root() / "sources.txt").read_text().split() == tracked


@pytest.mark.parametrize(
    ("address", "public"),
    [
        ("https://codeberg.org/reef/book", True),
        ("https://name:token@codeberg.org/reef/book", False),
        ("git@codeberg.org:reef/book.git", False),
        ("/srv/git/book", False),
        ("file:///srv/git/book", False),
        ("http://localhost/book", False),
        ("http://192.168.1.20/book", False),
        ("https://git.lab.local/book", False),
        ("https://gitlab/book", False),
        (None, False),
    ],
)
def test_only_a_public_repository_is_linked(root, address, public):
    book = read_book(root)
    book = replace(book, config={"book": {"repo-url": address} if address else {}})
    assert repository(book) == (address if public else None)
    assert ("The repository" in links(book, book.chapters[0])) == public
