"""Each page names the inputs that differ from the published edition's."""

import json
import re
import shutil
import zipfile
from dataclasses import replace

import pypandoc
import pytest

from smallfisheries import edition
from smallfisheries.assumptions import PUBLISHED, SETTINGS, load_assumptions
from smallfisheries.paths import PACKAGE, shipped_root
from smallfisheries.render.published import published_now, record
from smallfisheries.thesis.explorers.embedding import Embedded
from smallfisheries.thesis.notice import (
    SUBJECTS,
    changed_inputs,
    code_is_as_published,
    ledger_caveat,
    of_the_thesis,
    published_values,
    sliders,
    thesis_method,
)

MODELS = {"octopus", "closures", "calibration", "two_patch", "sobol", "claims"}
EDITS = [
    ("assumptions.toml", "ban_weeks = 6", "ban_weeks = 8", "closures", "`ban_weeks` is 8, not 6"),
    ("assumptions.toml", "= [0, 1]  ", "= [0, 0.25]", "sobol", "`influence` is `[0, 0.25]`, not `[0, 1]`"),
    ("assumptions.toml", "c = 1.5", "c = 1.68", "two_patch", "`c` is 1.68, not 1.5"),
    (
        "data/scenarios.toml",
        "0.25, 0.5]",
        "0.25, 0.4]",
        "two_patch",
        "`h of hierarchy` is `[0.25, 0.4]`, not",
    ),
    (
        "data/literature.toml",
        "0.0552, 0.2164",
        "0.15, 0.35",
        "closures",
        "`[0.15, 0.35]`, not `[0.0552, 0.2164]`",
    ),
    ("data/landings.csv", "26.37", "46.37", "octopus", "`month 11, stage 2` is 46.374443, not 26.374443"),
    ("data/landings.csv", "12,NA,NA,NA,NA", "12,1,2,3,4", "octopus", "`month 12, stage 3` is 3, and is new"),
    (
        "data/landings.csv",
        "1,10.40119,5.200594,0.000000,1.1144131\n",
        "",
        "octopus",
        "had 10.40119, which is gone",
    ),
    (
        "data/claims.toml",
        "= 0.982",
        "= 0.95",
        "claims",
        "`printed of octopus.growth_rate` is 0.95, not 0.982",
    ),
    ("data/calibration.csv", "12,unconverged,0.0,", "12,unconverged,0.5,", "calibration", "is `[0.5, 6"),
]


