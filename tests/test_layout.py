"""`src/` holds what the chapters import, and imports run one way."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

import smallfisheries as sf
from smallfisheries.paths import shipped_root
from smallfisheries.render.sources import read_book

ROOT = shipped_root()
FILES = {
    ".".join(file.relative_to(top.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for top in (
        *ROOT.glob("tools/*/smallfisheries"),
        ROOT / "src/smallfisheries",
    )  # The last __init__ counts.
    for file in top.rglob("*.py")
}
# Each layer imports only from itself and from those before it.
LAYERS = [
    ["", "errors", "inputs", "paths", "prose", "seam", "cache", "assumptions"],
    ["matrix"],
    ["patches", "inference"],
    ["figures", "tables"],
    ["ledger"],
    ["thesis"],
]


def statements(node):
    """Inside functions too, but not those that only a type checker reads."""
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield child
            yield from statements(child)


def imports(source):
    names = set()
    for node in statements(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in FILES else node.module for name in inner}
    return {name for name in names if name.partition(".")[0] == "smallfisheries"}


GRAPH = {name: imports(file.read_text(encoding="utf-8")) for name, file in FILES.items()}
SOURCE = {name for name, file in FILES.items() if file.is_relative_to(ROOT / "src")}


def part(module):
    return [*module.split("."), ""][1]


def test_no_import_goes_in_a_circle_or_by_an_old_path():
    assert set(TopologicalSorter(GRAPH).static_order()) == FILES.keys()


def test_the_source_imports_no_tool_and_no_later_layer():
    layer = {name: number for number, names in enumerate(LAYERS) for name in names}
    edges = [(name, other) for name in SOURCE for other in GRAPH[name]]
    assert len(edges) > len(SOURCE)
    assert [
        edge for edge in edges if edge[1] not in SOURCE or layer[part(edge[1])] > layer[part(edge[0])]
    ] == []
    assert [other for name, other in edges if (part(name), part(other)) == ("patches", "matrix")] == []


@pytest.mark.parametrize(
    ("tool", "may_use"), [("assess", {"build"}), ("build", {"assess"}), ("compat", set())]
)
def test_tools_meet_only_in_the_command_and_its_output_and_none_needs_compat(tool, may_use):
    home = {name: file.relative_to(ROOT).parts[1] for name, file in FILES.items() if name not in SOURCE}
    joins = {
        (name, home[other])
        for name in home
        for other in GRAPH[name] - SOURCE
        if home[name] == tool != home[other]
    }
    assert {other for _, other in joins} == may_use
    assert {name for name, _ in joins} <= {
        f"smallfisheries.{name}" for name in ("cli", "assess.report", "assess.summary")
    }


def test_the_chapters_reach_every_module_of_the_source_and_nothing_else():
    cells = (code.source for chapter in read_book(ROOT).chapters for code in chapter.code)
    waiting, reached = set().union(*map(imports, cells)), set()
    while waiting:
        reached.add(name := waiting.pop())
        waiting |= ({name.rpartition(".")[0] or name} | GRAPH[name]) - reached
    integrators = {"smallfisheries.patches.taylor", "smallfisheries.patches.runge_kutta"}  # One is loaded.
    assert reached | integrators == SOURCE


@pytest.mark.parametrize(
    ("call", "absent"),
    [
        ("sf.simulate(sf.scenario('baseline'), [1])", {"matrix", "inference"}),
        ("sf.fit_matrix([[10, 10], [25, 9], [30.5, 12.9]])", {"patches", "inference"}),
        ("sf.fit_trend([52, 61, 45, 49, 57, 41], period=1)", {"patches"}),
        ("from smallfisheries.ledger import tables; sf.figures.dynamics, sf.tables.patches", {"thesis"}),
    ],
)
def test_a_call_loads_no_tool_and_no_other_model(call, absent):
    program = f"import sys, smallfisheries as sf; {call}; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split()) & FILES.keys()
    assert loaded <= SOURCE
    assert not absent & set(map(part, loaded))


@pytest.mark.repeat
def test_a_user_s_type_checker_finds_the_tools_and_the_names_of_a_star_import(tmp_path):
    program = """
from smallfisheries import *
from smallfisheries.assess import assess
from smallfisheries.matrix import survey_study
from smallfisheries.render import render_book
reveal_type((fit_matrix, read_counts, assess, survey_study, render_book))
"""
    shown = subprocess.check_output([sys.executable, "-m", "mypy", "-c", program], cwd=tmp_path, text=True)
    assert shown.count("def (") == 5


def test_completion_offers_the_names_that_load_on_demand():
    assert set(sf.__all__) <= set(dir(sf))
    offered = {*dir(sf.inference), *dir(sf.matrix), *dir(sf.ledger)}
    assert {"prior_sample", "survey_study", "as_text"} <= offered
