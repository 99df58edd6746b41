import shutil
from pathlib import Path

import pytest
import yaml
from PIL import Image

from smallfisheries.paths import shipped_root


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
