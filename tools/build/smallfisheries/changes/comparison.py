"""What differs between two editions of the book: inputs, conclusions, lines of text, and figures."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from smallfisheries.changes.lines import Line, caption, figure_record, lines_of, plain
from smallfisheries.changes.pairing import paired
from smallfisheries.changes.pictures import reduced
from smallfisheries.changes.records import counterparts, is_compared
from smallfisheries.changes.trees import (
    DELETION,
    INSERTION,
    Node,
    classes_of,
    is_changed,
    text_without,
    words_of,
)
from smallfisheries.edition import Change
from smallfisheries.figure_record import differences
from smallfisheries.live import OVERTURNED
from smallfisheries.notices import TITLE
from smallfisheries.render.sources import Book, Chapter, Code

FALLEN, DOUBTFUL = "**[overturned by this run]**", "**[may not apply to this run]**"
WARNING = "{.callout-warning title="


class Moved(NamedTuple):
    """A sentence or a row of a table. `old` or `new` is None if it was added or has gone."""

    place: str
    old: str | None
    new: str | None


class Figure(NamedTuple):
    place: str
    label: str
    caption: str


class Marked(NamedTuple):
    """A sentence that this run marks. `words` are those that it strikes, if any."""

    place: str
    markdown: str
    words: str = ""

    @property
    def sentence(self) -> str:
        return plain(self.markdown)


@dataclass
class Comparison:
    baseline: str  # in words
    inputs: list[Change]
    conclusions: list[Marked] = field(default_factory=list)
    doubts: list[Marked] = field(default_factory=list)
    values: list[Moved] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)

    def as_json(self) -> dict[str, list[dict[str, Any]]]:
        def located(item: Moved | Figure | Marked) -> dict[str, Any]:
            fields = item._asdict()
            file, _, line = fields.pop("place").rpartition(":")
            if markdown := fields.pop("markdown", None):
                fields = {"sentence": plain(markdown)} | fields
            return {"file": file, "line": int(line)} | fields

        return {"inputs": [change._asdict() for change in self.inputs]} | {
            name: list(map(located, getattr(self, name))) for name in ("values", "figures", "conclusions")
        }


def compare(
    old: Book, new: Book, baseline: str, inputs: list[Change], old_code: dict[str, list[Code]]
) -> Comparison:
    """Both books lose what is not compared, and a figure that has not moved gets one picture in both."""
    found = Comparison(baseline, list(inputs))
    for name in new.metadata | old.metadata:
        was, now = (words_of(book.metadata.get(name, "")) or None for book in (old, new))
        found.values += [Moved(_place_of_setting(new, name), was, now)] * (was != now)
    for before, after in _chapters(old, new):
        found.inputs += _edited_cells(after.file, old_code.get(before.file, []), after.code)
        found.figures += _moved_figures(before, after)
        found.values += _moved_lines(before, after)
        already = {each.words or each.sentence for each in marked(before)}
        for each in (each for each in marked(after) if (each.words or each.sentence) not in already):
            (found.conclusions if each.words else found.doubts).append(each)
    return found


def moved_from_outside(found: Comparison, tree: Node, book: Book) -> Iterator[Moved]:
    """The passages of a merged book that moved although no line of their chapter did, as a citation can."""
    places = [each.place for each in found.values] + [each.place for each in found.figures]
    listed = {place.rpartition(":")[0] for place in places}
    quiet = {chapter.file for chapter in book.chapters if not chapter.files & listed}
    for (file, *_), blocks in (
        chapter["c"] for chapter in tree["blocks"] if "chapter" in classes_of(chapter)
    ):
        for block in filter(is_changed, blocks if file in quiet else ()):
            yield Moved(f"{file}:1", text_without(block, INSERTION), text_without(block, DELETION))


def _place_of_setting(book: Book, name: str) -> str:
    lines = (book.root / "_quarto.yml").read_text(encoding="utf-8-sig").splitlines()
    numbers = (number for number, line in enumerate(lines, 1) if line.strip().startswith(f"{name}:"))
    return f"_quarto.yml:{next(numbers, 1)}"


def _chapters(old: Book, new: Book) -> Iterator[tuple[Chapter, Chapter]]:
    """Each with its counterpart: the one in the same file, or one that was renamed, or an empty one."""
    olds, news = ({each.file: _without_notices(each) for each in book.chapters} for book in (old, new))
    yield from ((olds[file], chapter) for file, chapter in news.items() if file in olds)
    gone, added = (
        [one[file] for file in one if file not in other] for one, other in [(olds, news), (news, olds)]
    )
    for before, after in paired(gone, added, lambda chapter: "\n".join(chapter.lines.values())):
        if either := before or after:
            yield before or Chapter(either.file), after or Chapter(either.file)


def marked(chapter: Chapter) -> Iterator[Marked]:
    lines = lines_of(chapter)
    for line, following in zip_longest(lines, lines[1:], fillvalue=Line("", [])):
        sentence = OVERTURNED.sub(r"\1", line.markdown.replace(f" {FALLEN}", "").replace(f" {DOUBTFUL}", ""))
        for words in OVERTURNED.findall(line.markdown):
            is_whole = re.fullmatch(r"[^a-z].*[.?!]", plain(words)) or sentence.startswith("|")
            yield Marked(line.place(chapter), words if is_whole else sentence, plain(words))
        if DOUBTFUL in line.markdown:
            yield Marked(line.place(chapter), sentence)
        elif WARNING in line.markdown and line.codes:
            yield Marked(line.place(chapter), f"{line.text} {following.markdown}")


def _without_notices(chapter: Chapter) -> Chapter:
    """The notice of changed inputs would repeat the redline's first part on every page."""
    for code in chapter.code:
        kept = (each for each in code.results if TITLE not in each.get("data", {}).get("text/markdown", ""))
        code.outputs = list(kept) if is_compared(code) else []
    return chapter


