"""What a page offers for download: the PDF, the sources, and its chapter as a notebook that answers.

In a notebook, each passage that holds a computed value is a cell, whose output is the text. See `live.py`.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from itertools import count
from pprint import pformat
from typing import Any

from smallfisheries import live
from smallfisheries.render.archive import ARCHIVE, repository
from smallfisheries.render.citation import read_citation
from smallfisheries.render.display import MADE_BY, VECTOR
from smallfisheries.render.pandoc import READER, filters, pandoc
from smallfisheries.render.run import Run
from smallfisheries.render.sources import Book, Chapter, Code
from smallfisheries.render.values import value_of
from smallfisheries.render.weave import PLACEHOLDER, enclose, with_shortcodes_in_view

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

_Cell = dict[str, Any]
_VALUE = re.compile(rf"{PLACEHOLDER}(\d+)X")
_PREFACE = """\
> This is a chapter of *{title}*. Change an assumption or a setting, then choose **Run All Cells**. \
The figures, the tables and the numbers in the text follow. A conclusion that no longer holds is struck \
through, and listed at the end. Headings, captions and explanations stay as they were written.
>
> It needs the `smallfisheries` package, which is in `{archive}` at the top of each of the book's web \
pages{repository}. Unpack that and run `make lab` there, or put it beside this notebook and run \
`%pip install {archive}`."""
_PASSAGE = "# Text, with this run's values\n_chapter.text(\n"
_SET_UP = """\
# Set up the passages whose numbers follow the run.
try:
    from smallfisheries.live import LiveChapter
except ImportError:
    raise ImportError(
        "This notebook needs the smallfisheries package. Download {archive} from the top of "
        "the book's web page, put it beside this notebook, run `%pip install {archive}` "
        "in a new cell, and restart the kernel."
    ) from None

_chapter = LiveChapter({passages}, {references})"""
_ASSUMPTIONS = """\
# The assumptions of the build that this notebook came from. Change them here; no assumptions.toml is read.
from smallfisheries.assumptions import Assumptions, use_assumptions

use_assumptions(
{}
)"""


def links(book: Book, chapter: Chapter, beneath: str = "") -> str:
    """The line at the top of a page, as HTML."""
    up = "../" * chapter.file.count("/")
    offers = [f'<a href="{up}{book.pdf}">The book as a PDF</a>']
    if chapter.code:
        name = chapter.notebook.rpartition("/")[2]
        offers.append(f'<a href="{name}" download>This chapter as a notebook</a>')
    offers.append(f'<a href="{up}{ARCHIVE}" download>The sources</a>')
    offers += [f'<a href="{up}{page}">How to rerun</a>' for page in _pages_with("sec-rerun", book)]
    if address := repository(book):
        offers.append(f'<a href="{escape(address)}">The repository</a>')
    return f'<div class="downloads">{"".join(offers)}{beneath}</div>'


def imprint(book: Book, depth: int) -> str:
    """The version, date and licence, and the way to the citation, for a page this many folders down."""
    cite = (
        f'<a href="{"../" * depth}{page}#sec-cite">How to cite</a>' for page in _pages_with("sec-cite", book)
    )
    words = " · ".join(filter(None, [escape(read_citation(book).imprint), *cite]))
    return f'<span class="imprint">{words}</span>'


def _pages_with(label: str, book: Book) -> list[str]:
    return [
        each.page for each in book.chapters if any(f"{{#{label}}}" in line for line in each.lines.values())
    ]


def notebooks(run: Run, wanted: list[Chapter]) -> dict[str, bytes]:
    """A notebook for each of these that has code, by its name in the site. Numbers need the whole book."""
    if not any(chapter.code for chapter in wanted):
        return {}
    texts = _numbered(run.book)
    return {each.notebook: _notebook(run, each, texts[each.file]) for each in wanted if each.code}


def names_in_the_book(book: Book, chapter: Chapter) -> dict[str, str]:
    """What the book calls each figure, table, section or equation that the chapter refers to."""
    prose = " ".join(part for part in chapter.parts if isinstance(part, str))
    found = " ".join([prose, *_references(chapter), *(str(code.options) for code in chapter.code)])
    labels = sorted(set(re.findall(r"@(?:fig|tbl|sec|eq)-[\w-]*\w", found)))
    asking = Chapter("", parts=[f"\n\n{label}" for label in labels])
    names = _numbered(replace(book, chapters=[*book.chapters, asking]))[""].split("<!-- block -->")
    return {label: name.strip() for label, name in zip(labels, names, strict=False) if "`" not in name}


def _numbered(book: Book) -> dict[str, str]:
    """Each chapter's outline, with its references and citations written out."""
    steps = filters("elements.lua", "number.lua", "notebook.lua")
    writer = ("--to=gfm-tex_math_gfm+tex_math_dollars", "--wrap=preserve", "--metadata=lang:en-GB")
    works = [f"--bibliography={name}" for name in book.bibliography]
    text = pandoc("".join(map(_outline, book.chapters)), book.root, READER, *steps, *writer, *works)
    return dict(zip((each.file for each in book.chapters), text.split("<!-- chapter -->")[1:], strict=True))


