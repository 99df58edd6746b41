"""The notebook that each chapter's page offers for download."""

from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from smallfisheries.render.document import Document
from smallfisheries.render.execute import KERNEL
from smallfisheries.render.sources import Book

_PREFACE = (
    "*This chapter of* {title} *runs wherever the `smallfisheries` package is installed. Running it "
    "updates the figures and tables. The numbers in the prose are those of the build it came from.*"
)


def write_downloads(book: Book, document: Document, site: Path) -> None:
    markdown = document.convert("notebook.lua", "--to=gfm-raw_html-tex_math_gfm+tex_math_dollars")
    for chapter, text in zip(book.chapters, markdown.split("<!-- chapter -->")[1:], strict=True):
        if not chapter.code:
            continue
        opening, *passages = text.split("<!-- cell -->")
        cells = [new_markdown_cell(_PREFACE.format_map(book.metadata)), new_markdown_cell(opening.strip())]
        for code, passage in zip((code for code in chapter.code if not code.inline), passages, strict=True):
            cells.append(new_code_cell(code.source, outputs=code.outputs))
            if passage.strip():
                cells.append(new_markdown_cell(passage.strip()))
        for index, cell in enumerate(cells):
            cell.id = f"cell-{index}"
        notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        nbformat.write(notebook, (site / chapter.file).with_suffix(".ipynb"))
