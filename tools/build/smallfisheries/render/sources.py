"""Reads `_quarto.yml` and splits each chapter into prose and code.

Any valid Quarto is read, since both engines and nbval need the cells.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from smallfisheries.errors import RenderError
from smallfisheries.live import overturned_in

INLINE_CODE = re.compile(r"(?<!`)`\{python\}[ \t]([^`\n]+)`")
SIZES, _MOST_INCHES = ("fig-width", "fig-height"), 50
BYLINE = ("subtitle", "author", "date", "description", "abstract")
_FENCE = re.compile(r"(?P<indent>\s*)(?P<ticks>`{3,}|~{3,})\s*(?P<language>[^`]*)")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*(?=\n|$)", re.DOTALL)
_OPTION = re.compile(r"#\s*\| ?(.*)")
_LENGTH = re.compile(r"(?=.*[1-9])\d*\.?\d+(%|in|cm|mm|pt|px)?")
_INCLUDE = re.compile(r"\s*\{\{<\s*include\s+['\"]?([^'\">]+?)['\"]?\s*>\}\}\s*")

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # The compiled one is ten times as fast.

_Lines = Iterator[tuple[str, str]]  # each line with its place, as file:number


@dataclass
class Code:
    """A cell or an inline expression, with its Jupyter outputs once it has run."""

    place: str
    source: str
    inline: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    outputs: list[Any] | None = None
    defaults: dict[str, Any] = field(default_factory=dict)  # for its options, from the chapter and the book

    def option(self, name: str, otherwise: object = None) -> Any:
        return self.options.get(name, self.defaults.get(name, otherwise))

    @property
    def sizes(self) -> list[list[float | None]]:
        """The width and height that it asks of its figures, and those that its chapter does."""
        return [[options.get(name) for name in SIZES] for options in (self.options, self.defaults)]

    @property
    def results(self) -> list[Any]:
        """Its outputs without the warnings, which differ between runs."""
        return [output for output in self.outputs or [] if output.get("name") != "stderr"]

    @property
    def shown(self) -> list[Any]:
        return (self.outputs or []) if self.option("warning") else self.results

    @property
    def value(self) -> dict[str, str]:
        """Its last result, by media type."""
        return self.results[-1].get("data", {}) if self.results else {}


@dataclass
class Chapter:
    file: str
    appendix: bool = False
    lines: dict[str, str] = field(default_factory=dict)
    parts: list[str | Code] = field(default_factory=list)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)  # by file; the last has the say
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

    @property
    def overturned(self) -> list[str]:
        """The plain words of each conclusion that its outputs mark."""
        return [words for text in self.markdown for words in overturned_in(text)]

    def locate(self, wording: str) -> str:
        """The first line that holds these words or, failing that, the cell that gave them."""
        places = [place for place, line in self.lines.items() if wording in line]
        places += [code.place for code in self.code if wording in str(code.outputs)]
        return places[0] if places else self.file


@dataclass
class Book:
    root: Path
    metadata: dict[str, str]
    bibliography: list[str]
    pdf: str
    chapters: list[Chapter]
    config: dict[str, Any]

    def locate(self, wording: str) -> str:
        places = (chapter.locate(wording) for chapter in self.chapters)
        return next((place for place in places if ":" in place), "_quarto.yml")


def read_book(root: Path) -> Book:
    try:
        config = yaml.load(_read(root, "_quarto.yml"), _LOADER)
        book = config["book"]
        main, appendices = (list(_files(book.get(key, []))) for key in ("chapters", "appendices"))
        chapters = [
            _read_chapter(root, Chapter(file, file in appendices, settings={"_quarto.yml": _flat(config)}))
            for file in main + appendices
        ]
        return Book(
            root=root,
            metadata={key: _in_words(book[key]) for key in ("title", "subtitle", "author") if key in book},
            bibliography=[works] if isinstance(works := config.get("bibliography", []), str) else works,
            pdf=book["output-file"] + ".pdf",
            chapters=chapters,
            config=config,
        )
    except (yaml.YAMLError, KeyError, TypeError, ValueError) as error:
        raise RenderError(f"_quarto.yml: a setting is missing or malformed: {error}") from error


def _in_words(setting: Any) -> str:
    """An author may be a list of people, each with a name and an affiliation."""
    if isinstance(setting, dict):
        parts = [setting[key] for key in ("name", "literal", "given", "family") if key in setting]
        return " ".join(map(_in_words, parts))
    return ", ".join(map(_in_words, setting)) if isinstance(setting, list) else str(setting)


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
        settings = yaml.load(text, _LOADER) or {}
    except yaml.YAMLError as error:
        raise RenderError(f"{place}: these options are not valid YAML: {error}") from error
    if not isinstance(settings, dict):
        raise RenderError(f"{place}: options are written `name: value`")
    return settings


def _flat(settings: dict[str, Any]) -> dict[str, Any]:
    """Quarto takes the options of cells at the top level or under `execute`."""
    return settings | (settings["execute"] if isinstance(settings.get("execute"), dict) else {})


def _read_chapter(root: Path, chapter: Chapter) -> Chapter:
    file = chapter.file
    if not file.endswith("md"):
        return chapter
    for shared in ((folder / "_metadata.yml").as_posix() for folder in reversed(Path(file).parents)):
        if (root / shared).is_file():
            chapter.settings[shared] = _flat(_settings(_read(root, shared), shared))
    text = _apply_front_matter(chapter, _read(root, file))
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
    chapter.settings[chapter.file] = _flat(settings)
    words = {name: " ".join(str(value).split()) for name, value in settings.items()}
    heading = f"# {words.get('title', '')}"
    if own := re.match(r"\s*(# .*)", body):
        heading, body = own[1], body.replace(own[1], "", 1)
    byline = " · ".join(words[name] for name in BYLINE if name in words)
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
    defaults = {name: value for settings in chapter.settings.values() for name, value in settings.items()}
    for place, line in lines:
        if fence := _FENCE.fullmatch(line.rstrip()):
            body = _until_closed(lines, fence["ticks"], place)
            if header := re.fullmatch(r"\{python([ ,].*)?\}", fence["language"]):
                cell = _cell([text.removeprefix(fence["indent"]) for text in body], place, defaults)
                if in_header := (header[1] or "").strip(" ,"):  # knitr's way, which Jupyter does not read
                    cell.options[f"{{python {in_header}}}"] = None
                yield cell if cell.option("eval", True) else f"```python\n{cell.source}\n```\n"
            else:
                yield from _with_values("\n".join([line, *body, fence["indent"] + fence["ticks"]]), place)
            continue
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
    for index, piece in enumerate(INLINE_CODE.split(text + "\n")):
        yield Code(place, piece.strip(), inline=True) if index % 2 else piece


def _until_closed(lines: _Lines, ticks: str, place: str) -> list[str]:
    body: list[str] = []
    for _, line in lines:
        if line.strip().startswith(ticks) and not line.strip().strip(ticks[0]):
            return body
        body.append(line)
    raise RenderError(f"{place}: this code block is never closed")


def _cell(body: list[str], place: str, defaults: dict[str, Any]) -> Code:
    written = [found[1] for found in takewhile(bool, map(_OPTION.match, body)) if found]
    options = _settings("\n".join(written), place)
    if "fig-cap" in options and not str(options.get("fig-alt") or "").strip():
        raise RenderError(f"{place}: {options.get('label', 'this figure')} has no fig-alt")
    cell = Code(place, "\n".join(body[len(written) :]).strip("\n"), options=options, defaults=defaults)
    for name in SIZES:
        if type(inches := cell.option(name, 1)) not in (int, float) or not 0 < inches <= _MOST_INCHES:
            raise RenderError(f"{place}: {name} is a number of inches up to {_MOST_INCHES}, not {inches!r}")
    if not _LENGTH.fullmatch(width := str(cell.option("out-width", 1))):
        raise RenderError(f"{place}: out-width is a length such as 50%, 3in, 8cm or 300px, not {width!r}")
    return cell
