"""Chooses an engine, runs the chapters, and sets the book in a temporary copy of its sources."""

import sys
import tempfile
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from shutil import copytree

from smallfisheries.errors import InputError, RenderError
from smallfisheries.paths import book_root
from smallfisheries.render import builtin, pandoc, quarto
from smallfisheries.render.document import read_chapters
from smallfisheries.render.output import check_replaceable, publish, stage
from smallfisheries.render.run import run_book
from smallfisheries.render.sources import read_book


@dataclass(frozen=True)
class RenderedBook:
    """What `render_book` wrote.

    Attributes
    ----------
    engine : str
        "quarto" or "builtin".
    html, pdf : Path
        The front page and the PDF.
    overturned : list of (str, str)
        The chapter file and the words of each conclusion that this run no longer supports.

    Examples
    --------
    >>> RenderedBook("builtin", Path("_book/index.html"), Path("_book/book.pdf"), []).html.name
    'index.html'
    """

    engine: str
    html: Path
    pdf: Path
    overturned: list[tuple[str, str]]


def render_book(
    output: Path, engine: str = "auto", *, root: Path | None = None, cache: bool = True
) -> RenderedBook:
    """Build the HTML, the PDF and the downloads. A failure leaves `output` as it was.

    Parameters
    ----------
    output : Path
        A new or empty folder, or one that holds an earlier build.
    engine : {"auto", "quarto", "builtin"}
        "auto" takes Quarto if it is installed.
    root : Path, optional
        The folder of `_quarto.yml`; by default the checkout in use, or the book that came with the package.
    cache : bool
        Whether to reuse results whose code, data, assumptions and libraries have not changed.

    Examples
    --------
    >>> render_book("_book", "latex")
    Traceback (most recent call last):
    smallfisheries.errors.InputError: There is no engine named 'latex'. Choose auto, quarto or builtin.
    """
    program = _quarto_for(engine)
    output, root = Path(output), Path(root or book_root()).resolve()
    try:
        book = read_book(root)
        check_replaceable(output, root, book.pdf)
        if not program:
            read_chapters(book)  # A broken reference should not wait for the computation.
        run = run_book(root, typesetters(program), cache=cache)
        with tempfile.TemporaryDirectory(prefix="smallfisheries-", ignore_cleanup_errors=True) as name:
            folder = Path(name).resolve() / "book"
            stage(root, folder)
            if program:
                quarto.build(program, run, folder, folder / "_book")
            else:
                builtin.build(run, folder, folder / "_book")
            publish(folder / "_book", output, root, book.pdf)
            if (index := folder / quarto.CROSS_REFERENCES).is_dir() and output.resolve() == root / "_book":
                copytree(index, root / quarto.CROSS_REFERENCES, dirs_exist_ok=True)  # A preview may be next.
    except OSError as error:
        raise RenderError(f"The book could not be written to {output}: {error}") from error
    engine = "quarto" if program else "builtin"
    return RenderedBook(engine, output / "index.html", output / book.pdf, run.overturned())


def typesetters(program: str | None) -> list[list[str]]:
    """The names and versions for the colophon. `program` is Quarto, or None for the built-in renderer."""
    if program:
        return quarto.typesetters(program)
    return [["pandoc", pandoc.find()[1]], ["Typst (Python package)", version("typst")]]


def _quarto_for(engine: str) -> str | None:
    if engine not in ("auto", "quarto", "builtin"):
        raise InputError(f"There is no engine named {engine!r}. Choose auto, quarto or builtin.")
    if engine == "builtin":
        return None
    program = quarto.find()
    if program is None and engine == "quarto":
        raise InputError(f"{quarto.MISSING}. {quarto.HOW_TO_GET} Or choose the builtin engine.")
    if program is None:
        print(f"{quarto.MISSING}; using the built-in renderer. {quarto.HOW_TO_GET}", file=sys.stderr)
    return program
