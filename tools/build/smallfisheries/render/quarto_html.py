"""Checks Quarto's pages, and mends what no setting or filter reaches in them."""

import os
import re
import subprocess
from collections.abc import Iterator
from html import escape, unescape
from pathlib import Path, PurePosixPath
from urllib.parse import quote, unquote

from smallfisheries.errors import RenderError
from smallfisheries.render.archive import repository
from smallfisheries.render.downloads import imprint, links
from smallfisheries.render.handover import explorer_data
from smallfisheries.render.pandoc import version_of
from smallfisheries.render.provenance import with_provenance
from smallfisheries.render.sources import Book, Chapter

_MODULE_SCRIPT = re.compile(r'<script src="([^"]*/)([^"/]+)" type="module"></script>')
_PLAIN_SCRIPT = "quarto-plain.js"
_ONLY_WHEN_SERVED = r"""<script>if (location.protocol != "file:") document.write('{}<\/script>')</script>"""
# Quarto loads these from the network for any HTML output of a cell. A table has no use for them.
_WIDGET_SUPPORT = re.compile(
    r'<script src="https://[^"]*(?:require|jquery)[^"]*"[^>]*></script>|<script[^>]*>define\(.jquery.*?</script>'
)
_SKIP_LINK = '<a class="skip" href="#quarto-document-content">Skip to the text</a>'
_TITLE = re.compile(r'<header id="title-block-header".*?</header>', re.DOTALL)
_MAIN = re.compile(r"<main\b.*</main>", re.DOTALL)
_ENLARGED = re.compile(
    r'(?s)(class="lightbox"[^>]*?) title="[^"]*"([^>]*><img[^>]*></a>\s*</div>\s*<figcaption[^>]*>)'
    r"(.*?)(?=</figcaption>)"
)
_HOME_LINK = re.compile(r'href="([./]+/)"')
_SECTION_LINK = re.compile(r'(<a href="([^"#]*)#?(sec-[^"]*)?" class="quarto-xref">).*?</a>')
_LOCAL_LINK = re.compile(r'(<a\b[^>]*?\s)(?:data-absent-)?href="((?![a-z]+:|//)[^"#?]+)')


def mend(book: Book, chapter: Chapter, site: Path) -> None:
    page, offers = site / chapter.page, links(book, chapter, imprint(book, chapter.file.count("/")))
    html = _TITLE.sub(lambda title: title[0] + offers, _read(page), count=1)
    html = re.sub(r"<body\b[^>]*>", rf"\g<0>{_SKIP_LINK}", html, count=1)
    # Opened from disk, a page may not load module scripts, and a link to a folder lists its files.
    html = _HOME_LINK.sub(r'href="\1index.html"', _MODULE_SCRIPT.sub(_as_plain_script, html))
    if (address := book.config["book"].get("repo-url")) and not repository(book):
        html = re.sub(rf'(?s)<a href="[./]*{re.escape(str(address).strip("./"))}.*?</a>', "", html)
    html = with_provenance(html, chapter)
    for code in chapter.code:
        for data in filter(None, map(explorer_data, code.results)):
            html = html.replace(f'data-explorer="{quote(code.place)}"', f'data-explorer="{escape(data)}"', 1)
    if "<script" not in _main(html):
        html = _WIDGET_SUPPORT.sub("", html)

    def numbered(link: re.Match[str]) -> str:
        name = _section_name(page.parent / link[2] if link[2] else page, link[3])
        return f"{link[1]}{name}</a>" if name else link[0]

    # On an unnumbered page, Quarto puts a section's title where the sentence expects its number.
    if not _section_name(page, None):
        html = _SECTION_LINK.sub(numbered, html)
    page.write_text(_ENLARGED.sub(_with_its_caption, html), encoding="utf-8")


def _with_its_caption(figure: re.Match[str]) -> str:
    """Quarto copies the caption of an enlarged figure before the references in it are resolved."""
    return (
        f'{figure[1]} data-title="{escape(re.sub("<[^>]+>", "", figure[3]).strip())}"{figure[2]}{figure[3]}'
    )


