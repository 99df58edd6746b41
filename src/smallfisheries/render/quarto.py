"""Runs Quarto, and finishes what it leaves out: the checks, the notebooks and the manifest."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from ipykernel.kernelspec import write_kernel_spec

from smallfisheries.errors import RenderError
from smallfisheries.render.document import read_chapters
from smallfisheries.render.downloads import write_downloads
from smallfisheries.render.execute import TERMINAL_COLOUR, execute_book
from smallfisheries.render.output import write_manifest
from smallfisheries.render.quarto_html import mend_pages
from smallfisheries.render.sources import Book, Chapter, read_book

OLDEST = (1, 9)


def find() -> str | None:
    """A Quarto that can set a book in Typst, beside this interpreter or on the PATH."""
    for program in (shutil.which("quarto", path=Path(sys.executable).parent), shutil.which("quarto")):
        if program:
            try:
                reply = subprocess.run([program, "--version"], capture_output=True, check=False).stdout
            except OSError:
                continue
            if tuple(map(int, re.findall(rb"\d+", reply)[:2])) >= OLDEST:
                return program
    return None


def build(program: str, book: Book, site: Path) -> None:
    # This kernelspec names sys.executable, and is found before any of the user's.
    jupyter = book.root.with_name("jupyter")
    write_kernel_spec(jupyter / "kernels" / "python3")
    run = subprocess.run(
        [program, "render", "--output-dir", site.name, "--no-execute-daemon"],
        cwd=book.root,
        env={**os.environ, "QUARTO_PYTHON": sys.executable, "JUPYTER_PATH": str(jupyter), "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if run.returncode:
        log = TERMINAL_COLOUR.sub("", run.stdout).strip()
        if own := re.search(r"^smallfisheries: (.*?)\n\n", log + "\n\n", re.MULTILINE | re.DOTALL):
            raise RenderError(own[1])
        execute_book(book)  # Quarto gives no line for a failing cell; this raises with one.
        raise RenderError("Quarto failed:\n" + "\n".join(log.splitlines()[-30:]))


def post_render() -> None:
    """Quarto calls this in the project folder, through theme/post_render.py."""
    try:
        book = read_book(Path.cwd())
        try:
            if os.environ.get("QUARTO_PROJECT_RENDER_ALL"):
                _finish(book, Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]))
        finally:
            for path in [path for chapter in book.chapters for path in _kept_notebooks(book, chapter)]:
                path.unlink()
    except RenderError as error:
        sys.exit(f"\nsmallfisheries: {error}\n")


def _finish(book: Book, site: Path) -> None:
    for chapter in book.chapters:
        if chapter.code:
            _adopt_outputs(
                chapter, max(_kept_notebooks(book, chapter), key=lambda path: path.stat().st_mtime)
            )
    document = read_chapters(book)
    mend_pages(book, document, site)
    write_downloads(book, document, site)
    write_manifest(site, document.findings("overturned"))


def _kept_notebooks(book: Book, chapter: Chapter) -> list[Path]:
    source = book.root / chapter.file
    return list(source.parent.glob(f"{source.stem}.quarto_ipynb*"))


def _adopt_outputs(chapter: Chapter, notebook: Path) -> None:
    results = []
    for cell in nbformat.read(notebook, as_version=4).cells:
        if cell.cell_type == "code":
            results.append([output for output in cell.outputs if output.get("name") != "stderr"])
        results += [[value["result"]] for value in cell.metadata.get("user_expressions", [])]
    if len(results) != len(chapter.code):
        raise RenderError(f"{chapter.file}: Quarto ran {len(results)} of {len(chapter.code)} pieces of code")
    for code, outputs in zip(chapter.code, results, strict=True):
        code.outputs = outputs
