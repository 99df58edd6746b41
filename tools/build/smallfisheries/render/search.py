"""Keeps Quarto's search to the book's words, and lets it work on pages that are opened from disk."""

import json
import re
from pathlib import Path

from smallfisheries.render.sources import Book

INDEX, SCRIPT = "search.json", "search.js"


def index_files(book: Book, site: Path) -> dict[str, bytes]:
    """Quarto's index without the cells' code, and the same as a script, which theme/site.js loads."""
    if not (site / INDEX).is_file():
        return {}
    entries = json.loads((site / INDEX).read_bytes())
    for chapter in book.chapters:
        sources = sorted((code.source for code in chapter.code if not code.inline), key=len, reverse=True)
        cells = [_as_indexed(source.replace("<", "&lt;").replace(">", "&gt;")) for source in sources]
        for entry in (entry for entry in entries if entry["href"].partition("#")[0] == chapter.page):
            text = _as_indexed(entry["text"])
            for source in cells:
                text = text.replace(source, "\n")
            entry["text"] = text.strip()
    index = json.dumps(entries)
    return {INDEX: index.encode(), SCRIPT: f"useSearchIndex({index});".encode()}


def _as_indexed(text: str) -> str:
    """Whole lines, with no indents and no blank ones."""
    return re.sub(r"\s*\n\s*", "\n", f"\n{text}\n")
