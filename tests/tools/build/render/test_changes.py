"""`changes` and `accept`, on a book of two short chapters."""

import io
import json
import re
import shutil
import subprocess
import zipfile

import pypandoc
import pytest

from smallfisheries.cli import main
from smallfisheries.paths import shipped_root

GROWTH = """# Growth {#sec-growth}

```{python}
from smallfisheries.figures.style import panels
from smallfisheries.paths import data_file
from smallfisheries.prose import Markdown, finding, num

rate, _, name = data_file("landings.csv").read_text().partition(" ")
rate, years = float(rate), 10
```

This paragraph has a number that stays, `{python} num(years)`.

## Trend

The rate is `{python} num(rate, 2)` a year at `{python} name`.
`{python} finding(rate < 1, "The stock *declines*.")`
After that, `{python} finding(rate < 1.1, "it stays small")` (@fig-path).

```{python}
#| label: fig-path
#| fig-cap: The path.
#| fig-alt: A line.
figure, axes = panels(2)
axes.set_ylim(0, 2)
axes.plot([0, 1], [1, rate])
figure
```

```{python}
#| label: tbl-years
#| tbl-cap: By year.
rows = (f"| {n} | {rate if n == 4 else 1:.1f} |" for n in range(years))
Markdown("| Year | Left |\\n|--|--:|\\n" + "\\n".join(rows))
```
"""
STEADY = "# Steady\n\n```{python}\nprint(6 * 7)\n```\n\nNothing here moves.\n"
NOTHING = {"inputs": [], "values": [], "figures": [], "conclusions": []}


def line_of(words):
    return 1 + GROWTH.partition(words)[0].count("\n")


@pytest.fixture(scope="module")
def published(make_small_book):
    root = make_small_book(growth=GROWTH, steady=STEADY)
    (root / "data/landings.csv").write_text("0.90 Reef")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        assert main(["accept"]) == 0
    return root


@pytest.fixture
def root(published, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(published, tmp_path / "my book"))
    return tmp_path / "my book"


