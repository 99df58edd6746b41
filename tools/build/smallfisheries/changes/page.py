"""The redline as one page, which needs no other file."""

import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template

from smallfisheries.changes.comparison import DOUBTFUL, FALLEN, WARNING, Comparison, Marked
from smallfisheries.changes.terminal import by_sentence, counted, headline, written
from smallfisheries.edition import Change
from smallfisheries.render.sources import Book

_FIRST_INPUTS = 4  # The conclusions must begin on the first screen.


def add_anchors(book: Book) -> None:
    """Let the list of conclusions lead to each mark in the text."""
    for code in (code for chapter in book.chapters for code in chapter.code):
        for data in (output["data"] for output in code.results if "text/markdown" in output.get("data", {})):
            attributes = f"{{#{_anchor(code.place)} .verdict}}"
            text = data["text/markdown"]
            for mark in (FALLEN, DOUBTFUL):
                text = text.replace(mark, f"[{mark}]{attributes}")
            warning = rf"{re.escape(WARNING)}.*\n"
            data["text/markdown"] = re.sub(warning, rf"\g<0>[**\\[warning\\]**]{attributes}\n", text)


def page(found: Comparison, book: Book, passages: str, quoted: Mapping[str, str]) -> str:
    """`quoted` has the HTML of each marked sentence, by its Markdown."""
    headings = _headings(passages)
    sections = []
    if found.inputs:
        first, rest = found.inputs[:_FIRST_INPUTS], found.inputs[_FIRST_INPUTS:]
        more = _fold(counted(len(rest), "more input"), _inputs(rest)) if rest else ""
        sections.append(f'<h2 id="inputs">Inputs that differ</h2>{_inputs(first)}{more}')
    if found.inputs or passages.strip():
        fallen, doubts = (_marks(each, headings, quoted) for each in (found.conclusions, found.doubts))
        sections.append(f'<h2 id="conclusions">Conclusions that fell</h2>{fallen or "<p>None.</p>"}')
        title = counted(len(by_sentence(found.doubts)), "passage") + " may not apply to this run"
        sections += [_fold(title, doubts)] * bool(doubts)
    if passages.strip():
        chapters = re.findall(r'id="([^"]+)" class="chapter">\s*<h3[^>]*>(.*?)</h3>', passages)
        links = "".join(f'<a href="#{file}">{_words(title)}</a>' for file, title in chapters)
        key = "<p>The <del>old</del> is struck beside the <ins>new</ins>. What did not move is left out.</p>"
        sections.append(f'<h2 id="passages">Passages that moved</h2>{key}<nav>{links}</nav>')
    template = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    return template.substitute(
        book=escape(str(book.metadata.get("title", ""))),
        headline=escape(headline(found)),
        body="\n".join(sections) + _each_id_once(passages),
    )


def _headings(passages: str) -> dict[str, str]:
    """For each anchor, the number of its section or else the title of its chapter."""
    headings, heading = {}, ""
    for level, title, anchor in re.findall(r'<h(\d)[^>]*>(.*?)</h\d>|<span id="(at-[^"]*)"', passages):
        if anchor:
            headings[anchor] = heading
        elif level == "3":
            heading = _words(title)
        elif number := re.match(r"\w+(\.\d+)+", _words(title)):
            heading = f"Section {number[0]}"
    return headings


def _words(html: str) -> str:
    """As they now are, unless they have all gone."""
    now, whole = (re.sub("<[^>]*>", "", each).strip() for each in (re.sub("<del>.*?</del>", "", html), html))
    return now or whole


def _anchor(place: str) -> str:
    return "at-" + re.sub(r"[^A-Za-z0-9]", "-", place)


def _each_id_once(html: str) -> str:
    seen: set[str] = set()

    def first_only(found: re.Match[str]) -> str:
        is_new = found[2] not in seen
        seen.add(found[2])
        return found[0] if is_new else found[1]

    return re.sub(r'(<\w+) id="([^"]*)"', first_only, html)


def _fold(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"


def _inputs(changes: list[Change]) -> str:
    def item(change: Change) -> str:
        sides = (("del", change.old), ("ins", change.new))
        values = (f"<{tag}>{escape(written(value))}</{tag}>" for tag, value in sides if value is not None)
        name = f"{escape(change.key)} <small>in {escape(change.file)}</small>"
        return f"<li><span>{name}</span><code>{' → '.join(values)}</code></li>"

    return f'<ul class="inputs">{"".join(map(item, changes))}</ul>'


def _marks(marks: list[Marked], headings: Mapping[str, str], quoted: Mapping[str, str]) -> str:
    def link(place: str) -> str:
        words = headings.get(_anchor(place)) or escape(place)
        return f'<a href="#{_anchor(place)}" title="{escape(place)}">{words}</a>'

    def item(repeats: list[Marked]) -> str:
        links = " · ".join(map(link, dict.fromkeys(mark.place for mark in repeats)))
        return f"<li>{quoted[repeats[0].markdown]} <small>{links}</small></li>"

    items = "".join(map(item, by_sentence(marks).values()))
    return items and f'<ol class="marks">{items}</ol>'
