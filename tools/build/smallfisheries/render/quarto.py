"""Finds Quarto, and has it set the results of a run."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from shutil import copytree, which

from smallfisheries.errors import RenderError
from smallfisheries.render.handover import HANDOVER, READY, hand_over
from smallfisheries.render.kernel import TERMINAL_COLOUR
from smallfisheries.render.output import write_manifest
from smallfisheries.render.pandoc import version_of
from smallfisheries.render.quarto_html import link_what_exists
from smallfisheries.render.run import Run
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)

OLDEST = (1, 9)
CROSS_REFERENCES = ".quarto/xref"  # where one page finds the numbers of the others
MISSING = "Quarto {}.{} or later was not found".format(*OLDEST)
HOW_TO_GET = "Get it from https://quarto.org, or have micromamba, mamba or conda on the PATH for `make book`."


def find() -> str | None:
    """A Quarto that can set a book in Typst: the one that called us, or one beside Python or on the PATH."""
    for folder in (os.environ.get("QUARTO_BIN_PATH", ""), Path(sys.executable).parent, None):
        if (program := which("quarto", path=folder)) and version_of(program) >= OLDEST:
            return program
    return None


def typesetters(program: str | None) -> list[list[str]]:
    version = ".".join(map(str, version_of(program) if program else ()))
    return [["Quarto, with its own pandoc and Typst", version or "unknown"]]


def build(program: str, run: Run, folder: Path, site: Path) -> None:
    """`folder` is a copy of the project. Quarto uses one core, so each format gets a copy and a process."""
    formats = run.book.config.get("format")
    targets = list(formats) if isinstance(formats, dict) else ["all"]
    copies = [copytree(folder, folder.with_name(f"format-{index}")) for index, _ in enumerate(targets)]
    hand_over(run, handover := folder.with_name("run"))
    print("Quarto is setting the book.", file=sys.stderr)
    with ThreadPoolExecutor() as pool:
        renders = [
            pool.submit(render, program, run, copy, target, handover)
            for target, copy in zip(targets, copies, strict=True)
        ]
    if errors := [str(each.exception()) for each in renders if each.exception()]:
        raise RenderError("\n".join(dict.fromkeys("\n".join(errors).splitlines())))
    for copy in copies:
        copytree(copy / "_book", site, dirs_exist_ok=True)
        if (copy / "_book" / "index.html").is_file():
            copytree(copy / CROSS_REFERENCES, folder / CROSS_REFERENCES)
    link_what_exists(run.book, site)
    write_manifest(site, run.overturned(), results=run.results())


def render(program: str, run: Run, folder: Path, target: str, handover: Path) -> None:
    settings = {"QUARTO_PYTHON": sys.executable, "PYTHONUTF8": "1", HANDOVER: str(handover), READY: "1"}
    done = subprocess.run(
        [program, "render", "--to", target, "--output-dir", "_book"],
        cwd=folder,
        env={**os.environ, **settings},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    log = TERMINAL_COLOUR.sub("", done.stdout)
    for font in dict.fromkeys(re.findall(r"unknown font family: (.*)", log)):
        print(f"_quarto.yml: the font {font} is not installed, so the PDF has another.", file=sys.stderr)
    if not done.returncode:
        return
    if own := re.search(r"^smallfisheries: (.*?)\n\n", log + "\n\n", re.MULTILINE | re.DOTALL):
        raise RenderError(own[1])
    if cited := re.search(r"label `<ref-(.+?)>` does not exist", log):  # Quarto names no line for this.
        raise RenderError(f"{run.book.locate('@' + cited[1])}: @{cited[1]} is not in the bibliography")
    raise RenderError("Quarto failed:\n" + "\n".join(log.splitlines()[-30:]))
