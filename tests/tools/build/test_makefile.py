import shutil
import subprocess

import pytest

from smallfisheries.paths import shipped_root


@pytest.mark.skipif(not shutil.which("make"), reason="There is no make")
def test_the_environment_is_made_afresh_only_after_the_folder_has_moved(tmp_path):
    def installs(folder):
        command = ["make", ".venv/.for-book", "PYTHON=: python", "PIP=: pip"]
        shown = subprocess.check_output(command, cwd=folder, text=True)
        return [line for line in shown.splitlines() if "-m venv" in line]

    first = tmp_path / "my thesis"
    (first / ".venv").mkdir(parents=True)
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(shipped_root() / name, first)
    assert ["--clear" in line for line in installs(first)] == [False]
    assert installs(first) == []
    second = first.rename(tmp_path / "our thesis")
    assert ["--clear" in line for line in installs(second)] == [True]
    assert installs(second) == []
