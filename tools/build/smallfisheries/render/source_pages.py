"""The modules that make the book's figures and tables, as pages of the site."""

import ast
from collections.abc import Iterator
from html import escape
from pathlib import Path, PurePosixPath
from string import Template

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from smallfisheries.render.archive import ARCHIVE
from smallfisheries.render.display import MADE_BY
from smallfisheries.render.sources import Book, Chapter, Code
from smallfisheries.watch import ROOTS

FOLDER = "source"


def link(chapter: Chapter, code: Code) -> str:
    """To the function behind a cell's result, if that is one of the package's."""
    if not (maker := _maker(code)):
        return ""
    address = f"{'../' * chapter.file.count('/')}{_page(maker[0])}#{maker[1]}"
    return f'<a href="{escape(address)}">Source of <code>{escape(maker[1])}</code></a>'


def pages(book: Book, chapters: list[Chapter], imprint: str) -> dict[str, bytes]:
    cells = (code for chapter in chapters for code in chapter.code if "label" in code.options)
    files = {maker[0] for maker in map(_maker, cells) if maker}
    template = Template(Path(__file__).with_name("source.html").read_text(encoding="utf-8"))
    words = {"title": escape(book.metadata.get("title", "")), "archive": ARCHIVE, "imprint": imprint}
    return {_page(file): template.substitute(words, file=file, **_listing(file)).encode() for file in files}


def _maker(code: Code) -> list[str] | None:
    """The function's file within the package, and its name."""
    return code.results[-1].get("metadata", {}).get(MADE_BY) if code.results else None


def _page(file: str) -> str:
    return f"{FOLDER}/{'.'.join(PurePosixPath(file).with_suffix('').parts)}.html"


def _listing(file: str) -> dict[str, str]:
    source = next(root / file for root in ROOTS if (root / file).is_file()).read_text(encoding="utf-8")
    lines = highlight(source, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)).split("\n")[:-1]
    lines = [f"<div>{line}\n</div>" for line in lines]
    for name, first, last in _definitions(ast.parse(source)):
        lines[first - 1] = f'<section id="{name}">{lines[first - 1]}'
        lines[last - 1] += "</section>"
    light, dark = (
        HtmlFormatter(style=name).get_token_style_defs("main") for name in ("xcode", "github-dark")
    )
    return {"lines": "".join(lines), "light": " ".join(light), "dark": " ".join(dark)}


def _definitions(scope: ast.Module | ast.ClassDef, prefix: str = "") -> Iterator[tuple[str, int, int]]:
    for node in scope.body:
        if isinstance(node, ast.ClassDef):
            yield from _definitions(node, f"{prefix}{node.name}.")
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            first = min(each.lineno for each in (node, *node.decorator_list))
            yield prefix + node.name, first, node.end_lineno or first
