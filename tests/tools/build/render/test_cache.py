"""Whatever a result depends on must reach a cached build. Builds run on a copy of the package, to edit it."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from smallfisheries import cache
from smallfisheries.paths import shipped_root
from smallfisheries.render.reuse import unpredictable
from smallfisheries.render.sources import Chapter, Code

# The routes are in the package, where only the watch can find them out. A token seen twice was reused.
PROBE = '''
import glob, os, pathlib, sqlite3, sys, uuid

from smallfisheries import watch
from smallfisheries.assumptions import load_assumptions
from smallfisheries.paths import data_file

CODE = "A"


def token():
    return uuid.uuid4().hex


def describe():
    return [data_file("landings.csv").read_text(), load_assumptions().seed, CODE, token()]


def outside(route):
    if route == "module":
        sys.path.append(os.path.abspath(".."))
        return __import__("helper").VALUE
    if route == "folder":
        return len(glob.glob("../surveys/*.csv"))
    if route == "database":
        return sqlite3.connect("../counts.db").execute("select max(n) from counts").fetchone()[0]
    return int(pathlib.Path("../outside.csv").read_text())


def save(signal, file, text):
    """As an editor would while a chapter runs: once, and unseen by the watch."""
    if os.path.exists(signal):
        os.remove(signal)
        listening, watch._watches[:] = watch._watches[:], []
        pathlib.Path(file).write_text(text)
        watch._watches[:] = listening
'''
OCTOPUS = """
import uuid
from smallfisheries.matrix import fit_matrix

def run():
    return fit_matrix([[10, 10], [25, 9], [30.5, 12.9]]) and uuid.uuid4().hex
"""
# No import statement leads from these to the tools. Each chapter below loads its tool before it calls.
STUDIES = """
import uuid
from smallfisheries.patches import scenario
from smallfisheries.seam import load

def patches():
    return scenario and uuid.uuid4().hex

def reader():
    return load("reading") and uuid.uuid4().hex

def retired():
    return load("thesis.octopus.experiments").closure_designs() and uuid.uuid4().hex
"""
BUILD = """
import json, pathlib, sys
from smallfisheries.render.run import run_book

