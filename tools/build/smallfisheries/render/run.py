"""One run of the book's code, from one state of its inputs. Every page and download comes from it."""

import hashlib
import json
import os
import re
import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from smallfisheries.assumptions import Assumptions
from smallfisheries.cache import SETTING
from smallfisheries.errors import RenderError
from smallfisheries.render.archive import pack, repository
from smallfisheries.render.citation import read_citation
from smallfisheries.render.execute import execute_book
from smallfisheries.render.options import without_effect
from smallfisheries.render.slips import check_inputs
from smallfisheries.render.sources import Book, Chapter, read_book
from smallfisheries.snapshot import Snapshot
from smallfisheries.store import Shelf, cache_folder
from smallfisheries.watch import ROOTS, last_change

_ATTEMPTS = 3


@dataclass(frozen=True)
class Run:
    book: Book
    ran: list[Chapter]  # all of the book's, unless only some were asked for
    assumptions: Assumptions | None
    sources: bytes  # the download
    checksum: str  # of the data, the assumptions and the libraries
    files: dict[str, int | None]  # what it read, each with the time of its last change

    def overturned(self) -> list[tuple[str, str]]:
        return [(chapter.file, words) for chapter in self.ran for words in chapter.overturned]

    def results(self) -> dict[str, str]:
        """For each page, a checksum of the results that it shows and of the inputs behind them."""
        shown = {each.page: [(code.source, code.results) for code in each.code] for each in self.ran}
        return {
            page: hashlib.sha256(json.dumps([self.checksum, code]).encode()).hexdigest()[:16]
            for page, code in shown.items()
        }


def run_book(
    root: Path, typesetters: list[list[str]] | None, *, cache: bool = True, only: Collection[str] = ()
) -> Run:
    """Run what is out of date, in the project's own folder. If an input is saved meanwhile, start again.

    With no `typesetters`, the colophon is as nbval sees it.
    """
    setting = cache_setting(cache)
    if (own := root.resolve() / "src" / "smallfisheries").is_dir() and own not in ROOTS:
        print(f"The code that runs is {ROOTS[0]}, not {own}. `make book` mends that.", file=sys.stderr)
    for _ in range(_ATTEMPTS):
        inputs, book = Snapshot(root), read_book(root)
        _refuse_stored_results(book)
        read_citation(book)  # A slip in it should not wait for the computation.
        files: dict[str, int | None] = {str(path): times[0] for path, times in inputs.files.items()}
        for name in {name for chapter in book.chapters for name in chapter.files - {chapter.file}}:
            files[str(root / name)] = last_change(root / name)
        assumptions = check_inputs(book, Shelf(base, inputs) if (base := cache_folder(setting)) else None)
        ran = [chapter for chapter in book.chapters if not only or chapter.file in only]
        edition = {} if typesetters is None else {"typesetters": typesetters, "repository": repository(book)}
        execute_book(replace(book, chapters=ran), setting, inputs, json.dumps(edition))
        sources = pack(book)
        used = {entry for chapter in ran for entry in chapter.outside.items() if entry[1]}
        changed = inputs.changed() + _edited(book) + [name for name, _ in used - dict(used).items()]
        if not changed:
            for notice in dict.fromkeys(without_effect(replace(book, chapters=ran))):
                print(f"{notice}.", file=sys.stderr)
            return Run(book, ran, assumptions, sources, inputs.checksum(), files | dict(used))
        print(f"{changed[0]} changed while the chapters ran.", file=sys.stderr)
    raise RenderError(
        f"{changed[0]} changed during each of {_ATTEMPTS} runs, so their results may not agree. Build again "
        "when it is left alone. If a cell writes it, write outside data/ and let only that chapter read it."
    )


def cache_setting(wanted: bool = True) -> str:
    return str(cache_folder((os.environ.get(SETTING) or "on") if wanted else "off") or "off")


def announce(conclusions: list[tuple[str, str]]) -> None:
    if conclusions:
        print("\nThis run overturns these conclusions, which are marked in the book:", file=sys.stderr)
    for file, words in conclusions:
        print(f"  {file}: {words}", file=sys.stderr)


def _refuse_stored_results(book: Book) -> None:
    for file in (chapter.file for chapter in book.chapters if chapter.file.endswith(".ipynb")):
        if re.search(rb'"cell_type":\s*"code"', (book.root / file).read_bytes()):
            raise RenderError(
                f"{file} would show its stored outputs, whatever the inputs are now. "
                f"Make it a .qmd chapter with `quarto convert {file}`."
            )


def _edited(book: Book) -> list[str]:
    now = {chapter.file: chapter.lines for chapter in read_book(book.root).chapters}
    return [chapter.file for chapter in book.chapters if chapter.lines != now.get(chapter.file)]
