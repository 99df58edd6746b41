"""Finds Quarto, and has it set the results of a run. theme/engine.js is the other end."""

import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

from smallfisheries.aliases import moved_names
from smallfisheries.errors import RenderError
from smallfisheries.render.kernel import TERMINAL_COLOUR
from smallfisheries.render.output import write_files
from smallfisheries.render.pandoc import version_of
from smallfisheries.render.run import Run

__getattr__ = moved_names(__name__)

OLDEST = (1, 9)
# The folder through which a run reaches Quarto, and a sign that the run is already there.
HANDOVER, READY = "SMALLFISHERIES_RUN", "SMALLFISHERIES_RUN_READY"


def find() -> str | None:
    """A Quarto that can set a book in Typst: the one that called us, or one beside Python or on the PATH."""
    for folder in (os.environ.get("QUARTO_BIN_PATH", ""), Path(sys.executable).parent, None):
        if (program := shutil.which("quarto", path=folder)) and version_of(program) >= OLDEST:
            return program
    return None


def typesetters(program: str | None) -> list[list[str]]:
    version = ".".join(map(str, version_of(program) if program else ()))
    return [["Quarto, with its own pandoc and Typst", version or "unknown"]]


def hand_over(run: Run, folder: Path) -> None:
    chapters = {
        chapter.file: [[code.inline, code.source, code.outputs] for code in chapter.code]
        for chapter in run.ran
    }
    # JavaScript cannot hold a time in nanoseconds.
    files = {name: time and time / 1e6 for name, time in run.files.items()}
    results = json.dumps({"chapters": chapters, "files": files}).encode()
    write_files(folder, {"run.pickle": pickle.dumps(run), "results.json": results})


def handed_over() -> Run | None:
    """None under a `_quarto.yml` from before the engine, which lets Quarto run the cells."""
    folder = os.environ.get(HANDOVER)
    return pickle.loads(Path(folder, "run.pickle").read_bytes()) if folder else None


def build(program: str, run: Run, folder: Path, site: Path) -> None:
    """`folder` is a copy of the project, to work in."""
    hand_over(run, folder.with_name("run"))
    render(program, run, folder, "--output-dir", site.name, handover=folder.with_name("run"))


def render(program: str, run: Run, folder: Path, *arguments: str, handover: Path) -> None:
    settings = {"QUARTO_PYTHON": sys.executable, "PYTHONUTF8": "1", HANDOVER: str(handover), READY: "1"}
    print("Quarto is setting the book.", file=sys.stderr)
    done = subprocess.run(
        [program, "render", *arguments],
        cwd=folder,
        env={**os.environ, **settings},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if not done.returncode:
        return
    log = TERMINAL_COLOUR.sub("", done.stdout)
    if own := re.search(r"^smallfisheries: (.*?)\n\n", log + "\n\n", re.MULTILINE | re.DOTALL):
        raise RenderError(own[1])
    if cited := re.search(r"label `<ref-(.+?)>` does not exist", log):  # Quarto names no line for this.
        raise RenderError(f"{run.book.locate('@' + cited[1])}: @{cited[1]} is not in the bibliography")
    raise RenderError("Quarto failed:\n" + "\n".join(log.splitlines()[-30:]))
