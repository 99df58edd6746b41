"""Reads `_quarto.yml` and splits each chapter into prose and code.

Any valid Quarto is read, since both engines and nbval need the cells. What only Quarto can render is noted.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from smallfisheries.errors import RenderError
from smallfisheries.render import syntax

_FENCE = re.compile(r"(?P<indent>\s*)(?P<ticks>`{3,}|~{3,})\s*(?P<language>[^`]*)")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*(?=\n|$)", re.DOTALL)
_INCLUDE = re.compile(r"\s*\{\{<\s*include\s+['\"]?([^'\">]+?)['\"]?\s*>\}\}\s*")

_Lines = Iterator[tuple[str, str]]  # each line with its place, as file:number


@dataclass
class Code:
    """A cell or an inline expression, with its Jupyter outputs once it has run."""

    place: str
    source: str
    inline: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    outputs: list[Any] | None = None

    @property
    def value(self) -> dict[str, str]:
        """Its last output, by media type."""
        return self.outputs[-1].get("data", {}) if self.outputs else {}


@dataclass
class Chapter:
    file: str
    appendix: bool = False
    lines: dict[str, str] = field(default_factory=dict)
    parts: list[str | Code] = field(default_factory=list)
    needs_quarto: list[str] = field(default_factory=list)
    execute: dict[str, Any] = field(default_factory=dict)  # the defaults for its cells' options
    outside: dict[str, int | None] = field(default_factory=dict)  # once it has run, as in `Watch`

    @property
    def code(self) -> list[Code]:
        return [part for part in self.parts if isinstance(part, Code)]

    @property
    def page(self) -> str:
        return PurePosixPath(self.file).with_suffix(".html").as_posix()

    @property
    def notebook(self) -> str:
        return PurePosixPath(self.file).with_suffix(".ipynb").as_posix()

    @property
    def files(self) -> set[str]:
        """Its own file, and those that it includes."""
        return {self.file, *(place.rpartition(":")[0] for place in self.lines)}

    @property
    def markdown(self) -> list[str]:
        """The Markdown that its code gave."""
        outputs = (output for code in self.code for output in code.outputs or [])
        return [output.get("data", {}).get("text/markdown", "") for output in outputs]

    def locate(self, wording: str) -> str:
        """The first line that holds these words or, failing that, the cell that gave them."""
        places = [place for place, line in self.lines.items() if wording in line]
        places += [code.place for code in self.code if wording in str(code.outputs)]
        return places[0] if places else self.file

    def lacks(self, place: str, what: str | None) -> None:
        if what:
            self.needs_quarto.append(needs_quarto(place, what))


@dataclass
class Book:
    root: Path
    metadata: dict[str, str]
    bibliography: list[str]
    pdf: str
    chapters: list[Chapter]
    needs_quarto: list[str]
    config: dict[str, Any]

    def locate(self, wording: str) -> str:
        places = (chapter.locate(wording) for chapter in self.chapters)
        return next((place for place in places if ":" in place), "_quarto.yml")


def needs_quarto(place: str, what: str) -> str:
    return f"{place}: {what} needs Quarto; the built-in renderer lacks it"


def read_book(root: Path) -> Book:
    try:
        text = _read(root, "_quarto.yml")
        config = yaml.safe_load(text)
        book = config["book"]
        main, appendices = (list(_files(book.get(key, []))) for key in ("chapters", "appendices"))
        chapters = [
            _read_chapter(root, Chapter(file, file in appendices, execute=dict(config.get("execute", {}))))
            for file in main + appendices
        ]
        lacking = [
            needs_quarto(f"_quarto.yml:{number}", f"`{found[1]}`")
            for number, line in enumerate(text.split("\n"), 1)
            if (found := re.match(r"\s*- (part:|href:|file:|text:)", line))
        ]
        return Book(
            root=root,
            metadata={key: book[key] for key in ("title", "subtitle", "author") if key in book},
            bibliography=[works] if isinstance(works := config.get("bibliography", []), str) else works,
            pdf=book["output-file"] + ".pdf",
            chapters=chapters,
            needs_quarto=lacking + [line for chapter in chapters for line in chapter.needs_quarto],
            config=config,
        )
    except (yaml.YAMLError, KeyError, TypeError, ValueError) as error:
        raise RenderError(f"_quarto.yml: a setting is missing or malformed: {error}") from error


def _files(entries: list[Any]) -> Iterator[str]:
    for entry in entries:
        if isinstance(entry, dict):
            yield from _files(
                [*(entry.get(key) for key in ("part", "href", "file")), *entry.get("chapters", [])]
            )
        elif isinstance(entry, str) and entry.endswith((".qmd", ".md", ".ipynb", ".Rmd")):
            yield entry


def _read(root: Path, file: str) -> str:
    try:
        return (root / file).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise RenderError(f"{file}: cannot be read as UTF-8 text: {error}") from error


def _settings(text: str, place: str) -> dict[str, Any]:
    try:
        settings = yaml.safe_load(text) or {}
    except yaml.YAMLError as error:
        raise RenderError(f"{place}: these options are not valid YAML: {error}") from error
    if not isinstance(settings, dict):
        raise RenderError(f"{place}: options are written `name: value`")
    return settings


def _read_chapter(root: Path, chapter: Chapter) -> Chapter:
    file = chapter.file
    if not file.endswith("md"):
        chapter.lacks(file, "a notebook as a chapter")
        return chapter
    text = _apply_front_matter(chapter, _read(root, file))
    if not text.lstrip().startswith("# "):
        chapter.lacks(f"{file}:1", "a chapter with neither a `title` nor a `# Title` first")
    chapter.parts = list(_split(chapter, _lines(root, chapter, text, (file,))))
    if chapter.code and all(code.inline for code in chapter.code):
        place = chapter.code[0].place
        raise RenderError(f"{place}: Quarto evaluates inline expressions only in a chapter with a cell")
    return chapter


def _apply_front_matter(chapter: Chapter, text: str) -> str:
    """Puts a heading, and a byline if there is one, in place of the front matter. No line moves."""
    if not (found := _FRONT_MATTER.match(text)):
        return text
    settings, body = _settings(found[1], f"{chapter.file}:1"), text[found.end() :]
    chapter.lacks(f"{chapter.file}:1", syntax.lacking_in_front_matter(settings))
    if isinstance(settings.get("execute"), dict):
        chapter.execute |= settings["execute"]
    words = {name: " ".join(str(value).split()) for name, value in settings.items()}
    heading = f"# {words.get('title', '')}"
    if own := re.match(r"\s*(# .*)", body):
        heading, body = own[1], body.replace(own[1], "", 1)
    byline = " · ".join(words[name] for name in syntax.SHOWN_FRONT_MATTER if name in words)
    return f"{heading.rstrip()}\n{byline}" + "\n" * (found[0].count("\n") - 1) + body


def _lines(root: Path, chapter: Chapter, text: str, files: tuple[str, ...]) -> _Lines:
    """The text with its includes expanded. `files` leads from the chapter to the file of this text."""
    for number, line in enumerate(text.split("\n"), 1):
        place = f"{files[-1]}:{number}"
        chapter.lines[place] = line
        yield place, line
        if found := _INCLUDE.fullmatch(line):
            file = (Path(chapter.file).parent / found[1]).as_posix().lstrip("/")
            if file not in files and (root / file).is_file():
                yield from _lines(root, chapter, _read(root, file), (*files, file))


def _split(chapter: Chapter, lines: _Lines) -> Iterator[str | Code]:
    open_divs: list[str] = []
    for place, line in lines:
        if fence := _FENCE.fullmatch(line.rstrip()):
            body = _until_closed(lines, fence["ticks"], place)
            if any(map(syntax.INLINE_CODE.search, body)):
                chapter.lacks(place, "an inline expression inside a code block or its options")
            if fence["language"] != "{python}":
                chapter.lacks(place, f"a {fence['language']} block" if "{" in fence["language"] else None)
            if re.fullmatch(r"\{python([ ,].*)?\}", fence["language"]):
                cell = _cell([text.removeprefix(fence["indent"]) for text in body], place)
                chapter.lacks(place, syntax.lacking_in_cell(cell.options))
                chapter.lacks(
                    place, "a cell inside a list or block" if fence["indent"] or open_divs else None
                )
                options = chapter.execute | cell.options
                if options.get("error"):
                    cell.options["error"] = True
                yield cell if options.get("eval", True) else f"```python\n{cell.source}\n```\n"
            else:
                yield from _with_values("\n".join([line, *body, fence["indent"] + fence["ticks"]]), place)
            continue
        chapter.lacks(place, syntax.lacking_in_prose(line))
        if re.match(r"\s*:{3,}\s*[^:\s]", line):
            open_divs.append(place)
        elif line.lstrip().startswith(":::"):
            if not open_divs:
                raise RenderError(f"{place}: this ::: closes nothing")
            open_divs.pop()
        yield from _with_values(line, place)
    if open_divs:
        raise RenderError(f"{open_divs[-1]}: this ::: is never closed")


def _with_values(text: str, place: str) -> Iterator[str | Code]:
    for index, piece in enumerate(syntax.INLINE_CODE.split(text + "\n")):
        yield Code(place, piece.strip(), inline=True) if index % 2 else piece


def _until_closed(lines: _Lines, ticks: str, place: str) -> list[str]:
    body: list[str] = []
    for _, line in lines:
        if line.strip().startswith(ticks) and not line.strip().strip(ticks[0]):
            return body
        body.append(line)
    raise RenderError(f"{place}: this code block is never closed")


def _cell(body: list[str], place: str) -> Code:
    count = next((index for index, text in enumerate(body) if not text.startswith("#|")), len(body))
    options = _settings("\n".join(text[2:] for text in body[:count]), place)
    if "fig-cap" in options and not str(options.get("fig-alt") or "").strip():
        raise RenderError(f"{place}: {options.get('label', 'this figure')} has no fig-alt")
    return Code(place, "\n".join(body[count:]).strip("\n"), options=options)