def _edited_cells(file: str, old: list[Code], new: list[Code]) -> Iterator[Change]:
    for before, after in counterparts(*([code for code in codes if not code.inline] for codes in (old, new))):
        olds, news = (code.source.split("\n") if code else [] for code in (before, after))
        key = f"the cell at line {after.place.rpartition(':')[2]}" if after else "a cell"
        for tag, first, last, start, end in SequenceMatcher(None, olds, news, autojunk=False).get_opcodes():
            was, now = ("\n".join(lines).strip() or None for lines in (olds[first:last], news[start:end]))
            if tag != "equal" and was != now:
                yield Change(file, key, was, now)


def _moved_lines(old: Chapter, new: Chapter) -> Iterator[Moved]:
    """Lines that are only broken in other places have not moved."""
    pairs = paired(lines_of(old), lines_of(new), lambda line: line.text)
    for _, run in groupby(pairs, lambda pair: _text(pair[0]) == _text(pair[1])):
        befores, afters = zip(*run, strict=True)
        if " ".join(filter(None, map(_text, befores))) != " ".join(filter(None, map(_text, afters))):
            for before, after in zip(befores, afters, strict=True):
                yield Moved(after.place(new) if after else before.place(old), _text(before), _text(after))


def _text(line: Line | None) -> str | None:
    return line.text or None if line else None


def _moved_figures(old: Chapter, new: Chapter) -> Iterator[Figure]:
    def figures(chapter: Chapter) -> list[tuple[Code, Any]]:
        outputs = ((code, output) for code in chapter.code for output in code.results)
        return [(code, output) for code, output in outputs if "image/png" in output.get("data", {})]

    def label(figure: tuple[Code, Any]) -> str:
        return str(figure[0].options.get("label", ""))

    for before, after in paired(figures(old), figures(new), lambda figure: figure[0].source, label):
        if before and after and _look_alike(before[1], after[1]):
            before[1]["data"]["image/png"] = after[1]["data"]["image/png"]
        elif figure := after or before:
            yield Figure(figure[0].place, label(figure), plain(caption(figure[0])))


def _look_alike(old: Any, new: Any) -> bool:
    if figure_record(old) and figure_record(new):
        return not differences(figure_record(old), figure_record(new))
    before, after = (reduced(base64.b64decode(each["data"]["image/png"])) for each in (old, new))
    return before == after
