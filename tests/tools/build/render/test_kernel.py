"""A kernel that dies as it starts, as when another program takes its port."""

from threading import Event

import pytest

from smallfisheries import RenderError
from smallfisheries.render.kernel import run_in_kernel
from smallfisheries.render.sources import Code

# Python runs this on starting, and it ends the process for as long as a "death" file is left.
DYING = """
import os, pathlib
for death in pathlib.Path().glob("death*"):
    death.unlink()
    os._exit(1)
"""


def run_after(deaths, folder):
    (folder / "sitecustomize.py").write_text(DYING)
    for number in range(deaths):
        (folder / f"death{number}").touch()
    code = Code("chapter.qmd", "print(6 * 7)")
    run_in_kernel([code], folder, {"PYTHONPATH": str(folder)}, Event())
    return code.outputs[0]["text"]


def test_it_is_started_again(tmp_path):
    assert run_after(1, tmp_path) == "42\n"
    assert not (tmp_path / "death0").exists()


def test_one_that_keeps_dying_is_a_plain_error(tmp_path):
    with pytest.raises(RenderError, match="kernel did not start"):
        run_after(9, tmp_path)
