"""The download of the book's sources, which every site carries.

A site gets published, so a file goes in only if `sources.txt` lists it or the book itself names it.
"""

import io
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from smallfisheries.paths import shipped_root
from smallfisheries.render.sources import Book, Chapter
from smallfisheries.watch import ROOTS, name_in_package

ARCHIVE, LIST = "smallfisheries-sources.zip", "sources.txt"

_IN_PACKAGE = re.compile(r"(?:src/smallfisheries/|tools/\w+/smallfisheries/(?!__init__))(.+)")
_LINK = re.compile(r"(?:\]\(|\]:\s+|<img\b[^>]*\ssrc=\")(?:<([^>\n]+)>|([^\s)\"#]+))")
# Which of these the site shows is Quarto's to say. Nested blocks make the end hard to find, so take the last.
_CONDITIONAL = re.compile(r"(?ms)^:::+[^\n]*content-(hidden|visible).*^:::+\s*$|^[^\n]*\{\.content-[^\n]*")
_PUBLIC_HOST = re.compile(
    r"([a-z0-9-]+\.)+(?!(local(host|domain)?|internal|intranet|lan|home|corp|arpa|test|invalid|example)$)[a-z]{2,}"
)


def repository(book: Book) -> str | None:
    """The `repo-url` of `_quarto.yml`, if it is a public web address with no password in it."""
    address = str(book.config["book"].get("repo-url", ""))
    if not re.fullmatch(r"https?://[\w.~%/+-]+", address):
        return None
    return address if _PUBLIC_HOST.fullmatch(urlsplit(address).netloc.lower()) else None


def pack(book: Book) -> bytes:
    """The same files always give the same bytes."""
    files = _own_files(book)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, path in sorted(files.items()):
            content = path.read_bytes()
            entry = zipfile.ZipInfo(f"smallfisheries/{name}")
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    for path in sorted(_may_be_needed(book) - {path.resolve() for path in files.values()}):
        remedy = f"; to publish it, add it to {LIST}" if _may_be_listed(path, book) else ""
        print(f"{path} is not in the site's download of the sources{remedy}.", file=sys.stderr)
    return buffer.getvalue()


def _own_files(book: Book) -> dict[str, Path]:
    """Where each of the book's own files is, by its name in the project."""
    listing = next(filter(Path.is_file, (book.root / LIST, shipped_root() / LIST)), None)
    listed = listing.read_text(encoding="utf-8-sig").splitlines() if listing else []
    files = {}
    for written in (*listed, *_named(book)):
        name = Path(os.path.normpath(written.strip())).as_posix()
        if inner := _IN_PACKAGE.fullmatch(name):
            homes = [root / inner[1] for root in ROOTS]  # The code that ran, wherever it is installed.
        elif name.startswith(("chapters/", "data/")):
            homes = [book.root / name]
        else:  # A folder that holds only a book still needs the means to install and build it.
            homes = [book.root / name, shipped_root() / name]
        inside = not (name.startswith("../") or Path(name).is_absolute())
        if inside and (path := next(filter(os.path.isfile, homes), None)):
            files[name] = path
    return files


def _named(book: Book) -> Iterator[str]:
    """The chapters, what they include, show or link to, and the files that `_quarto.yml` names."""
    yield from _strings(book.config)
    for chapter in book.chapters:
        yield from chapter.files
        yield from _linked(chapter, _CONDITIONAL.sub("", _prose(chapter)))


def _prose(chapter: Chapter) -> str:
    text = "".join(part for part in chapter.parts if isinstance(part, str))
    return re.sub(r"(?s)<!--.*?-->|```.*?```|~~~.*?~~~", "", text)


def _linked(chapter: Chapter, prose: str) -> Iterator[str]:
    for found in _LINK.finditer(prose):
        target = PurePosixPath(chapter.file).parent / unquote(found[1] or found[2])
        if target.suffix != ".qmd":
            yield target.as_posix().lstrip("/")


def _strings(setting: object) -> Iterator[str]:
    if isinstance(setting, str):
        yield setting
    elif isinstance(setting, dict | list):
        for each in setting.values() if isinstance(setting, dict) else setting:
            yield from _strings(each)


def _may_be_needed(book: Book) -> set[Path]:
    """Files that the code or Quarto may read, and that a rebuild would then miss."""
    paths = [path for folder in ("data", "theme") for path in (book.root / folder).rglob("[!.~]*")]
    paths += [path for root in ROOTS for path in root.rglob("*.py") if not path.is_relative_to(root / "book")]
    for pattern in ("_*.yml", "*/_metadata.yml", "_extensions/*/*", "matplotlibrc"):
        paths += book.root.glob(pattern)
    paths += [book.root / name for chapter in book.chapters for name in _linked(chapter, _prose(chapter))]
    paths += [Path(name) for chapter in book.chapters for name, time in chapter.outside.items() if time]
    return {path.resolve() for path in paths if path.is_file() and path.suffix != ".pyc"}


def _may_be_listed(path: Path, book: Book) -> bool:
    return path.is_relative_to(book.root.resolve()) or bool(name_in_package(path))