@pytest.fixture
def notice(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    return lambda *subjects: str(changed_inputs(load_assumptions(), *subjects) or "")


def test_the_record_is_of_the_inputs_as_they_are_shipped(tmp_path):
    files = record(shipped_root())
    for subject in SUBJECTS:  # A checksum only saves time, and moves with any comment.
        now, kept = json.loads(files[f"{subject}.json"]), published_values(subject)
        assert now | {"checksums": {}} == kept | {"checksums": {}}, "Run: make accept"
    assert [*edition.changed_values(load_assumptions()), *edition.changed_code()] == []
    (tmp_path / "code.zip").write_bytes(files["code.zip"])
    now, then = (
        zipfile.ZipFile(at / "code.zip").namelist() for at in (tmp_path, shipped_root() / "published")
    )
    assert now == then


@pytest.mark.parametrize(("file", "old", "new", "subject", "words"), EDITS)
def test_a_value_is_named_where_its_subject_is_used(checkout, edit, notice, file, old, new, subject, words):
    assert notice() == ""
    edit(checkout / file, old, new)
    assert f"- In `{file}`, " in notice(subject)
    assert words in notice(subject)
    assert words in notice()
    assert notice(*MODELS - {subject}) == notice("ledger") == ""


@pytest.mark.parametrize("name", SETTINGS)
def test_no_setting_goes_unannounced(name):
    table, _, default, _, subject = SETTINGS[name]
    new = {name: [each / 2 for each in default] if isinstance(default, list) else default / 2}
    changed = replace(PUBLISHED, **({table: getattr(PUBLISHED, table) | new} if table else new))
    assert f"`{name}` is " in changed_inputs(changed, subject).text


def test_a_file_that_is_only_saved_in_another_form_is_no_change(checkout, edit, notice):
    edit(checkout / "data/landings.csv", ",", ";")
    edit(checkout / "data/literature.toml", "weeks = 6 ", "weeks = 6.0 # checked")
    edit(checkout / "data/claims.toml", "Matrix entry", "Entry")
    edit(checkout / "assumptions.toml", "years = 100", "years = 1e2")
    assert notice() == ""


def test_a_long_list_is_whole_only_on_the_page_that_lists_everything(checkout, notice):
    path = checkout / "data/landings.csv"
    path.write_text(re.sub(r"(\.\d+)", r"1\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert (notice("octopus").count("`month "), notice().count("`month ")) == (12, 48)
    assert "36 more changes" in notice("octopus")


def test_a_user_s_words_stay_text(checkout, edit, notice):
    name = "`` <b>*x*</b> $y$ @sec-z [a](b) {{< env HOME >}}"
    edit(checkout / "data/literature.toml", "Immature", name)
    page = pypandoc.convert_text(notice("closures"), "html", "markdown")
    assert not re.search(r"<(b|em|a|span)\b|\{\{", page)
    assert "&lt;b&gt;*x*&lt;/b&gt; $y$ @sec-z [a](b)" in page


def test_changed_code_is_quoted_and_the_ledger_owns_up_to_it(package, edit, notice):
    edit(package / "patches/sweeps.py", "(1 - X +", "(1 - 0.5 * X +")
    line = 1 + (package / "patches/sweeps.py").read_text("utf-8").partition("0.5 * X")[0].count("\n")
    quoted = (
        rf"patches/sweeps.py`, line {line} is `[^`]*\(1 - 0.5 \* X \+[^`]*`, not `[^`]*\(1 - X \+[^`]*`\.\n"
    )
    assert re.search(quoted, notice("two_patch"))
    assert notice(*MODELS - {"two_patch"}) == ""
    assert "`src/smallfisheries/patches/sweeps.py`" in ledger_caveat()


def test_changed_code_cannot_strike_what_is_said_of_the_thesis(package, edit):
    assert "overturned" in of_the_thesis(False, "It reproduces.").text
    edit(package / "patches/sweeps.py", "(1 - X +", "(1 - 0.5 * X +")
    assert of_the_thesis(False, "It reproduces.").text == "It reproduces. **[may not apply to this run]**"
    assert of_the_thesis(True, "It reproduces.").text == "It reproduces."
    assert (code_is_as_published("octopus"), code_is_as_published("two_patch")) == (True, False)


def test_a_changed_fit_is_not_called_the_thesis_s_method(package, edit, notice):
    edit(package / "matrix/closures.py", "1 / len(steps)", "2 / len(steps)")
    assert thesis_method() == "the thesis's method"
    edit(package / "matrix/wood.py", "weights @ products", "weights**2 @ products")
    assert thesis_method() == "this run's method"
    assert "comes from the changed code" in notice("octopus")


@pytest.mark.parametrize(
    ("kind", "file", "old", "new"),
    [
        ("closures", "matrix/closures.py", "births**share", "births"),
        ("patches", "patches/equations.py", "p.r *", "2 * p.r *"),
    ],
)
def test_sliders_do_not_stand_in_for_equations_that_have_changed(package, edit, kind, file, old, new):
    explorer, other = (Embedded(name, "fig-x", {}) for name in (kind, *{"closures", "patches"} - {kind}))
    assert sliders(explorer) is explorer
    edit(package / file, old, new)
    assert ("The sliders are off" in sliders(explorer).text, sliders(other)) == (True, other)


def test_comments_docstrings_and_drawing_are_no_inputs(package, edit, notice):
    edit(package / "matrix/wood.py", "\nimport", "\n# A remark.\n\nimport")
    edit(package / "matrix/fit.py", "Parameters\n", "Arguments\n")
    edit(package / "thesis/octopus/figures.py", "import ", "import  ")
    assert notice() == ledger_caveat() == ""


def test_every_file_that_computes_has_a_subject():
    names = {path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")}
    shows = re.compile(r"(.*/)?(figures|tables|summary|__init__)(/.*|\.py)")
    unwatched = {name for name in names if not (edition.subjects_of_code(name) or shows.fullmatch(name))}
    plumbing = {"cache", "errors", "inputs", "paths", "prose", "seam"}
    plumbing |= {"thesis/code", "thesis/colophon", "thesis/explorers/embedding", "thesis/notice"}
    assert unwatched == {f"{name}.py" for name in plumbing}


def test_recording_an_edition_ends_its_notices_unless_the_chapters_fail(checkout, edit, notice):
    edit(checkout / "data/landings.csv", "26.37", "46.37")
    with pytest.raises(KeyboardInterrupt), published_now(checkout):
        raise KeyboardInterrupt
    assert "not 26.374443" in notice()
    with published_now(checkout):
        assert notice() == ""
    edit(checkout / "data/landings.csv", "46.37", "26.37")
    assert "is 26.374443, not 46.374443" in notice()


def test_a_folder_from_an_earlier_release_is_compared_with_the_package_s_record(checkout, edit, notice):
    shutil.rmtree(checkout / "published")
    edit(checkout / "data/landings.csv", "26.37", "46.37")
    assert "not 26.374443" in notice("octopus")
