"""Makes a downloaded notebook read like its chapter, with the values and conclusions of the reader's run."""

import re
from collections.abc import Mapping
from typing import Any

from smallfisheries.prose import Markdown

OVERTURNED = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\{\.overturned\}")  # as `finding` marks it
REFERENCE = re.compile(r"\[@[^\]]+\]|(?<![\w\\])@[\w-]*\w")
# Not the point or the sign of a number, so that one may stand inside maths.
_MARKUP = re.compile(r"[\\`*_\[\]<>$|~^@&{}#!%()]|[.+:-](?!\d)|-(?<=--)")
_CALLOUT = re.compile(r'(?ms)^:::+ *\{\.callout-(\w+)(?: title="(.*?)")?\}\n(.*?)\n:::+$')


def overturned_in(markdown: str) -> list[str]:
    """The plain words of each conclusion that `finding` has marked."""
    return [re.sub(r"\\(.)|\*", r"\1", words) for words in OVERTURNED.findall(markdown)]


def fill(template: str, *values: object) -> Markdown:
    """Markdown goes in as it is, and anything else as literal text."""

    def written(value: Any) -> str:
        if hasattr(value, "_repr_markdown_"):
            return value._repr_markdown_()
        return _MARKUP.sub(r"\\\g<0>", re.sub(r"\s*\n\s*", " ", str(value)))

    return Markdown(template.format(*map(written, values)))


def for_jupyter(markdown: str, references: Mapping[str, str]) -> str:
    """Rewrite the Quarto markup that cells give. `references` has words such as "Figure 2.1" for each."""

    def quotation(callout: re.Match[str]) -> str:
        return re.sub(r"(?m)^", "> ", f"**{callout[2] or callout[1].capitalize()}**\n\n{callout[3]}")

    markdown = _CALLOUT.sub(quotation, OVERTURNED.sub(r"<del>\1</del>", markdown))
    markdown = re.sub(r'```\{\.python .*code-summary="(.*?)".*\}', r"*\1*\n\n```python", markdown)
    markdown = re.sub(r"(?s)<!-- explorer .*?-->", "*The chapter's web page has sliders here.*", markdown)
    return REFERENCE.sub(lambda found: references.get(found[0], found[0]), markdown)


def verdict(conclusions: list[str], not_run: int = 0) -> Markdown:
    lines = ["This run overturns these conclusions:" if conclusions else "This run overturns no conclusion."]
    if not_run > 0:
        lines.insert(0, f"**{not_run} of the chapter's passages did not run, so this list is incomplete.**")
    return Markdown("\n\n".join([*lines, "\n".join(f"- {words}" for words in conclusions)]).strip())


class LiveChapter:
    """Shows Markdown without Quarto's markup, and keeps the conclusions that each cell's last run overturned.

    Parameters
    ----------
    passages : int
        How many cells of the notebook call `text`.
    references : mapping
        The words for each reference that a cell may give.
    """

    def __init__(self, passages: int, references: Mapping[str, str]) -> None:
        from IPython import get_ipython  # The renderer uses this module too, and has no need of it.

        self._passages, self._references = passages, references
        self._cell, self._shown = "", set[str]()
        self._overturned: dict[str, list[str]] = {}
        if shell := get_ipython():
            shell.events.register("pre_run_cell", self._begin_cell)
            formatters = shell.display_formatter.formatters
            formatters["text/markdown"].for_type(object, self._display)
            formatters["text/plain"].for_type(
                Markdown, lambda value, printer, _: printer.text(for_jupyter(value.text, references))
            )

    def text(self, template: str, *values: object) -> Markdown:
        """A passage of the chapter, with a value at each {}."""
        passage = fill(template, *values)
        self._shown.add(self._cell)
        return passage

    def overturned(self) -> Markdown:
        """The list of conclusions that no longer hold."""
        conclusions = [words for found in self._overturned.values() for words in found]
        return verdict(conclusions, self._passages - len(self._shown))

    def _begin_cell(self, info: Any) -> None:
        self._cell = info.cell_id or info.raw_cell
        self._shown.discard(self._cell)
        self._overturned[self._cell] = []

    def _display(self, value: Any) -> Any:
        method = None if isinstance(value, type) else getattr(value, "_repr_markdown_", None)
        if not isinstance(markdown := method and method(), str):
            return markdown
        self._overturned.setdefault(self._cell, []).extend(overturned_in(markdown))
        return for_jupyter(markdown, self._references)
