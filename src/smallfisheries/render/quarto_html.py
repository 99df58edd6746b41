"""Mends what no setting or filter reaches in Quarto's pages."""

import re
from pathlib import Path, PurePosixPath

from smallfisheries.render.document import Document
from smallfisheries.render.sources import Book, Chapter

_MODULE_SCRIPT = re.compile(r'(<script src="[^"]+" type="module">)</script>')
_ONLY_WHEN_SERVED = r"""<script>if (location.protocol != "file:") document.write('\1<\\/script>')</script>"""
_TITLE = re.compile(r'<header id="title-block-header".*?</header>', re.DOTALL)
_HOME_LINK = re.compile(r'href="([./]+/)"')
_REFERENCE = re.compile(r'(<a href="([^"#]*)#?([^"]*)" class="quarto-xref">).*?</a>')


def mend_pages(book: Book, document: Document, site: Path) -> None:
    sections: dict[str, str] = {}
    for file, label, name in document.findings("sections"):
        sections[label] = name
        # A link to a chapter, whose heading comes first, has no anchor.
        sections.setdefault(PurePosixPath(file).with_suffix(".html").name, name)

    def numbered(link: re.Match[str]) -> str:
        name = sections.get(link[3] or PurePosixPath(link[2]).name)
        return f"{link[1]}{name}</a>" if name else link[0]

    for chapter in book.chapters:
        page = (site / chapter.file).with_suffix(".html")
        html = _TITLE.sub(rf"\g<0>{_downloads(book, chapter)}", page.read_text(encoding="utf-8"), count=1)
        # Opened from disk, a page may not load module scripts, and a link to a folder lists its files.
        html = _HOME_LINK.sub(r'href="\1index.html"', _MODULE_SCRIPT.sub(_ONLY_WHEN_SERVED, html))
        # On an unnumbered page, Quarto puts a section's title where the sentence expects its number.
        page.write_text(_REFERENCE.sub(numbered, html), encoding="utf-8")


def _downloads(book: Book, chapter: Chapter) -> str:
    links = f'<a href="{"../" * chapter.file.count("/")}{book.pdf}">The book as a PDF</a>'
    if chapter.code:
        links += f'<a href="{PurePosixPath(chapter.file).stem}.ipynb" download>This chapter as a notebook</a>'
    return f'<div class="downloads">{links}</div>'
