"""Finds a pandoc that runs on this machine."""

import re
import shutil
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from smallfisheries.errors import RenderError

OLDEST = (3, 8)  # The first with --syntax-highlighting.
READER = "--from=markdown-yaml_metadata_block-pandoc_title_block"


def version_of(*command: str) -> tuple[int, ...]:
    """Empty if the program cannot be run."""
    try:
        reply = subprocess.run([*command, "--version"], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ()
    found = re.search(rb"\d+(\.\d+)+", reply)
    return tuple(map(int, found[0].split(b"."))) if found else ()


def bundled() -> str:
    spec, name = find_spec("pypandoc"), "pandoc.exe" if sys.platform == "win32" else "pandoc"
    return str(Path(spec.origin).with_name("files") / name) if spec and spec.origin else ""


@cache
def find() -> tuple[list[str], str]:
    """The command and its version. The one in pypandoc-binary comes first, so that builds are alike."""
    for name, *words in ([bundled()], ["pandoc"], ["quarto", "pandoc"]):
        if (program := shutil.which(name)) and (version := version_of(program, *words)) >= OLDEST:
            return [program, *words], ".".join(map(str, version))
    raise RenderError(
        "The pandoc that came with pypandoc-binary does not run here, and no other of version "
        "{}.{} or later was found. Install pandoc or Quarto. On a Mac with Apple Silicon, either "
        "`brew install pandoc` or `softwareupdate --install-rosetta` will do. Elsewhere, try "
        "`pip install --force-reinstall pypandoc-binary`.".format(*OLDEST)
    )


def filters(*names: str) -> list[str]:
    """The arguments that apply these files of filters/, in order."""
    return [f"--lua-filter={Path(__file__).with_name('filters') / name}" for name in names]


def pandoc(text: str, folder: Path, *arguments: str) -> str:
    command = [*find()[0], *arguments]
    run = subprocess.run(command, input=text, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if run.returncode:
        raise RenderError(f"pandoc failed: {run.stderr.strip()}")
    return run.stdout
