import os
import subprocess
import sys

import pytest

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render import pandoc, quarto, render_book


def cell(*options):
    return "\n".join(["```{python}", *(f"#| {option}" for option in options), "1", "```"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("See @fig-nowhere.", "refers to nothing"),
        ("As shown [@nobody1999].", "not in the bibliography"),
        ("See [this](#nowhere).", "leads nowhere"),
        ("## Again {#sec-model}", "used twice"),
        ("See @sec-plain.\n\n## Plain {#sec-plain .unnumbered}", "has no number"),
        (cell("label: fig-a", "fig-cap: A."), "has no fig-alt"),
        (cell("label: fig-a", "fig-cap: A.", "fig-alt: ' '"), "has no fig-alt"),
        ("![A map](../images/map.png)", "has no fig-alt"),
        ('![A map](gone.png){fig-alt="A map."}', "does not exist"),
        (cell("label: tbl-a", "tbl-cap: A: b"), "not valid YAML"),
        ("```{python}\n1", "never closed"),
        ("::: {.callout-note}\nText.", "never closed"),
        (":::", "closes nothing"),
        ("A value `{python} 1`.", "a chapter with a cell"),
        (cell("fig-width: wide"), "fig-width is a number of inches"),
        (cell("fig-height: 0"), "fig-height is a number of inches"),
        (cell("out-width: half"), "out-width is a length"),
    ],
)
def test_a_fault_is_refused_with_its_file_and_line(root, tmp_path, text, reason):
    chapter = root / "chapters" / "references.qmd"
    chapter.write_text(f"# References {{.unnumbered}}\n\n{text}\n")
    with pytest.raises(RenderError, match=f"^chapters/references.qmd:3: .*{reason}"):
        render_book(tmp_path / "book", "builtin", root=root)
    assert not (tmp_path / "book").exists()


def test_a_newer_pandoc_on_the_path_is_not_used(tmp_path):
    impostor = tmp_path / "pandoc"
    impostor.write_text("#!/bin/sh\necho pandoc 99.0\n")
    impostor.chmod(0o755)
    program = "from smallfisheries.render.pandoc import pandoc; print(pandoc('*a*', '.', '--to=html'))"
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    assert b"<em>a</em>" in subprocess.check_output([sys.executable, "-c", program], env=environment)


@pytest.mark.skipif(sys.platform == "win32", reason="The stand-ins are shell scripts")
@pytest.mark.parametrize(
    ("name", "version", "found"),
    [("pandoc", "3.9", True), ("quarto", "3.8.3", True), ("pandoc", "2.17", False)],
)
def test_a_pandoc_that_cannot_run_gives_way_to_another_or_names_the_remedy(
    tmp_path, monkeypatch, name, version, found
):
    for file, content in {
        "foreign": "\x7fnot for this processor",
        name: f"#!/bin/sh\necho pandoc {version}\n",
    }.items():
        (tmp_path / file).write_text(content)
        (tmp_path / file).chmod(0o755)
    monkeypatch.setattr(pandoc, "bundled", lambda: str(tmp_path / "foreign"))
    monkeypatch.setenv("PATH", str(tmp_path))
    if found:
        assert pandoc.find.__wrapped__() == (
            [str(tmp_path / name), *["pandoc"] * (name == "quarto")],
            version,
        )
    else:
        with pytest.raises(RenderError, match=r"does not run here.*install-rosetta"):
            pandoc.find.__wrapped__()


def test_without_quarto_auto_says_so_and_an_explicit_choice_fails(root, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(quarto, "OLDEST", (99, 0))
    for name in ("index", "chapters/model", "chapters/site", "chapters/ledger"):
        (root / f"{name}.qmd").write_text("# Words alone\n")
    assert render_book(tmp_path / "book", root=root).engine == "builtin"
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "Quarto" in line)
    assert all(words in line for words in ("using the built-in renderer", "quarto.org", "micromamba"))
    with pytest.raises(InputError, match="was not found"):
        render_book(tmp_path / "book", "quarto", root=root)
