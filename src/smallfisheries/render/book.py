"""Chooses an engine and builds the book in a temporary copy of its sources."""

import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from smallfisheries.errors import InputError, RenderError
from smallfisheries.paths import book_root
from smallfisheries.render import builtin, quarto
from smallfisheries.render.document import read_chapters
from smallfisheries.render.output import check_replaceable, publish, read_manifest, stage
from smallfisheries.render.sources import read_book

_SUPPORT = ["_quarto.yml", "assumptions.toml", "data", "theme"]


@dataclass(frozen=True)
class RenderedBook:
    engine: str
    html: Path
    pdf: Path
    overturned: list[tuple[str, str]]
    """The chapter file and the words of each conclusion that this run no longer supports."""


def render_book(output: Path, engine: str = "auto", *, root: Path | None = None) -> RenderedBook:
    """Build the HTML, the PDF and the notebooks into `output`. A failure leaves `output` as it was."""
    program = _quarto_for(engine)
    output = Path(output)
    try:
        check_replaceable(output)
        book = read_book(root or book_root())
        with tempfile.TemporaryDirectory(prefix="smallfisheries-", ignore_cleanup_errors=True) as name:
            folder = Path(name).resolve() / "book"
            stage(book.root, [*_SUPPORT, book.bibliography, *(each.file for each in book.chapters)], folder)
            book, site = replace(book, root=folder), folder / "_book"
            read_chapters(book)  # A broken reference should not wait for the computation.
            if program:
                quarto.build(program, book, site)
            else:
                builtin.build(book, site)
            publish(site, output)
    except OSError as error:
        raise RenderError(f"The book could not be written to {output}: {error}") from error
    overturned = [(file, words) for file, words in read_manifest(output)["overturned"]]
    return RenderedBook(
        "quarto" if program else "builtin", output / "index.html", output / book.pdf, overturned
    )


def _quarto_for(engine: str) -> str | None:
    if engine not in ("auto", "quarto", "builtin"):
        raise InputError(f"There is no engine named {engine!r}. Choose auto, quarto or builtin.")
    if engine == "builtin":
        return None
    program = quarto.find()
    missing = "Quarto {}.{} or later was not found".format(*quarto.OLDEST)
    if program is None and engine == "quarto":
        raise InputError(f"{missing}. Install it, or choose the builtin engine.")
    if program is None:
        print(f"{missing}; using the built-in renderer.", file=sys.stderr)
    return program
