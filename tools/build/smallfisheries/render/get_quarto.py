"""Puts conda-forge's Quarto into this Python's environment, unless a recent one is at hand.

`python -m smallfisheries.render.get_quarto [arguments]` does that, then gives Quarto any arguments.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from smallfisheries.console import as_a_command
from smallfisheries.render import quarto
from smallfisheries.render.pandoc import version_of

MANAGERS = ("micromamba", "mamba", "conda")
_TOOLS = {"DENO": "deno", "PANDOC": "pandoc", "ESBUILD": "esbuild", "TYPST": "typst", "DART_SASS": "sass"}


def install(prefix: Path, scripts: Path) -> bool:
    """Make a conda environment at `prefix`, and in `scripts` a `quarto` that needs no activation."""
    launcher = scripts / ("quarto.cmd" if os.name == "nt" else "quarto")
    for manager in filter(None, map(shutil.which, MANAGERS)):
        print(f"Installing Quarto in {prefix} with {Path(manager).stem}: about 500 MB, once.", flush=True)
        shutil.rmtree(prefix, ignore_errors=True)  # What an interrupted install left.
        options = ["--yes", "--prefix", str(prefix), "--override-channels", "--channel", "conda-forge"]
        # The version comes by a file, since Windows would take ">" in an argument for a redirection.
        wanted = prefix.with_suffix(".txt")
        wanted.write_text("quarto>={}.{}\n".format(*quarto.OLDEST), encoding="utf-8")
        if not subprocess.call([manager, "create", *options, "--file", str(wanted)]):
            launcher.unlink(missing_ok=True)  # It may be a link to another Quarto.
            launcher.write_text(_batch_file(prefix) if os.name == "nt" else _script(prefix), encoding="utf-8")
            launcher.chmod(0o755)
            if version_of(str(launcher), "pandoc"):
                print("Quarto is ready, and needs no activating.", flush=True)
                return True
            launcher.unlink()
        print(f"{Path(manager).stem} could not install a Quarto that runs here.", file=sys.stderr)
        shutil.rmtree(prefix, ignore_errors=True)
    return False


def _script(prefix: Path) -> str:
    """The package's own activation breaks on a space in the path, and misses the fast HTML parser."""
    paths = {name: prefix / "bin" / program for name, program in _TOOLS.items()}
    paths["SHARE_PATH"] = prefix / "share" / "quarto"
    if parser := next(prefix.glob("lib/deno_dom.*"), None):
        paths["DENO_DOM"] = parser
    settings = "".join(f"export QUARTO_{name}={shlex.quote(str(path))}\n" for name, path in paths.items())
    return f'#!/bin/sh\n{settings}exec {shlex.quote(str(prefix / "bin" / "quarto"))} "$@"\n'


def _batch_file(prefix: Path) -> str:
    return (
        f'@echo off\nsetlocal\nset "CONDA_PREFIX={prefix}"\n'
        'set "PATH=%CONDA_PREFIX%\\Library\\bin;%CONDA_PREFIX%;%PATH%"\n'
        'for %%f in ("%CONDA_PREFIX%\\etc\\conda\\activate.d\\*.bat") do call "%%~f"\n'
        'call "%CONDA_PREFIX%\\Library\\bin\\quarto" %*\n'
    )


def main(*arguments: str) -> int:
    """With no arguments, a missing Quarto is no failure: the build falls back, and says so."""
    if not quarto.find():
        install(Path(sys.prefix, "conda-quarto"), Path(sysconfig.get_path("scripts")))
    if not arguments:
        return 0
    if not (program := quarto.find()):
        print(f"{quarto.MISSING}. {quarto.HOW_TO_GET}", file=sys.stderr)
        return 1
    return subprocess.call([program, *arguments])


if __name__ == "__main__":
    with as_a_command():
        sys.exit(main(*sys.argv[1:]))
