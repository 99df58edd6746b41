import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from PIL import Image

from smallfisheries.paths import shipped_root
from smallfisheries.render.output import check_replaceable


def assemble(root):
    """The fixture's chapters under the real configuration and theme."""
    shutil.copytree(Path(__file__).with_name("fixture"), root)
    shutil.copytree(shipped_root() / "theme", root / "theme")
    config = yaml.safe_load((shipped_root() / "_quarto.yml").read_text(encoding="utf-8"))
    config["book"]["chapters"] = [
        "index.qmd",
        "chapters/model.qmd",
        "chapters/site.qmd",
        "chapters/references.qmd",
    ]
    config["book"]["appendices"] = ["chapters/ledger.qmd"]
    del (
        config["format"]["typst"]["acknowledgements"],
        config["article-note"],
    )  # They cite the real book's works.
    (root / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    (root / "data").mkdir()
    (root / "data" / "landings.csv").write_text("0.98")
    (root / "data" / "scenarios.toml").touch()
    shutil.copy(shipped_root() / "assumptions.toml", root)
    (root / "images").mkdir()
    Image.new("RGB", (300, 120), "seagreen").save(root / "images" / "map.png")
    return root


@pytest.fixture(scope="session")
def make_book(tmp_path_factory):
    return lambda: assemble(tmp_path_factory.mktemp("sources") / "a bøok")


@pytest.fixture
def root(make_book):
    return make_book()


@pytest.fixture
def quarto_root(root):
    """The fixture with a part and a chapter that only Quarto can render."""
    shutil.copytree(Path(__file__).with_name("quarto_only"), root / "chapters", dirs_exist_ok=True)
    config = yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8"))
    config["book"]["chapters"].insert(3, {"part": "Further matters", "chapters": ["chapters/extras.qmd"]})
    (root / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return root


@pytest.fixture(scope="session")
def make_small_book(make_book):
    """A book of a front page and the chapters given, which Quarto sets in a few seconds."""

    def make(front="", **chapters):
        root = make_book()
        config = yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8"))
        config["book"]["chapters"] = ["index.qmd", *(f"chapters/{name}.qmd" for name in chapters)]
        del config["book"]["appendices"]
        (root / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
        (root / "index.qmd").write_text(f"# Preface {{.unnumbered}}\n\n{front}\n", encoding="utf-8")
        for name, text in chapters.items():
            (root / f"chapters/{name}.qmd").write_text(text, encoding="utf-8")
        return root

    return make


@pytest.fixture(scope="session")
def render(quarto_program):
    """Plain `quarto render`, as an author runs it. A setting of None is taken out of the environment."""

    def run(root, *arguments, **settings):
        chosen = os.environ | {"QUARTO_PYTHON": sys.executable, "SMALLFISHERIES_CACHE": "off"} | settings
        environment = {name: value for name, value in chosen.items() if value is not None}
        command = [quarto_program, "render", *arguments]
        done = subprocess.run(command, cwd=root, env=environment, capture_output=True, encoding="utf-8")
        if not (root / "_book/mine.txt").exists():
            check_replaceable(root / "_book", root, "smallfisheries.pdf")  # `make book` must work next.
        return done

    return run
