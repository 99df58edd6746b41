"""`smallfisheries changes`: runs the book, compares it with another edition, and writes `_changes/`."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path

from smallfisheries import edition
from smallfisheries.assumptions import load_assumptions
from smallfisheries.changes import revision
from smallfisheries.changes.comparison import Comparison, compare, moved_from_outside
from smallfisheries.changes.merge import merged
from smallfisheries.changes.page import add_anchors, page
from smallfisheries.changes.passages import passages, quotations
from smallfisheries.changes.records import as_published, folder_of
from smallfisheries.changes.trees import tree_of
from smallfisheries.changes.word import word_file
from smallfisheries.errors import RenderError
from smallfisheries.paths import PACKAGE
from smallfisheries.render.output import keep_edits, write_files, write_manifest
from smallfisheries.render.run import cache_setting, run_book
from smallfisheries.render.slips import uses_the_thesis
from smallfisheries.render.sources import Book, read_book

FOLDER, PAGE, WORD = "_changes", "index.html", "changes.docx"


def write_redline(
    root: Path, since: str | None = None, *, cache: bool = True
) -> tuple[Comparison, list[Path]]:
    """The comparison with the published edition, or with the commit `since`, and the files written."""
    output = root / FOLDER
    try:
        commit = None if since is None else revision.commit_of(root, since)
        if not commit:
            folder_of(read_book(root))  # If there is none, say so before the chapters run.
        _clear(output)
        new = run_book(root, None, cache=cache).book
        with tempfile.TemporaryDirectory(prefix="smallfisheries-", ignore_cleanup_errors=True) as name:
            if commit:
                old = revision.book_at(root, commit, Path(name).resolve(), cache_setting(cache))
                baseline = (
                    f"commit {commit[:7]}" if commit.startswith(str(since)) else f"{since} ({commit[:7]})"
                )
                code = {chapter.file: chapter.code for chapter in old.chapters}
                found = compare(old, new, baseline, _inputs_since(old, new), code)
            else:
                old, code = as_published(new)
                found = compare(old, new, "the published edition", changed_inputs(new), code)
            files = _marked_up(old, new, found, in_word=bool(commit))
        write_files(output, files)
        write_manifest(output, [], files)
    except OSError as error:
        raise RenderError(f"The redline could not be written to {output}: {error}") from error
    return found, [output / name for name in files]


def changed_inputs(book: Book) -> list[edition.Change]:
    if not uses_the_thesis(book):
        return []
    with chdir(book.root):
        return [*edition.changed_values(load_assumptions()), *edition.changed_code()]


def _clear(output: Path) -> None:
    """If this run fails, no earlier redline may pass for its own."""
    if (output / WORD).is_file():
        keep_edits(output, {WORD})
    for name in (PAGE, WORD):
        (output / name).unlink(missing_ok=True)


def _inputs_since(old: Book, new: Book) -> list[edition.Change]:
    if not (uses_the_thesis(old) and uses_the_thesis(new)):
        return []
    values, sources = [], {}
    for book in (old, new):
        with chdir(book.root):
            values.append(edition.values(load_assumptions()))
    if (package := old.root / revision.PACKAGE).is_dir():
        for name in sorted({*edition.code_files(package), *edition.code_files(PACKAGE)}):
            sources[name] = (
                (package / name).read_text(encoding="utf-8-sig") if (package / name).exists() else ""
            )
    return [*edition.compared_values(*values), *edition.compared_code(sources)]


def _marked_up(old: Book, new: Book, found: Comparison, *, in_word: bool) -> dict[str, bytes]:
    if not (in_word or found.values or found.figures):
        return {PAGE: page(found, new, "", {}).encode()}
    add_anchors(new)
    sentences = [mark.markdown for mark in (*found.conclusions, *found.doubts)]
    with ThreadPoolExecutor() as pool:
        before, after = pool.map(tree_of, (old, new), ([], sentences))
    tree = after | {"blocks": merged(before["blocks"], after["blocks"])}
    found.values += list(moved_from_outside(found, tree, new))
    html = page(found, new, passages(tree), dict(zip(sentences, quotations(tree), strict=False)))
    return {PAGE: html.encode()} | ({WORD: word_file(tree, new)} if in_word else {})
