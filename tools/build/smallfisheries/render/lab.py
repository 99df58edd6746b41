"""Opens the chapters in JupyterLab: `python -m smallfisheries.render.lab [chapter]`, or `make lab`.

The notebooks go in a folder of their own, which no build touches.
"""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from smallfisheries.console import as_a_command
from smallfisheries.errors import InputError
from smallfisheries.paths import book_root
from smallfisheries.render import quarto
from smallfisheries.render.book import typesetters
from smallfisheries.render.downloads import notebooks
from smallfisheries.render.output import write_files
from smallfisheries.render.run import run_book
from smallfisheries.render.sources import read_book


def write_notebook(root: Path, name: str, folder: Path) -> Path:
    """One chapter's notebook. If another of that name is there, which may hold edits, it gets a new name."""
    chapters = {Path(chapter.file).stem: chapter for chapter in read_book(root).chapters if chapter.code}
    if not (chapter := chapters.get(Path(name).stem)):
        raise InputError(f"There is no chapter with code named {name!r}. Choose from {', '.join(chapters)}.")
    # With the typesetters of `make book`, the cache serves that and this alike.
    run = run_book(root, typesetters(quarto.find()), only=[chapter.file])
    content = notebooks(run, run.ran)[chapter.notebook]
    target, copies = folder / Path(chapter.notebook).name, 1
    while target.exists() and _cells(target.read_bytes()) != _cells(content):
        print(f"{target} differs from the chapter, and is left as it is.", file=sys.stderr)
        copies += 1
        target = folder / f"{Path(chapter.file).stem}-{copies}.ipynb"
    write_files(folder, {target.name: content})
    return target


def _cells(notebook: bytes) -> list[str] | None:
    try:
        return ["".join(cell["source"]) for cell in json.loads(notebook)["cells"]]
    except (ValueError, KeyError, TypeError):
        return None


def main(name: str = "two-patch", *options: str) -> int:
    if not find_spec("jupyterlab"):
        raise InputError("JupyterLab is not installed. Run: pip install jupyterlab")
    notebook = write_notebook(book_root(), name, Path("notebooks"))
    # A dev container runs as root.
    command = [sys.executable, "-m", "jupyterlab", "--allow-root", "--ServerApp.root_dir=.", *options]
    return subprocess.call([*command, str(notebook)])


if __name__ == "__main__":
    with as_a_command():
        sys.exit(main(*sys.argv[1:]))
