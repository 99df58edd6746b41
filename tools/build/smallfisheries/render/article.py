"""One chapter as an article: a PDF and a Word file with their own title, numbers and references."""

import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath
from shutil import copytree
from typing import Any
from zipfile import BadZipFile, ZipFile

import yaml

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render import quarto
from smallfisheries.render.citation import read_citation
from smallfisheries.render.downloads import names_in_the_book
from smallfisheries.render.handover import hand_over
from smallfisheries.render.output import keep_edits, read_manifest, stage, write_files, write_manifest
from smallfisheries.render.post_render import faults_in_pdf
from smallfisheries.render.run import Run, run_book
from smallfisheries.render.sources import Book, Chapter, read_book

_FORMATS = {"typst": ".pdf", "docx": ".docx"}
_STYLE, _WORD_STYLES = "article.csl", "article-styles.docx"
_BY_NUMBER = re.compile(rb'(?s)citation-format="numeric"|<citation\b.*"citation-number".*</citation>')


def write_article(root: Path, name: str, output: Path, csl: Path | None = None) -> tuple[list[Path], Run]:
    """The files for a chapter such as "octopus", and their run. A failure leaves `output` as it was."""
    if not (program := quarto.find()):
        raise InputError(f"An article needs Quarto. {quarto.MISSING}. {quarto.HOW_TO_GET}")
    chapter, style = _named(name, read_book(root)), _style(csl) if csl else None
    run = run_book(root, quarto.typesetters(program), only=[chapter.file])
    try:
        with tempfile.TemporaryDirectory(prefix="smallfisheries-", ignore_cleanup_errors=True) as temporary:
            files = _set(program, run, Path(temporary).resolve(), style)
        earlier = {name for name in read_manifest(output)["files"] if (output / name).is_file()}
        keep_edits(output, {name for name in files if name.endswith(".docx") and (output / name).is_file()})
        write_files(output, files)
        write_manifest(output, run.overturned(), earlier | files.keys(), untouched=earlier - files.keys())
    except (OSError, BadZipFile) as error:
        raise RenderError(f"The article could not be written to {output}: {error}") from error
    return [output / name for name in files], run


def _named(name: str, book: Book) -> Chapter:
    chapters = {PurePosixPath(chapter.file).stem: chapter for chapter in book.chapters}
    if not (chapter := chapters.get(Path(name).name.removesuffix(".qmd"))):
        raise InputError(f"There is no chapter named {name!r}. Choose one of {', '.join(chapters)}.")
    return chapter


def _style(csl: Path) -> bytes:
    style = csl.read_bytes() if csl.is_file() else b""
    if b"<style" not in style:
        raise InputError(f"{csl} is not a citation style. Name a .csl file on this machine.")
    if b"<citation" not in style and (parent := re.search(rb"<link [^>]*independent-parent[^>]*>", style)):
        wanted = re.findall(r'href="[^"]*?([^"/]+)"', parent[0].decode(errors="replace"))
        raise InputError(f"{csl} only points to another style. Use that one: {''.join(wanted)}.csl")
    return style


def _set(program: str, run: Run, temporary: Path, style: bytes | None) -> dict[str, bytes]:
    (chapter,), config = run.ran, _config(run)
    stage(run.book.root, project := temporary / "book")
    if style:
        config["csl"] = _STYLE
        write_files(project, {_STYLE: style})
    in_use = project / str(config.get("csl"))
    config["article"]["numeric"] = in_use.is_file() and bool(_BY_NUMBER.search(in_use.read_bytes()))
    if styles := config.get("reference-doc"):
        _without_page_breaks(run.book.root / styles, project / _WORD_STYLES)
        config["reference-doc"] = _WORD_STYLES
    write_files(project, {"_quarto.yml": yaml.safe_dump(config, sort_keys=False).encode()})
    hand_over(run, handover := temporary / "run")

    def in_format(target: str) -> tuple[str, bytes]:
        quarto.render(program, run, folder := copytree(project, temporary / target), target, handover)
        if faults := faults_in_pdf(run.book, (folder / chapter.file).with_suffix(".typ")):
            raise RenderError("\n".join(dict.fromkeys(faults)))
        file = (folder / "_book" / chapter.file).with_suffix(_FORMATS[target])
        return file.name, file.read_bytes()

    with ThreadPoolExecutor() as pool:
        return dict(pool.map(in_format, _FORMATS))


def _without_page_breaks(styles: Path, copy: Path) -> None:
    """In the book's Word file, a heading of the first level opens a new page."""
    with ZipFile(styles) as old, ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<w:pageBreakBefore/>", b""))


def _config(run: Run) -> dict[str, Any]:
    """The book's settings, for a project that holds only the chapter. theme/article.lua reads `article`."""
    book, (chapter,) = run.book, run.ran
    names = names_in_the_book(book, chapter)
    shared = {key: value for key, value in book.config["book"].items() if key in ("author", "date")}
    formats = book.config.get("format", {})
    return (
        {key: value for key, value in book.config.items() if key != "book"}
        | shared
        | {
            "project": {"type": "default", "render": [chapter.file], "execute-dir": "project"},
            "format": {target: formats.get(target, {}) | {"toc": False} for target in _FORMATS},
            "filters": [*book.config.get("filters", []), {"at": "pre-ast", "path": "theme/article.lua"}],
            "number-sections": True,
            "shift-heading-level-by": 0,
            "article": {
                "book": re.sub(r"[!-/:-@[-`{-~]", r"\\\g<0>", read_citation(book).reference),
                "names": names,
            },
        }
    )
