"""Which of Quarto's options for a cell take effect in this book, and a notice for each that cannot."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from smallfisheries.render.citation import read_citation
from smallfisheries.render.sources import INLINE_CODE, SIZES, Book, Code

_FOR_FIGURES = (*SIZES, "out-width")
WORKING = {
    *_FOR_FIGURES,
    *("label", "classes", "eval", "echo", "output", "include", "warning", "error", "panel", "column"),
    *("code-fold", "code-summary", "code-overflow", "code-line-numbers", "lst-label", "lst-cap"),
    *("fig-cap", "fig-subcap", "fig-alt", "fig-align", "fig-link", "fig-column", "fig-cap-location"),
    *("tbl-cap", "tbl-subcap", "tbl-colwidths", "tbl-column", "tbl-cap-location", "html-table-processing"),
    *("layout", "layout-ncol", "layout-nrow", "layout-align", "layout-valign"),
}
# A book or a chapter has many other settings. These are for cells, or for Quarto's own kernel and its stores.
_FOR_CELLS = re.compile(r"(fig|out)-(?!responsive).+|cache|freeze|message")
_AS_IT_IS = [("cache", False), ("freeze", False), ("fig-format", "png")]
_NOT_FOR_A_FORMAT = (*_FOR_FIGURES, "error", "eval")
_FOR_EACH_FORMAT = ("toc", "echo", "filters", "execute")  # These may well differ between the two levels.
_ON_PAPER: dict[str, tuple[Any, ...]] = {  # all that the PDF can do
    "fig-align": ("center", "default"),
    "code-line-numbers": (False,),
    "number-sections": (True,),
    "columns": (1,),
    **dict.fromkeys(("number-depth", "section-numbering", "page-numbering", "toc-indent"), (None,)),
    **dict.fromkeys(("geometry", "linkcolor", "citecolor", "logo", "thanks"), (None,)),
}


def without_effect(book: Book) -> Iterator[str]:
    """To be asked once the chapters have run, since a size needs a figure."""
    yield from (f"_quarto.yml: {words}" for words in _overruled(book))
    for chapter in book.chapters:
        for file, settings in chapter.settings.items():
            yield from (f"{file}: {words}" for words in _in_settings(settings))
        for code in chapter.code:
            yield from (f"{code.place}: {words}" for words in _in_cell(code))


def _overruled(book: Book) -> Iterator[str]:
    """Quarto takes a setting from `book` first, then from the format, and only then from the top level."""
    formats = book.config.get("format")
    own = formats["typst"] if isinstance(formats, dict) and isinstance(formats.get("typst"), dict) else {}
    levels = {"under `book`": book.config["book"], "under `typst`": own, "at the top level": book.config}
    for (winner, first), (loser, second) in combinations(levels.items(), 2):
        for name in (name for name in first if name in second and name not in _FOR_EACH_FORMAT):
            if first[name] != second[name]:
                yield f"`{name}` {loser} has no effect in the PDF, since it is set {winner} too"
    cited = set(re.findall(r"\w+", read_citation(book).reference))
    if cited and not cited.issuperset(re.findall(r"\w+", book.metadata.get("author", ""))):
        yield "`author` does not reach the citation. Change it in CITATION.cff too"


def _in_settings(settings: dict[str, Any]) -> Iterator[str]:
    yield from (f"`{name}` has no effect in this book" for name in _idle(settings))
    yield from _not_on_paper(settings)
    formats = settings.get("format")
    for target, own in formats.items() if isinstance(formats, dict) else ():
        chosen = own | own.get("execute", {}) if isinstance(own, dict) else {}
        for name in (*_idle(chosen), *filter(chosen.__contains__, _NOT_FOR_A_FORMAT)):
            yield f"`{name}` has no effect under `{target}`, since a chapter runs once for all formats"
        yield from _not_on_paper(chosen) if target == "typst" else ()


def _idle(settings: dict[str, Any]) -> list[str]:
    names = (name for name in settings if _FOR_CELLS.fullmatch(str(name)) and name not in WORKING)
    return [name for name in names if (name, settings[name]) not in _AS_IT_IS]


def _not_on_paper(options: dict[str, Any]) -> Iterator[str]:
    for name, possible in _ON_PAPER.items():
        if options.get(name, possible[0]) not in possible:
            yield f"`{name}` has no effect in the PDF"


def _in_cell(code: Code) -> Iterator[str]:
    shown = (output.get("data", {}) for output in code.outputs or [])
    pictures = [data.get("text/plain", "") for data in shown if any("image/" in kind for kind in data)]
    for name, value in code.options.items():
        if name not in WORKING:
            yield f"the cell option `{name}` has no effect in this book"
        elif name in _FOR_FIGURES and not pictures:
            yield f"`{name}` has no effect, since this cell shows no figure"
        elif name in SIZES and not any("Figure" in words for words in pictures):
            yield f"`{name}` has no effect on a picture that matplotlib did not draw; use `out-width`"
        elif INLINE_CODE.search(str(value)):
            yield f"an inline expression is not evaluated in `{name}`"
    yield from _not_on_paper(code.options)
