"""What Quarto's first script does to an output folder. Quarto itself is not needed."""

import pytest

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render.handover import HANDOVER
from smallfisheries.render.lab import write_notebook
from smallfisheries.render.output import check_replaceable, read_manifest, write_files, write_manifest
from smallfisheries.render.pre_render import pre_render

PAGES = ["index", "chapters/model", "chapters/site", "chapters/references", "chapters/ledger"]


@pytest.fixture
def root(root):
    for name in ("chapters/site", "chapters/ledger"):
        (root / f"{name}.qmd").write_text("# Words alone\n")
    (root / "index.qmd").write_text("# Preface {.unnumbered}\n")
    (root / "chapters/model.qmd").write_text("# Model\n\n```{python}\n1 + 1\n```\n")
    return root


def test_older_results_leave_the_folder_before_a_page_is_rendered(root, tmp_path, monkeypatch, edit):
    site = root / "_book"
    outputs = {f"{page}.html" for page in PAGES} | {"smallfisheries.pdf", "smallfisheries.docx"}
    outputs |= {"chapters/model.ipynb", "chapters/model_files/figure-html/a.png"}
    monkeypatch.chdir(root)
    monkeypatch.setenv(HANDOVER, str(tmp_path))
    monkeypatch.setenv("QUARTO_PROJECT_OUTPUT_DIR", str(site))

    def withdrawn(*pages):
        monkeypatch.setenv("QUARTO_PROJECT_INPUT_FILES", "\n".join(f"{page}.qmd" for page in pages))
        pre_render()
        missing = {name for name in outputs if not (site / name).exists() or (site / name).read_bytes()}
        write_files(site, dict.fromkeys(outputs, b""))
        write_manifest(site, [], outputs, read_manifest(site)["results"])
        return missing

    withdrawn(*PAGES)
    write_files(site, {"Untitled.ipynb": b"mine"})
    edit(root / "chapters/model.qmd", "# Model", "# The model")
    assert withdrawn("index") == set()
    edit(root / "chapters/model.qmd", "1 + 1", "1 + 2")
    assert withdrawn("index") == {name for name in outputs if "model" in name or "smallfisheries" in name}
    edit(root / "assumptions.toml", "X1 = 0.24", "X1 = 0.5")
    assert withdrawn("chapters/model") == outputs
    write_manifest(site, [], outputs)  # As the built-in renderer leaves it.
    assert withdrawn("chapters/model") == outputs
    assert (site / "Untitled.ipynb").read_bytes() == b"mine"


@pytest.mark.parametrize(
    "name", ["smallfisheries.docx", "smallfisheries.epub", "book-latex/smallfisheries.tex"]
)
def test_no_format_locks_the_next_build_out(root, name):
    write_files(root / "_book", {name: b""})
    check_replaceable(root / "_book", root, "smallfisheries.pdf")
    write_files(root / "_book", {"comments.docx": b""})
    with pytest.raises(InputError, match=r"comments\.docx"):
        check_replaceable(root / "_book", root, "smallfisheries.pdf")


def test_a_chapter_with_stored_outputs_is_refused(root, tmp_path, edit):
    (root / "stored.ipynb").write_text('{"cells": [{"cell_type": "code"}]}')
    edit(root / "_quarto.yml", "chapters/site.qmd", "stored.ipynb")
    with pytest.raises(RenderError, match=r"quarto convert stored\.ipynb"):
        write_notebook(root, "model", tmp_path)


def test_a_notebook_hides_what_the_page_does_and_numbers_only_its_sections(root, tmp_path, edit):
    blocks = {
        ".content-hidden": "Secret.",
        ".content-visible when-format=html": "On screen.",
        ".content-visible unless-format=html": "On paper.",
        ".panel-tabset": "## A tab",
    }
    extras = "".join(f"::: {{{kind}}}\n{words}\n:::\n\n" for kind, words in blocks.items())
    edit(root / "chapters/model.qmd", "```{python}", f"{extras}## A section\n\n```{{python}}")
    text = write_notebook(root, "model", tmp_path).read_text("utf-8")
    assert [words in text for words in ("Secret", "On screen", "On paper")] == [False, True, False]
    assert "## 1.1 A section" in text


def test_opening_a_chapter_again_keeps_the_reader_s_edits(root, tmp_path, edit):
    first = write_notebook(root, "model", tmp_path)
    assert write_notebook(root, "chapters/model.qmd", tmp_path) == first
    edit(first, "1 + 1", "6 * 7")
    second = write_notebook(root, "model", tmp_path)
    assert ("6 * 7" in first.read_text("utf-8"), "1 + 1" in second.read_text("utf-8")) == (True, True)
    with pytest.raises(InputError, match="Choose from model"):
        write_notebook(root, "octopus", tmp_path)
