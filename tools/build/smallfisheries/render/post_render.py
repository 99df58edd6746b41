"""Finishes what Quarto leaves out: the checks, the downloads, the manifest and the overturned conclusions.

It checks what Quarto wrote, not the syntax of the sources, so it suits any construct and any partial render.
"""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from smallfisheries.console import as_a_command
from smallfisheries.errors import RenderError
from smallfisheries.render import quarto, quarto_html, search, source_pages
from smallfisheries.render.archive import ARCHIVE
from smallfisheries.render.downloads import imprint, notebooks
from smallfisheries.render.handover import PREVIEW, READY, handed_over
from smallfisheries.render.output import built_files, write_files, write_manifest
from smallfisheries.render.run import Run, announce, run_book
from smallfisheries.render.sources import Book


@as_a_command()
def post_render() -> None:
    """Quarto calls this in the project folder, through theme/post_render.py."""
    written = {Path(name).resolve() for name in os.environ["QUARTO_PROJECT_OUTPUT_FILES"].splitlines()}
    site = Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]).resolve()
    run = handed_over() or run_book(Path.cwd(), quarto.typesetters(quarto.find()))
    _finish(run, site, written, whole="QUARTO_PROJECT_RENDER_ALL" in os.environ)
    if READY not in os.environ:
        announce(run.overturned())


def _finish(run: Run, site: Path, written: set[Path], *, whole: bool) -> None:
    book, faults = run.book, faults_in_pdf(run.book, Path("index.typ"))
    for source in (book.root / chapter.file for chapter in run.ran):  # A profile may set a chapter alone.
        if any(path.name == f"{source.stem}.pdf" for path in written):
            faults += faults_in_pdf(book, source.with_suffix(".typ"))
    fresh = [chapter for chapter in run.ran if site / chapter.page in written]
    downloads = {}
    if fresh:
        # A preview does not wait for a notebook whose results stand, as it does not for the PDF.
        wanted = [each for each in fresh if not (PREVIEW in os.environ and (site / each.notebook).exists())]
        downloads = notebooks(run, wanted) | search.index_files(book, site)
        downloads |= source_pages.pages(book, wanted, imprint(book, depth=1))
        write_files(site, downloads | {ARCHIVE: run.sources})
        quarto_html.make_scripts_local(site)
    for chapter in fresh:
        quarto_html.mend(book, chapter, site)
        found = quarto_html.faults(site / chapter.page, whole=whole)
        faults += [f"{chapter.locate(wording)}: {reason}" for wording, reason in found]

    outputs = {path.relative_to(site).as_posix() for path in written if path.is_relative_to(site)}
    earlier = built_files(site, book.root, book.pdf) - outputs - downloads.keys()
    write_manifest(site, run.overturned(), {*earlier, *outputs, *downloads}, run.results(), untouched=earlier)
    quarto_html.link_what_exists(book, site)
    if faults:
        raise RenderError("\n".join(dict.fromkeys(faults)))


def faults_in_pdf(book: Book, source: Path) -> list[str]:
    """What Quarto only warns of, and then prints as it was written. Its Typst is removed."""
    text = source.read_text(encoding="utf-8") if source.is_file() else ""
    source.unlink(missing_ok=True)
    faults = [(label, "refers to nothing") for label in re.findall(r"#strong\[\?\\(@[\w-]+)\]", text)]
    faults += [(unquote(tex), "cannot be typeset") for tex in re.findall(r"/\* TeX: (\S*) \*/", text)]
    return [f"{book.locate(wording)}: {wording} {reason}" for wording, reason in faults]
