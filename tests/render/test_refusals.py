import pytest

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render import quarto, render_book
from smallfisheries.render.sources import Chapter, Code
from smallfisheries.render.weave import weave_code


def cell(*options):
    return "\n".join(["```{python}", *(f"#| {option}" for option in options), "1", "```"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("See @fig-nowhere.", "refers to nothing"),
        ("As shown [@nobody1999].", "not in the bibliography"),
        ("See [@fig-growth].", "on its own"),
        ("See [this](#nowhere).", "leads to neither"),
        ("## Again {#sec-model}", "used twice"),
        ("See @sec-plain.\n\n## Plain {#sec-plain .unnumbered}", "has no number"),
        (cell("label: fig-a", "fig-cap: A."), "has no fig-alt"),
        (cell("label: fig-a", "fig-cap: A.", "fig-alt: ' '"), "has no fig-alt"),
        (cell("tbl-cap: A."), "needs a label"),
        (cell("label: tbl-a", "tbl-cap: A `{python} x`."), "or its options"),
        (cell("label: tbl-a", "tbl-cap: A: b"), "not valid YAML"),
        (cell("layout-ncol: 2"), "not supported"),
        (cell("echo: fenced"), "takes a bool"),
        ("```{r}\n1\n```", "a cell opens with"),
        ("```{python}\n1", "never closed"),
        ("::: {.callout-note}\nText.", "never closed"),
        ("```markdown\n`{python} 1`\n```", "inside a code block"),
        (":::", "closes nothing"),
        ("::: {.panel-tabset}\nText.\n:::", "panel-tabset"),
        ("[Text]{.aside}", "span is not supported"),
        ("{{< include other.qmd >}}", "shortcodes"),
        ("A value `{python} 1 +\n2`.", "on one line"),
        ("A value `{python} 1`.", "a chapter with a cell"),
        ("So $x = `{python} '1.5'`$.\n\n" + cell(), "inside maths"),
        ("So $\\nosuchcommand{x}$.", "cannot be typeset"),
        ("A <kbd>key</kbd>.", "raw html"),
        ("![A picture](picture.png)", "figures come from cells"),
        ("---", "start of YAML"),
        ("#### Deep", "level 3"),
    ],
)
def test_a_fault_is_refused_with_its_file_and_line(root, tmp_path, text, reason):
    chapter = root / "chapters" / "references.qmd"
    chapter.write_text(f"# References {{.unnumbered}}\n\n{text}\n")
    with pytest.raises(RenderError, match=f"^chapters/references.qmd:3: .*{reason}"):
        render_book(tmp_path / "book", "builtin", root=root)
    assert not (tmp_path / "book").exists()


def test_front_matter_is_refused(root, tmp_path):
    (root / "index.qmd").write_text("---\ntitle: Preface\n---\n")
    with pytest.raises(RenderError, match=r"index.qmd:1: .*front matter"):
        render_book(tmp_path / "book", "builtin", root=root)


@pytest.mark.parametrize("plain", ["np.float64(0.98)", "''", repr("1\xa0000"), "[1, 2]"])
def test_an_inline_value_that_quarto_would_garble_is_refused(plain):
    code = Code(7, "value", inline=True, outputs=[{"data": {"text/plain": plain}}])
    with pytest.raises(RenderError, match=r"a.qmd:7: `value` gives"):
        weave_code(Chapter("a.qmd", "", [code], appendix=False), code)


def test_without_quarto_auto_says_so_and_an_explicit_choice_fails(root, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(quarto, "OLDEST", (99, 0))
    assert render_book(tmp_path / "book", root=root).engine == "builtin"
    assert "using the built-in renderer" in capsys.readouterr().err
    with pytest.raises(InputError, match="was not found"):
        render_book(tmp_path / "book", "quarto", root=root)
