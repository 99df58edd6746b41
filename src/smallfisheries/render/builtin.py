"""The engine for machines without Quarto: nbclient runs the code, pandoc and Typst set the text."""

import shutil
from pathlib import Path

from smallfisheries.render.document import read_chapters
from smallfisheries.render.downloads import write_downloads
from smallfisheries.render.execute import execute_book
from smallfisheries.render.output import write_files, write_manifest
from smallfisheries.render.sources import Book
from smallfisheries.render.weave import images


def build(book: Book, site: Path) -> None:
    execute_book(book)
    document = read_chapters(book)
    for chapter in book.chapters:
        figures = images(chapter)
        write_files(book.root, figures)
        page = Path(chapter.file).with_suffix(".html")
        links = [f"--metadata=page:{chapter.file}", f"--metadata=pdf:{book.pdf}"]
        if chapter.code:
            links.append(f"--metadata=notebook:{page.stem}.ipynb")
        write_files(site, {**figures, str(page): document.html(*links).encode()})
    write_files(site, {book.pdf: document.pdf()})
    build_only = shutil.ignore_patterns("*.lua", "*.typ", "*.html", "*.scss", "*.py", "__pycache__")
    shutil.copytree(book.root / "theme", site / "theme", ignore=build_only)
    write_downloads(book, document, site)
    write_manifest(site, document.findings("overturned"))
