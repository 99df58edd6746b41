"""A slip in an input file is one line, before any chapter runs."""

import re

import pytest

from smallfisheries.cli import main
from smallfisheries.errors import InputError
from smallfisheries.render.slips import check_inputs
from smallfisheries.render.sources import read_book
from smallfisheries.snapshot import Snapshot
from smallfisheries.store import Shelf

LITERATURE, LANDINGS, SCENARIOS = "data/literature.toml", "data/landings.csv", "data/scenarios.toml"
CLAIMS, CALIBRATION, ASSUMPTIONS = "data/claims.toml", "data/calibration.csv", "assumptions.toml"

# The file, a pattern and what replaces it, and what the message must hold besides the file's name.
SLIPS = [
    (ASSUMPTIONS, "seed =", "sead =", "unknown setting 'sead'; the settings are seed,"),
    (ASSUMPTIONS, "X1 = 0.24", "X1 = 24", "X1 must be a number from 0 to 1, not 24"),
    (ASSUMPTIONS, "X1 = 0.24", "", "X1 is missing"),
    (ASSUMPTIONS, "X1 = 0.24", "X1 = 0,24", "at line 10, column 7), in 'X1 = 0,24"),
    (ASSUMPTIONS, "sobol = 8192", "sobol = 1000", "sobol must be a power of two"),
    (
        ASSUMPTIONS,
        "sobol_all = 4096",
        "sobol_all = 1048576",
        "sobol_all must be a power of two from 64 to 524",
    ),
    (ASSUMPTIONS, "bootstrap = 10000", "bootstrap = 1e4", "bootstrap must be a whole number"),
    (ASSUMPTIONS, r"\[closures\]", "[closure]", "unknown table [closure]"),
    (
        ASSUMPTIONS,
        r"movement = \[0, 1\]",
        "movement = [1, 1]",
        "movement must be a pair [low, high] that differ",
    ),
    (ASSUMPTIONS, r"h = \[0.25, 0.5\]", "h = [0.25, -0.5]", "[two_patch]: h must be a number from 0"),
    (ASSUMPTIONS, "village_share = 0.2", "village_share = 20", "village_share must be a number from 0 to 1"),
    (LITERATURE, "closure_weeks", "closure_week", "unknown setting 'closure_week'"),
    (LITERATURE, "weeks = 6", 'weeks = "6"', "closure_weeks must be a number from 0 to 52, not '6'"),
    (LITERATURE, "weeks = 6", "weeks = -6", "closure_weeks must be a number from 0 to 52, not -6"),
    (LITERATURE, r"\[10, 13\]", "[10,5, 13]", "maturity_months must be a pair [low, high]"),
    (LITERATURE, r"\[10, 13\]", "[13, 10]", "maturity_months must be a pair [low, high]"),
    (LITERATURE, r"\[0.0552, 0.2164\]", "0.1", "natural_mortality must be a pair [low, high]"),
    (LITERATURE, ', "Mature"', "", "stage_names must be a list of four"),
    (LANDINGS, r"(?m)^(\w+),.*,(.*)$", r"\g<0>,\2", "Stage 4"),
    (
        LANDINGS,
        r"(?m)^(\d+),",
        lambda row: f"{2005 + int(row[1]) // 12}-{int(row[1]) % 12 + 1:02},",
        "Month must",
    ),
    (LANDINGS, r"(?s)\n3,.*", "\n", "cannot be fitted"),
    (
        SCENARIOS,
        r"h = \[0.25, 0.5\]",
        "harvest = 0.4",
        "'hierarchy' in scenarios.toml: Unknown parameter 'harv",
    ),
    (SCENARIOS, r"scenarios\.baseline", "scenarios.base", "[scenarios.baseline] is missing"),
    (SCENARIOS, "X = 0.24", "X = 24", "[start]: X must be a number from 0 to 1"),
    (LANDINGS, "121.0", "12l.0", '"12l.09955" at line 7, column 2 is not a count. Each row must'),
    (LANDINGS, r"71\.69", "71,69", "line 6, column 6 has no heading above it. Each row must"),
    (CLAIMS, "printed = 0.982", 'printed = "0.982"', "'octopus.growth_rate': printed must be a number"),
    (CLAIMS, '"fig-matrix"', '"fig-gone"', "see must be a label in the book, not 'fig-gone'"),
    (CLAIMS, "octopus.matrix.G1", "octopus.matrix.P1", "'octopus.matrix.P1': this id is used 2 times"),
    (CALIBRATION, ",", ";", "with commas"),
    (CALIBRATION, r"(?s)\ntrend,octopus,.*", "\n", "is incomplete: it has no row for trend,octopus"),
    (CALIBRATION, r"(?s).*", lambda whole: whole[0][: len(whole[0]) // 2], "calibration.csv"),
    ("data/robustness.json", r"\}\n$", "", "Delete it"),
]


@pytest.fixture
def refusal(checkout, monkeypatch, capsys):
    def refused():
        monkeypatch.chdir(checkout)
        monkeypatch.setattr(
            "smallfisheries.render.run.execute_book", lambda *_: pytest.fail("A chapter ran.")
        )
        assert main(["render", "--engine", "builtin"]) == 2
        _, line = capsys.readouterr().err.splitlines()  # The first says where it builds.
        return line

    return refused


@pytest.mark.parametrize(("file", "old", "new", "wanted"), SLIPS, ids=[slip[3][:30] for slip in SLIPS])
def test_the_line_names_the_file_the_key_and_what_is_wanted(checkout, refusal, file, old, new, wanted):
    path = checkout / file
    path.write_text(re.sub(old, new, path.read_text(encoding="utf-8")), encoding="utf-8")
    line = refusal()
    assert path.name in line
    assert wanted in line


@pytest.mark.parametrize("file", [LITERATURE, CLAIMS])
def test_a_file_that_has_gone_is_named(checkout, refusal, file):
    (checkout / file).unlink()
    assert f"Cannot read {file.removeprefix('data/')}" in refusal()


def test_sound_inputs_are_checked_again_only_once_one_has_changed(checkout, tmp_path, edit, monkeypatch):
    def check():
        check_inputs(read_book(checkout), Shelf(tmp_path / "cache", Snapshot(checkout)))

    check()
    with monkeypatch.context() as patch:
        patch.setattr("smallfisheries.render.slips._check_octopus", pytest.fail)
        check()
    edit(checkout / "data/landings.csv", "26.37", "-26.37")
    with pytest.raises(InputError, match="negative"):
        check()