@pytest.fixture
def changes(root, capsys):
    def run(landings=None, *flags):
        if landings:
            (root / "data/landings.csv").write_text(landings)
        assert main(["changes", "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out), (root / "_changes/index.html").read_text(encoding="utf-8")

    return run


@pytest.fixture
def commit(root):
    def run():
        who = [
            "-c",
            "user.name=Tests",
            "-c",
            "user.email=tests@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ]
        for arguments in (["init", "-q"], ["add", "-A"], [*who, "commit", "-qm", "Submit"]):
            subprocess.run(["git", *arguments], cwd=root, check=True)

    return run


@pytest.mark.parametrize("landings", [None, "0.900004 Reef"])
def test_no_edit_and_noise_below_the_printed_precision_are_no_change(root, changes, edit, landings):
    edit(root / "chapters/steady.qmd", "Nothing here moves", "Only the prose moves")
    found, page = changes(landings)
    assert found == NOTHING
    assert "Nothing differs from the published edition." in page
    assert "<h2" not in page


def test_what_moved_is_given_with_its_place_and_the_rest_is_left_out(changes, capsys):
    found, page = changes("1.20 Reef")
    moved = {(each["line"], each["old"], each["new"]) for each in found["values"]}
    assert (
        line_of("The rate"),
        "The rate is 0.90 a year at Reef.",
        "The rate is 1.20 a year at Reef.",
    ) in moved
    assert (line_of("#| label: tbl") - 1, "| 4 | 0.9 |", "| 4 | 1.2 |") in moved
    assert len(moved) == 4
    assert [(each["line"], each["sentence"]) for each in found["conclusions"]] == [
        (line_of("The stock *"), "The stock declines."),
        (line_of("After that"), "After that, it stays small (@fig-path)."),
    ]
    assert [each["label"] for each in found["figures"]] == ["fig-path"]

    assert re.search(r"<del>0.90</del>(</?span>)*<ins>1.20</ins>", page)
    assert re.search(r"<li>(</?span>)*After that, it stays small \(Figure\xa01.1\)\. <small>", page)
    assert (page.count('<td class="changed"'), page.count("<td")) == (1, 2)
    pictures = dict(re.findall(r'<img src="(data:image/png[^"]*)" alt="([^"]*)"', page))
    assert [*pictures.values()] == ["A line.", "This description may be from before the change: A line."]
    assert not re.search("that stays|Steady|42", re.sub(r'src="[^"]*"|(?s:<style>.*</style>)', "", page))

    main(["changes"])
    assert (
        f"chapters/growth.qmd:{line_of('The rate')}: The rate is [0.90 → 1.20] a" in capsys.readouterr().out
    )


def test_an_edit_to_a_cell_is_an_input_and_its_results_are_still_compared(root, changes, edit):
    edit(root / "chapters/growth.qmd", "float(rate), 10", "float(rate), 11")
    edit(root / "chapters/growth.qmd", "else 1:.1f} |", "else 1.0:.1f} |")
    found, _ = changes()
    assert (found["inputs"][0]["old"][-4:], found["inputs"][0]["new"][-4:]) == (", 10", ", 11")
    assert len(found["inputs"]) == 2
    assert [each["new"] for each in found["values"]][1:] == ["| 10 | 1.0 |"]


def test_the_page_fits_a_phone_and_marks_by_more_than_colour(changes, root, browser):
    changes("1.20 Reef")
    page = browser.new_page(viewport={"width": 360, "height": 740})
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((root / "_changes/index.html").as_uri())
    assert [address for address in asked if not address.startswith(("data:", "file:"))] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    lines = [
        page.locator(f"p {tag}").first.evaluate("e => getComputedStyle(e).textDecorationLine")
        for tag in ("del", "ins")
    ]
    assert lines == ["line-through", "underline"]
    assert page.locator(".picture b").all_inner_texts() == ["Before", "After"]
    page.locator(".marks a").first.click()
    assert "The stock declines." in page.locator("p:has(:target)").inner_text()


def test_accept_refuses_what_fell_and_otherwise_reruns_only_what_it_must(root, published, changes, capsys):
    def records(top):
        return {path.name: path.read_bytes() for path in (top / "tests").rglob("*.*")}

    (root / "data/landings.csv").write_text("1.05 Reef")
    assert main(["accept"]) == 1
    assert f"chapters/growth.qmd:{line_of('The stock *')}: The stock declines.\n" in capsys.readouterr().err
    assert records(root) == records(published)

    (root / "data/landings.csv").write_text("0.70 Reef")
    assert main(["accept"]) == 0
    assert re.findall(r"(\w+)\.qmd \(unchanged\)", capsys.readouterr().err) == ["steady"]
    assert {name for name, _ in records(root).items() - records(published).items()} == {
        "growth.ipynb",
        "fig-path.png",
    }
    assert changes()[0] == NOTHING
    assert changes("0.90 Reef")[0]["values"][0]["old"] == "The rate is 0.70 a year at Reef."


def word_text(root, choice):
    flags = [f"--track-changes={choice}", "--wrap=none"]
    return pypandoc.convert_file(root / "_changes/changes.docx", "plain", extra_args=flags)


def test_since_a_commit_prose_is_tracked_by_word_and_users_text_stays_text(root, changes, edit, commit):
    (root / "data/landings.csv").write_text("0.80 Reef")  # The commit's records are older than this.
    commit()
    edit(root / "chapters/growth.qmd", "This paragraph has", "This paragraph\nhas")
    assert changes(None, "--since", "HEAD")[0] == NOTHING
    name = "<img src=x> *a* $b$ [c](d) &amp;"
    edit(root / "chapters/steady.qmd", "Nothing here moves.", "Nothing there moves.\n\nA new paragraph.")
    found, page = changes(f"0.70 {name}", "--since", "HEAD")
    assert {"file": "chapters/steady.qmd", "line": 9, "old": None, "new": "A new paragraph."} in found[
        "values"
    ]
    assert re.search(r"Nothing <span><del>here</del></span><span><ins>there</ins></span> moves", page)
    assert "&lt;img src=x&gt; *a* $b$ [c](d) &amp;amp;" in page

    before, after = word_text(root, "reject"), word_text(root, "accept")
    assert "The rate is 0.80 a year at Reef." in before
    assert f"The rate is 0.70 a year at {name}." in after
    assert (before[-21:], after[-40:]) == (
        "\nNothing here moves.\n",
        "\nNothing there moves.\n\nA new paragraph.\n",
    )

    with zipfile.ZipFile(root / "_changes/changes.docx", "a") as word:
        word.writestr("comments.txt", "An author's work.")
    changes()
    (kept,) = (root / "_changes").glob("*.docx")
    assert "comments.txt" in zipfile.ZipFile(io.BytesIO(kept.read_bytes())).namelist()


def test_an_item_that_has_gone_takes_no_number(root, changes, edit, commit, browser):
    edit(root / "chapters/steady.qmd", "Nothing here moves.", "1. Fish\n1. Reefs\n1. Boats")
    commit()
    edit(root / "chapters/steady.qmd", "1. Reefs\n", "")
    changes(None, "--since", "HEAD")
    page = browser.new_page()
    page.goto((root / "_changes/index.html").as_uri())
    styles = "items => items.map(item => getComputedStyle(item).counterIncrement)"
    assert page.locator(".chapter li").evaluate_all(styles) == ["none", "list-item 0", "none"]


def test_a_citation_that_moves_with_the_bibliography_is_listed(root, changes, edit, commit):
    edit(root / "chapters/steady.qmd", "moves.", "moves [@caswell2001].")
    commit()
    edit(root / "references.bib", "year = {2001}", "year = {2010}")
    (moved,) = changes(None, "--since", "HEAD")[0]["values"]
    years = [re.findall(r"\d{4}", moved[side]) for side in ("old", "new")]
    assert (moved["file"], years) == ("chapters/steady.qmd", [["2001"], ["2010"]])


def test_a_new_title_is_a_change_and_a_new_name_for_a_file_is_none(root, changes, edit, commit):
    commit()
    (root / "chapters/steady.qmd").rename(root / "chapters/calm.qmd")
    edit(root / "_quarto.yml", "steady.qmd", "calm.qmd")
    assert changes()[0] == NOTHING
    edit(root / "_quarto.yml", "Mechanistic", "Simple")
    found, page = changes(None, "--since", "HEAD")
    line = 1 + (root / "_quarto.yml").read_text(encoding="utf-8").partition("Simple")[0].count("\n")
    assert [(each["file"], each["line"]) for each in found["values"]] == [("_quarto.yml", line)]
    assert ("<del>Mechanistic</del>" in page, "Steady" in page) == (True, False)


@pytest.mark.repeat
def test_a_commit_is_run_with_its_own_package(root, changes, edit, commit):
    shutil.copytree(shipped_root() / "src", root / "src", ignore=shutil.ignore_patterns("__pycache__"))
    edit(root / "src/smallfisheries/prose.py", 'f"{value:z,.{decimals}f}"', 'f"{value:z,.{decimals + 1}f}"')
    commit()
    for _ in range(2):
        found, _ = changes(None, "--since", "HEAD")
        assert found["values"][1]["old"] == "The rate is 0.900 a year at Reef."
        assert found["figures"] == []


@pytest.mark.parametrize(
    ("flags", "damage", "words"),
    [
        (["--since=--all"], None, "--since needs a commit of this project, and cannot find '--all'"),
        ([], lambda folder: shutil.rmtree(folder), "No edition has been published"),
        ([], lambda folder: (folder / "growth.ipynb").write_text("{"), "growth.ipynb"),
        ([], lambda folder: (folder / "figures/fig-path.png").unlink(), "fig-path.png"),
    ],
)
def test_what_cannot_be_compared_with_is_named(root, capsys, flags, damage, words):
    if damage:
        damage(root / "tests/notebooks")
    assert main(["changes", *flags]) == 2
    assert words in capsys.readouterr().err
    assert not (root / "_changes/index.html").exists()
