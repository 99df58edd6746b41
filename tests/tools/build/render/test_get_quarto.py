"""Getting Quarto, with stand-ins for the package managers. `.ci/run` does it with a real one."""

import os
import subprocess

import pytest
import yaml

from smallfisheries.paths import shipped_root
from smallfisheries.render import get_quarto, quarto

pytestmark = pytest.mark.skipif(os.name == "nt", reason="The stand-ins are shell scripts")

# It logs its call, and makes a "Quarto" that needs its pandoc named, as conda-forge's does.
WORKING = """
echo "$@" > "$0.log"; while [ "$1" != --prefix ]; do shift; done; prefix=$2
/bin/mkdir -p "$prefix/bin"; /bin/touch "$prefix/bin/pandoc"
printf '#!/bin/sh\\n[ -f "$QUARTO_PANDOC" ] && echo 1.9.38 "$@"' > "$prefix/bin/quarto"
/bin/chmod +x "$prefix/bin/quarto"
"""


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """Where Quarto goes, and the one folder on the PATH."""
    home = tmp_path / "Ana's thesis $HOME"
    (home / "bin").mkdir(parents=True)
    monkeypatch.setenv("PATH", str(home / "bin"))
    return home / "conda-quarto", home / "bin"


def add(folder, **programs):
    for name, script in programs.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}")
        (folder / name).chmod(0o755)


@pytest.mark.parametrize("manager", get_quarto.MANAGERS)
def test_any_manager_gives_a_quarto_that_needs_no_activation(folders, manager):
    add(folders[1], **{manager: WORKING})
    assert get_quarto.install(*folders)
    assert subprocess.check_output(["quarto", "render", "a b"], text=True) == "1.9.38 render a b\n"
    assert "--override-channels --channel conda-forge --file" in (folders[1] / f"{manager}.log").read_text()


def test_a_manager_that_fails_gives_way_to_the_next(folders):
    add(folders[1], micromamba="exit 1", conda=WORKING)
    assert get_quarto.install(*folders)


@pytest.mark.parametrize(
    "managers", [{}, {"mamba": WORKING + "exit 1"}, {"mamba": WORKING + '/bin/rm "$prefix/bin/pandoc"'}]
)
def test_a_failure_leaves_nothing_to_be_taken_for_quarto(folders, managers):
    add(folders[1], **managers)
    assert not get_quarto.install(*folders)
    assert not folders[0].exists()
    assert not (folders[1] / "quarto").exists()


@pytest.mark.parametrize(("version", "installs"), [("1.9.38", 0), ("1.10.2", 0), ("1.8.27", 1)])
def test_only_an_old_quarto_is_replaced_and_only_a_preview_needs_one(
    folders, monkeypatch, capsys, version, installs
):
    add(folders[1], quarto=f"echo {version}")
    calls = []
    monkeypatch.setattr("sys.executable", str(folders[1] / "python"))
    monkeypatch.setattr(get_quarto, "install", lambda *places: calls.append(places))
    assert (get_quarto.main(), len(calls)) == (0, installs)
    assert get_quarto.main("preview") == installs
    assert (quarto.HOW_TO_GET in capsys.readouterr().err) == bool(installs)


def test_the_conda_environment_asks_conda_forge_alone_for_the_same_quarto():
    environment = yaml.safe_load((shipped_root() / "environment.yml").read_text(encoding="utf-8"))
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    assert "quarto>={}.{}".format(*quarto.OLDEST) in environment["dependencies"]