def _outline(chapter: Chapter) -> str:
    """The chapter for filters/notebook.lua: stand-ins for cells and values, then the references wanted."""
    parts, pieces = [], count()
    for part in chapter.parts:
        if isinstance(part, str):
            parts.append(with_shortcodes_in_view(part))
        elif part.inline:
            parts.append(f"{PLACEHOLDER}{next(pieces)}X")
        else:
            label = f"#{part.options['label']}" if "label" in part.options else ""
            caption = part.options.get("fig-cap") or part.options.get("tbl-cap") or ""
            caption = " ".join(caption) if isinstance(caption, list) else caption
            parts.append(f"\n\n::: {{{label} cell={next(pieces)}}}\n{caption}\n:::\n\n")
    parts += [f"\n\n::: {{cell=reference}}\n{reference}\n:::" for reference in _references(chapter)]
    return enclose(chapter, "".join(parts))


def _references(chapter: Chapter) -> list[str]:
    texts = chapter.markdown + [code.source for code in chapter.code]
    return sorted(set(live.REFERENCE.findall(" ".join(texts))))


def _notebook(run: Run, chapter: Chapter, markdown: str) -> bytes:
    body, *names = markdown.split("<!-- cell reference -->")
    names = [name.replace("<!-- block -->", "").strip() for name in names]
    pairs = zip(_references(chapter), names, strict=True)
    references = {reference: name for reference, name in pairs if "`" not in name}
    body_cells = list(_cells(chapter, body, references))
    passages = {cell["source"] for cell in body_cells if cell["source"].startswith(_PASSAGE)}

    address = repository(run.book)
    words = {"title": run.book.metadata.get("title", "a book"), "archive": ARCHIVE}
    cells = [
        _markdown(_PREFACE.format(**words, repository=f", and at <{address}>" if address else "")),
        _code(_SET_UP.format(**words, passages=len(passages), references=pformat(references)), hidden=True),
    ]
    if run.assumptions and any("load_assumptions" in code.source for code in chapter.code):
        chosen = textwrap.indent(pformat(run.assumptions, sort_dicts=False, width=100), "    ")
        cells.append(_code(_ASSUMPTIONS.format(chosen)))
    cells += [
        *body_cells,
        _markdown("## Conclusions overturned by this run"),
        _code("_chapter.overturned()", [_result(live.verdict(chapter.overturned).text, references)]),
    ]
    for index, cell in enumerate(cells):
        cell["id"] = f"cell-{index}"
    notebook = {"cells": cells, "metadata": {"kernelspec": KERNEL}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def _cells(chapter: Chapter, markdown: str, references: dict[str, str]) -> Iterator[_Cell]:
    for index, piece in enumerate(re.split(r"(?m)^[> ]*<!-- cell (\d+) -->", markdown)):
        if index % 2:
            yield _chapter_cell(chapter.code[int(piece)], references)
            continue
        blocks = [textwrap.dedent(block).strip("\n") for block in piece.split("<!-- block -->")]
        # Headings stay Markdown, for the table of contents. Between two of them there is one passage at most.
        for section in _sections([block for block in blocks if block.strip()]):
            with_values = [at for at, block in enumerate(section) if _VALUE.search(block)]
            first, last = (with_values[0], with_values[-1] + 1) if with_values else (0, 0)
            before, passage, after = map("\n\n".join, (section[:first], section[first:last], section[last:]))
            yield from [_markdown(before)] if before else []
            yield from [_passage(chapter, passage, references)] if passage else []
            yield from [_markdown(after)] if after else []


def _sections(blocks: list[str]) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for block in blocks:
        sections += [[]] if block.startswith("#") else []
        sections[-1].append(block)
    return sections


def _chapter_cell(code: Code, references: dict[str, str]) -> _Cell:
    outputs = []
    for output in code.shown:
        markdown = output.get("data", {}).get("text/markdown")
        if "metadata" in output:
            own = {name: each for name, each in output["metadata"].items() if name not in (MADE_BY, VECTOR)}
            output = output | {"metadata": own}
        if "image/png" in output.get("data", {}):  # Its text is a record for nbval, and is long.
            output = output | {"data": output["data"] | {"text/plain": "<Figure>"}}
        outputs.append(output if markdown is None else _result(markdown, references))
    cell = _code(code.source, outputs, hidden=not code.option("echo", True))
    if code.option("error"):
        cell["metadata"]["tags"] = ["raises-exception"]
    return cell


def _passage(chapter: Chapter, markdown: str, references: dict[str, str]) -> _Cell:
    values = [chapter.code[int(number)] for number in _VALUE.findall(markdown)]
    template = _VALUE.sub("{}", markdown.replace("{", "{{").replace("}", "}}"))
    arguments = ["\n    ".join(map(repr, template.splitlines(keepends=True))), *(v.source for v in values)]
    source = _PASSAGE + "".join(f"    {each},\n" for each in arguments) + ")"
    return _code(source, [_result(live.fill(template, *map(value_of, values)).text, references)], hidden=True)


def _result(markdown: str, references: dict[str, str]) -> dict[str, Any]:
    data = {"text/markdown": live.for_jupyter(markdown, references)}
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _markdown(text: str) -> _Cell:
    return {"cell_type": "markdown", "source": text, "metadata": {}}


def _code(source: str, outputs: list[Any] | None = None, *, hidden: bool = False) -> _Cell:
    metadata = {"jupyter": {"source_hidden": True}} if hidden else {}
    unnumbered = [
        each | {"execution_count": None} if "execution_count" in each else each for each in outputs or []
    ]
    return {
        "cell_type": "code",
        "source": source,
        "metadata": metadata,
        "outputs": unnumbered,
        "execution_count": None,
    }
