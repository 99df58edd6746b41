"""Imports run one way, and the manual's list of the science is complete."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import smallfisheries
from smallfisheries.paths import shipped_root

PACKAGE = Path(smallfisheries.__file__).parent
LIBRARY = ("matrix", "patches", "inference")
# The library's files that only check arguments, read labels or pass work on.
PLUMBING = {
    *("matrix/checks.py", "matrix/counts.py", "matrix/labels.py", "matrix/time_index.py"),
    *("patches/checks.py", "patches/engines.py", "patches/ensemble.py", "patches/scenarios.py"),
}


def imports(file):
    """Every name that a file imports from the package, inside functions too."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{parent}{alias.name}.".removeprefix("smallfisheries.") for alias in node.names)


@pytest.mark.parametrize(
    ("folders", "barred"),
    [
        ([*LIBRARY, "reading"], ["matplotlib", "figures", "tables", "thesis", "ledger", "render", "assess"]),
        (["figures", "tables"], ["thesis", "ledger", "render", "assess"]),
        (["ledger", "assess"], ["thesis"]),
        (["."], ["thesis.retired"]),
    ],
)
def test_imports_run_one_way(folders, barred):
    files = [file for folder in folders for file in (PACKAGE / folder).rglob("*.py")]
    found = [(file.name, name) for file in files for name in imports(file)]
    assert any(name.startswith("errors.") for _, name in found)
    assert [pair for pair in found if pair[1].startswith(tuple(f"{name}." for name in barred))] == []


def test_the_aliases_load_the_thesis_only_for_a_name_that_moved_there():
    program = """
import sys
from smallfisheries.figures import dynamics, sobol
from smallfisheries.ledger import tables, score
from smallfisheries.tables import patches
print("smallfisheries.thesis" in sys.modules)
from smallfisheries.ledger import check_claims
print("smallfisheries.thesis" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["False", "True"]


def science():
    """The files in each table of the manual's list."""
    manual = (shipped_root() / "docs/development.md").read_text(encoding="utf-8")
    section = manual.split("## Where the science is")[1].split("\n## ")[0]
    tables = [part for part in section.split("\n\n") if part.startswith("|")]
    rows = (re.findall(r"(?m)^\| `(.+?)` \|(.+?)\|", table) for table in tables)
    return [
        [folder + name for folder, names in each for name in re.findall(r"\w+\.py", names)] for each in rows
    ]


def test_the_list_of_the_science_leaves_out_nothing_in_the_library():
    library = {f"{folder}/{file.name}" for folder in LIBRARY for file in (PACKAGE / folder).glob("[!_]*.py")}
    assert library - {name for table in science() for name in table} == PLUMBING


def test_the_readme_says_how_long_the_science_is():
    readme = (shipped_root() / "README.md").read_text(encoding="utf-8")
    stated = re.findall(r"(\d+) files\s+of\s+about\s+([\d,]+)\s+lines", readme)
    for names, (files, lines) in zip(science(), stated, strict=True):
        counted = sum((PACKAGE / name).read_text(encoding="utf-8").count("\n") for name in names)
        assert (len(names), counted) == (int(files), pytest.approx(int(lines.replace(",", "")), rel=0.05))
