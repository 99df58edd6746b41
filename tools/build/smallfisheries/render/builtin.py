"""The engine for machines without Quarto: pandoc and Typst set the text."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from smallfisheries.render.archive import ARCHIVE
from smallfisheries.render.document import read_chapters
from smallfisheries.render.downloads import links, notebooks
from smallfisheries.render.output import write_files, write_manifest
from smallfisheries.render.run import Run
from smallfisheries.render.sources import Chapter
from smallfisheries.render.weave import images

_BUILD_ONLY = shutil.ignore_patterns(
    "*.lua", "*.typ", "*.html", "*.scss", "*.py", "*.docx", "engine.js", "site.*", "libertinus"
)


def build(run: Run, folder: Path, site: Path) -> None:
    """`folder` is a copy of the project, to work in."""
    book = replace(run.book, root=folder)
    for chapter in book.chapters:
        write_files(folder, images(chapter))

    def write_page(chapter: Chapter) -> None:
        settings = (f"--metadata=page:{chapter.file}", f"--variable=downloads:{links(book, chapter)}")
        write_files(site, {chapter.page: document.html(*settings).encode()})

    with ThreadPoolExecutor(4) as pool:
        downloads = pool.submit(notebooks, run, run.ran)
        document = read_chapters(book)
        document.give_notice()
        pdf = pool.submit(document.pdf)
        list(pool.map(write_page, book.chapters))
        write_files(site, {book.pdf: pdf.result(), ARCHIVE: run.sources, **downloads.result()})
    write_files(site, {name: (folder / name).read_bytes() for (name,) in document.findings("images")})
    shutil.copytree(folder / "theme", site / "theme", ignore=_BUILD_ONLY, dirs_exist_ok=True)
    write_manifest(site, run.overturned())
