"""A program or notebook written for any release still finds each name, and can call it as it did."""

import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

import smallfisheries as sf
from smallfisheries.aliases import MOVED
from smallfisheries.paths import shipped_root

LINES = Path(__file__).with_name("promised.txt").read_text(encoding="utf-8").splitlines()
PROMISED = {line.partition("(")[0]: line.partition("(")[2][:-1] for line in LINES if line[0] != "#"}


def read(name):
    return (shipped_root() / name).read_text(encoding="utf-8")


def call_as_promised(thing, parameters):
    """Raises TypeError unless the barest call, and the fullest by position and by keyword, still bind."""
    signature = inspect.signature(thing)
    positional = re.findall(r"\w+", parameters.partition("*")[0])
    signature.bind(**dict.fromkeys(re.findall(r"(\w+)(?:,|$)", parameters)))
    signature.bind(**dict.fromkeys(re.findall(r"\w+", parameters)))
    if list(signature.bind_partial(*positional).arguments) != positional:
        raise TypeError("the parameters are in another order")


def test_each_promised_name_can_be_called_as_it_was():
    broken = {}
    for name, parameters in PROMISED.items():
        try:
            thing = pkgutil.resolve_name(f"smallfisheries.{name}".replace(".:", ":"))
            if parameters:
                call_as_promised(thing, parameters)
        except (ImportError, AttributeError, TypeError) as error:
            broken[name] = error
    assert broken == {}


def test_each_name_that_the_manual_makes_public_is_promised():
    section = read("docs/python.md").split("## What is public")[1]
    row = next(line for line in section.splitlines() if "`__all__`" in line)
    modules = [name[3:] for name in re.findall(r"`(sf[\w.]*)`", row)]
    assert {"", "matrix", "figures.trend"} < {*modules}
    public = {
        f"{m}:{name}" for m in modules for name in import_module(f"smallfisheries.{m}".rstrip(".")).__all__
    }
    assert public - PROMISED.keys() == set(), "Add these to promised.txt"


def test_each_alias_serves_a_promise():
    modules = {name.partition(":")[0] for name in PROMISED}
    assert MOVED.keys() - modules == set()


def test_a_module_or_name_that_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("smallfisheries.experiments.nothing")
    assert not hasattr(import_module("smallfisheries.figures.dynamics"), "nothing")


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {sf.__version__}\n" in read("CITATION.cff")
    assert re.findall(r"(?m)^## (.+)", read("CHANGELOG.md"))[0] == sf.__version__
