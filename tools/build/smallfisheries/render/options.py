"""Which of Quarto's options for a cell take effect in this book, and a notice for each that cannot."""

from collections.abc import Iterator
from typing import Any

from smallfisheries.render.sources import INLINE_CODE, SIZES, Book, Code

_FOR_FIGURES = (*SIZES, "out-width")
_WORKING = {
    *_FOR_FIGURES,
    *("label", "classes", "eval", "echo", "output", "include", "warning", "error", "panel", "column"),
    *("code-fold", "code-summary", "code-overflow", "code-line-numbers", "lst-label", "lst-cap"),
    *("fig-cap", "fig-subcap", "fig-alt", "fig-align", "fig-link", "fig-column", "fig-cap-location"),
    *("tbl-cap", "tbl-subcap", "tbl-colwidths", "tbl-column", "tbl-cap-location", "html-table-processing"),
    *("layout", "layout-ncol", "layout-nrow", "layout-align", "layout-valign"),
}
# These would set up Quarto's own kernel, or its stores of results.
_NOT_FOR_A_BOOK = ("fig-asp", "fig-dpi", "fig-format", "out-height", "cache", "freeze")
_NOT_FOR_A_FORMAT = (*_FOR_FIGURES, "error", "eval", *_NOT_FOR_A_BOOK)


def without_effect(book: Book) -> Iterator[str]:
    """To be asked once the chapters have run, since a size needs a figure."""
    for chapter in book.chapters:
        for file, settings in chapter.settings.items():
            yield from (f"{file}: {words}" for words in _in_settings(settings))
        for code in chapter.code:
            yield from (f"{code.place}: {words}" for words in _in_cell(code))


def _in_settings(settings: dict[str, Any]) -> Iterator[str]:
    yield from (f"`{name}` has no effect in this book" for name in _NOT_FOR_A_BOOK if settings.get(name))
    formats = settings.get("format")
    for target, own in formats.items() if isinstance(formats, dict) else ():
        chosen = own | own.get("execute", {}) if isinstance(own, dict) else {}
        for name in _NOT_FOR_A_FORMAT:
            if name in chosen and (name, chosen[name]) != ("fig-format", "png"):
                yield f"`{name}` has no effect under `{target}`, since a chapter runs once for all formats"


def _in_cell(code: Code) -> Iterator[str]:
    drew = any(kind.startswith("image/") for output in code.outputs or [] for kind in output.get("data", {}))
    for name, value in code.options.items():
        if name not in _WORKING:
            yield f"the cell option `{name}` has no effect in this book"
        elif name in _FOR_FIGURES and not drew:
            yield f"`{name}` has no effect, since this cell shows no figure"
        elif INLINE_CODE.search(str(value)):
            yield f"an inline expression is not evaluated in `{name}`"