def make_scripts_local(site: Path) -> None:
    """Bundle Quarto's module, which moves the contents and places margin notes, with its own esbuild."""
    if (module := site / "site_libs" / "quarto-html" / "quarto.js").is_file():
        shipped = Path(os.environ.get("QUARTO_BIN_PATH", "")).glob("tools/*/esbuild*")
        if not (
            esbuild := os.environ.get("QUARTO_ESBUILD") or next(filter(version_of, map(str, shipped)), "")
        ):
            raise RenderError("Quarto's esbuild was not found. Name one in QUARTO_ESBUILD.")
        target = f"--outfile={module.with_name(_PLAIN_SCRIPT)}"
        if subprocess.call([esbuild, module, "--bundle", "--log-level=error", target]):
            raise RenderError(f"esbuild could not bundle {module}.")


def _as_plain_script(tag: re.Match[str]) -> str:
    if tag[2] == "quarto.js":
        return f'<script defer src="{tag[1]}{_PLAIN_SCRIPT}"></script>'
    return _ONLY_WHEN_SERVED.format(tag[0].removesuffix("</script>"))


def faults(page: Path, *, whole: bool) -> Iterator[tuple[str, str]]:
    """The wording and reason of each fault. References are judged only once the whole book is there."""
    main = _main(_read(page))
    for image in re.findall(r"<img\b[^>]*>", main):
        source = unescape("".join(re.findall(r'\ssrc="([^"]*)"', image)))
        name = re.sub(r"-output-\d+\.\w+$", "", PurePosixPath(source).name)
        if not re.search(r'\salt="\s*[^"\s]', image):
            yield name, f"the image {name} has no fig-alt"
        if ":" not in source and not (page.parent / unquote(source)).is_file():
            yield name, f"the image {source} does not exist"
    for key in re.findall(r"<strong>([^\s<]+)\?</strong>", main):
        if re.search(rf'data-cites="(?:[^"]* )?{re.escape(key)}[ "]', main):
            yield f"@{key}", f"@{key} is not in the bibliography"
    if whole:
        for label in re.findall(r'quarto-unresolved-ref">\??([^<]+)<|<strong>\?@([^<]+)<', main):
            yield f"@{''.join(label)}", f"@{''.join(label)} refers to nothing"
        for file, anchor in re.findall(r'<a\b[^>]*?\shref="(?![a-z]+:|//)([^"#]*)#?([^"]*)"', main):
            target = page.parent / unquote(file) if file else page
            missing = not target.exists() and target.suffix not in (".pdf", ".ipynb", ".zip")
            if missing or (anchor and not file and f'id="{unquote(anchor)}"' not in _read(page)):
                yield file or f"#{anchor}", f"the link {file or '#' + anchor} leads nowhere"


def link_what_exists(book: Book, site: Path) -> None:
    """After a partial render, links to what is not there yet become plain text, until it is rendered."""
    home = site / "index.html"
    if home.is_file() and "<title>Redirect to index.html</title>" in _read(home):
        home.unlink()  # Quarto's stand-in for a front page not yet rendered reloads itself for ever.
    for page in (site / chapter.page for chapter in book.chapters):

        def settled(link: re.Match[str], folder: Path = page.parent) -> str:
            target = (site if link[2].startswith("/") else folder) / unquote(link[2]).lstrip("/")
            return f'{link[1]}{"" if target.exists() else "data-absent-"}href="{link[2]}'

        if page.is_file() and (html := _LOCAL_LINK.sub(settled, _read(page))) != _read(page):
            page.write_text(html, encoding="utf-8")


def _read(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def _main(html: str) -> str:
    return "".join(_MAIN.findall(html))


def _section_name(page: Path, label: str | None) -> str | None:
    main = _main(_read(page)) if page.is_file() else ""
    if label and (section := re.search(rf'id="{re.escape(label)}"[^>]* data-number="([^"]+)"', main)):
        return f"Section&nbsp;{section[1]}"
    title = re.search(r'<h1 class="title">.*?(?:chapter-number">(\d+)<|(Appendix [A-Z]+) —)', main)
    return title and (title[2] or f"Chapter {title[1]}").replace(" ", "&nbsp;")