run = run_book(pathlib.Path.cwd(), [], cache="--no-cache" not in sys.argv)
print(json.dumps([json.loads(each.code[0].outputs[0]["text"]) for each in run.ran if each.code]))
"""


class Project:
    """A book of one-cell chapters, each of which prints a value."""

    def __init__(self, root):
        self.root, self.around = root, root.parent
        for folder in ("src", "tools"):
            shutil.copytree(shipped_root() / folder, self.around / folder)
        self.package = self.around / "src" / "smallfisheries"
        (self.package / "probe.py").write_text(PROBE)
        self.environment = os.environ | {
            "PYTHONPATH": str(self.package.parent),
            "PYTHONDONTWRITEBYTECODE": "",
            cache.SETTING: str(self.around / "cache"),
        }

    def write(self, *cells):
        start = "import json\nfrom smallfisheries import probe\nfrom smallfisheries.cache import cached"
        names = ["index", "chapters/model", "chapters/site", "chapters/ledger"]
        for name, code in zip(names, [*cells, "", "", ""], strict=False):
            cell = f"```{{python}}\n{start}\n{code}\nprint(json.dumps(value))\n```\n"
            (self.root / f"{name}.qmd").write_text("# A chapter\n\n" + cell * bool(code))

    def build(self, *flags):
        command = [sys.executable, "-c", BUILD, *flags]
        run = subprocess.run(command, cwd=self.root, env=self.environment, capture_output=True, text=True)
        self.log = run.stderr
        print(self.log)  # pytest shows it if the test fails.
        return None if run.returncode else json.loads(run.stdout)


@pytest.fixture
def project(root):
    return Project(root)


@pytest.mark.repeat
def test_each_change_of_input_reaches_a_cached_build(project, root, edit):
    seen = set()
    project.write("value = [*cached(probe.describe)(), probe.token()]")

    def build(*flags):
        """The result, whether the cached function ran, and whether the chapter did."""
        ((*result, call, chapter),) = project.build(*flags)
        ran = [call not in seen, chapter not in seen]
        seen.update([call, chapter])
        return [*result, *ran]

    assert build() == ["0.98", 1, "A", True, True]
    assert (project.package / "__pycache__" / f"probe.{sys.implementation.cache_tag}.pyc").exists()
    edit(root / "index.qmd", "A chapter", "Other words")
    assert build() == ["0.98", 1, "A", False, False]
    edit(root / "index.qmd", "value =", "value  =")
    assert build() == ["0.98", 1, "A", False, True]
    edit(root / "data/landings.csv", "0.98", "0.97")
    assert build() == ["0.97", 1, "A", True, True]
    edit(root / "assumptions.toml", "seed = 1", "seed = 2")
    assert build() == ["0.97", 2, "A", True, True]
    # With the same size and time, Python alone would go on trusting its bytecode.
    before = (project.package / "probe.py").stat()
    edit(project.package / "probe.py", 'CODE = "A"', 'CODE = "B"')
    os.utime(project.package / "probe.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert build() == ["0.97", 2, "B", True, True]
    for entry in project.around.glob("cache/*/*"):
        entry.write_bytes(entry.read_bytes().replace(b"0.97", b"0.55"))
    assert build() == ["0.97", 2, "B", True, True]
    assert build("--no-cache") == ["0.97", 2, "B", True, True]


@pytest.mark.repeat
def test_an_edit_in_any_root_reruns_what_depends_on_it_and_nothing_else(project, root):
    (project.package / "studies.py").write_text(STUDIES)
    (project.package / "matrix/study.py").write_text(OCTOPUS)
    calls = {
        "octopus": "from smallfisheries.matrix.study import run",
        "patches": "from smallfisheries.studies import patches as run",
        "reader": "from smallfisheries.studies import reader as run\nimport smallfisheries.reading",
        "retired": "from smallfisheries.studies import retired as run\n"
        "import smallfisheries.retired.experiments",
    }
    project.write(*(f"{start}\nvalue = [cached(run)(), probe.token()]" for start in calls.values()))
    seen = set()

    def reruns(edited=None):
        """The chapters that ran, and those whose cached call did."""
        if edited:
            with (project.around / edited.replace("*", "smallfisheries")).open("a") as file:
                file.write("\n# An edit.\n")
        results = dict(zip(calls, project.build(), strict=True))
        ran = [{name for name, tokens in results.items() if tokens[at] not in seen} for at in (1, 0)]
        seen.update(*results.values())
        return ran

    assert reruns() == [set(calls)] * 2
    assert reruns("tools/assess/*/assess/wording.py") == reruns("tools/build/*/cli.py") == [set()] * 2
    assert reruns("src/*/matrix/wood.py") == [{"octopus", "reader", "retired"}] * 2
    assert reruns("src/*/patches/equations.py") == [{"patches", "reader", "retired"}] * 2
    assert reruns("tools/assess/*/reading/spelling/words.toml") == [{"reader"}] * 2
    assert reruns("tools/compat/*/retired/experiments.py") == [{"retired"}] * 2
    assert reruns("tools/build/*/render/display.py") == [set(calls), set()]


def test_a_checkout_whose_own_code_is_not_what_runs_is_told(project, root):
    project.write()
    project.build()
    assert "The code that runs" not in project.log
    (root / "src/smallfisheries").mkdir(parents=True)
    project.build()
    assert f"The code that runs is {project.package}" in project.log


@pytest.mark.repeat
def test_a_file_that_the_package_read_before_the_chapter_began_is_among_its_inputs(project):
    with (project.package / "errors.py").open("a") as module:
        module.write("WORD = open(__file__.replace('errors.py', 'word.txt')).read()")
    project.write("from smallfisheries.errors import WORD as value")
    for word in ("one", "two"):
        (project.package / "word.txt").write_text(word)
        assert project.build() == [word]


def test_what_lies_outside_the_inputs_is_read_afresh(project):
    def set_outside(value):
        (project.around / "outside.csv").write_text(str(value))
        (project.around / "helper.py").write_text(f"VALUE = {value}" + "\n" * value)
        (project.around / "surveys" / f"{value}.csv").touch()
        with closing(sqlite3.connect(project.around / "counts.db")) as database, database:
            database.execute("create table if not exists counts (n)")
            database.execute("insert into counts values (?)", [value])

    (project.around / "surveys").mkdir()
    routes = ("module", "folder", "database", "file")
    project.write(*(f"value = cached(probe.outside)({route!r})" for route in routes))
    set_outside(1)
    subprocess.run([sys.executable, "-m", "compileall", "-q", project.around / "helper.py"], check=True)
    assert project.build() == [1, 1, 1, 1]
    assert project.log.count("runs every time, since it uses") == 4
    set_outside(2)
    assert project.build() == [2, 2, 2, 2]


def test_an_outside_file_saved_while_its_chapter_runs_is_read_again(project):
    (project.around / "outside.csv").write_text("1")
    (project.around / "save").touch()
    project.write("value = probe.outside('file')\nprobe.save('../save', '../outside.csv', '2')")
    assert [project.build(), project.build()] == [[1], [2]]


def test_a_source_saved_during_a_build_and_then_put_back_leaves_no_trace(project):
    late = project.package / "late.py"
    late.write_text("def value(): return 1")
    for signal in ("save", "undo"):
        (project.around / signal).touch()
    project.write(
        f"probe.save('../save', {str(late)!r}, 'def value(): return 2')\n"
        "from smallfisheries import late\n"
        f"probe.save('../undo', {str(late)!r}, 'def value(): return 1')\n"
        "value = cached(late.value)()"
    )
    assert project.build() == [1]
    assert "late.py changed while the chapters ran" in project.log
    assert project.build() == [1]
    assert "(unchanged)" in project.log


def test_a_build_whose_inputs_keep_changing_stops(project):
    project.write("value = open('data/landings.csv', 'a').write('0')")
    assert project.build() is None
    assert "landings.csv changed during each of 3 runs" in project.log


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("import numpy as np\nfrom smallfisheries.prose import num\nnum(np.pi)", None),
        ("import os.path", "the module os.path"),
        ("def later():\n    from h5py import File", "the module h5py"),
        ("import pandas as pd\npd.Timestamp.now()", "now()"),
        ("import pandas as pd\npd.Timestamp('now')", "the date"),
        ("list(book_root().glob('surveys/*.csv'))", "glob()"),
        (
            "try:\n    np.loadtxt('a.txt')\nexcept OSError:\n    pass",
            "a try block, which may hide a missing file",
        ),
        ("!cat counts.csv", "IPython's own syntax"),
    ],
)
def test_a_chapter_that_names_the_clock_or_an_unknown_library_is_not_reused(code, reason):
    assert next(iter(unpredictable(Chapter("a.qmd", parts=[Code("a.qmd:1", code)]))), None) == reason
