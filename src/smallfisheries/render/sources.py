"""Reads `_quarto.yml` and splits each chapter into prose and code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from smallfisheries.errors import RenderError
from smallfisheries.render.syntax import INLINE_CODE, cell_problem, prose_problem

_FENCE = re.compile(r"(?P<indent>\s*)(?P<ticks>`{3,}|~{3,})\s*(?P<language>[^`]*)")


@dataclass
class Code:
    """A cell or an inline expression, with its Jupyter outputs once it has run."""

    line: int
    source: str
    inline: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    outputs: list[Any] | None = None


@dataclass
class Chapter:
    file: str
    text: str
    parts: list[str | Code]
    appendix: bool

    @property
    def code(self) -> list[Code]:
        return [part for part in self.parts if isinstance(part, Code)]


@dataclass
class Book:
    root: Path
    metadata: dict[str, str]
    bibliography: str
    pdf: str
    chapters: list[Chapter]


def read_book(root: Path) -> Book:
    try:
        config = yaml.safe_load(_read(root, "_quarto.yml"))
        book = config["book"]
        appendices = book.get("appendices", [])
        return Book(
            root=root,
            metadata={key: book[key] for key in ("title", "subtitle", "author")},
            bibliography=config["bibliography"],
            pdf=book["output-file"] + ".pdf",
            chapters=[_chapter(root, file, file in appendices) for file in book["chapters"] + appendices],
        )
    except (yaml.YAMLError, KeyError, TypeError) as error:
        raise RenderError(f"_quarto.yml: a setting is missing or malformed: {error}") from error


def _read(root: Path, file: str) -> str:
    try:
        return (root / file).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise RenderError(f"{file}: cannot be read as UTF-8 text: {error}") from error


def _chapter(root: Path, file: str, appendix: bool) -> Chapter:
    text = _read(root, file)
    if not text.lstrip().startswith("# "):
        raise RenderError(f"{file}:1: a chapter starts with its `# Title`, without front matter")
    chapter = Chapter(file, text, list(_split(file, text)), appendix)
    if chapter.code and all(code.inline for code in chapter.code):
        line = chapter.code[0].line
        raise RenderError(f"{file}:{line}: Quarto evaluates inline expressions only in a chapter with a cell")
    return chapter


def _split(file: str, text: str) -> Iterator[str | Code]:
    lines = enumerate(text.split("\n"), start=1)
    open_divs: list[int] = []
    for number, line in lines:
        place = f"{file}:{number}"
        if fence := _FENCE.fullmatch(line.rstrip()):
            body = _until_closed(lines, fence["ticks"], place)
            if any(map(INLINE_CODE.search, body)):
                raise RenderError(
                    f"{place}: an inline expression cannot be inside a code block or its options"
                )
            if not fence["language"].startswith("{"):
                yield "\n".join([line, *body, fence["indent"] + fence["ticks"], ""])
            elif fence["language"] != "{python}" or fence["indent"] or open_divs:
                raise RenderError(f"{place}: a cell opens with ```{{python}}, outside any list or callout")
            else:
                yield _cell(body, number, place)
            continue
        if problem := prose_problem(line):
            raise RenderError(f"{place}: {problem}")
        if re.match(r":{3,}\s*[^:\s]", line):
            open_divs.append(number)
        elif line.startswith(":::"):
            if not open_divs:
                raise RenderError(f"{place}: this ::: closes nothing")
            open_divs.pop()
        for index, piece in enumerate(INLINE_CODE.split(line + "\n")):
            yield Code(number, piece.strip(), inline=True) if index % 2 else piece
    if open_divs:
        raise RenderError(f"{file}:{open_divs[-1]}: this ::: is never closed")


def _until_closed(lines: Iterator[tuple[int, str]], ticks: str, place: str) -> list[str]:
    body: list[str] = []
    for _, line in lines:
        if line.strip() == ticks:
            return body
        body.append(line)
    raise RenderError(f"{place}: this code block is never closed")


def _cell(body: list[str], line: int, place: str) -> Code:
    count = next((index for index, text in enumerate(body) if not text.startswith("#|")), len(body))
    try:
        options = yaml.safe_load("\n".join(text[2:] for text in body[:count])) or {}
    except yaml.YAMLError as error:
        raise RenderError(f"{place}: the #| options are not valid YAML: {error}") from error
    if problem := cell_problem(options):
        raise RenderError(f"{place}: {problem}")
    return Code(line, "\n".join(body[count:]).strip("\n"), options=options)
