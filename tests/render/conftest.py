import shutil
from pathlib import Path

import pytest
import yaml

from smallfisheries.paths import shipped_root


def assemble(root):
    """The fixture's chapters under the real configuration and theme."""
    shutil.copytree(Path(__file__).with_name("fixture"), root)
    shutil.copytree(shipped_root() / "theme", root / "theme")
    config = yaml.safe_load((shipped_root() / "_quarto.yml").read_text(encoding="utf-8"))
    config["book"]["chapters"] = ["index.qmd", "chapters/model.qmd", "chapters/references.qmd"]
    config["book"]["appendices"] = ["chapters/ledger.qmd"]
    (root / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    (root / "data").mkdir()
    (root / "data" / "landings.csv").write_text("0.98")
    (root / "data" / "scenarios.toml").touch()
    (root / "assumptions.toml").write_text("seed = 1")
    return root


@pytest.fixture(scope="session")
def make_book(tmp_path_factory):
    return lambda: assemble(tmp_path_factory.mktemp("sources") / "a bøok")


@pytest.fixture
def root(make_book):
    return make_book()
