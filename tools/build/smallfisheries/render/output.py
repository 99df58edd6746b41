"""Stages sources, and replaces a previous build without harming anything else."""

import filecmp
import hashlib
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from shutil import copy2, copytree
from typing import Any

from smallfisheries.errors import InputError
from smallfisheries.render.archive import ARCHIVE

_MANIFEST = "smallfisheries-build.json"
_EDITABLE = (".docx", ".ipynb")
_GRACE = 5  # seconds, in which a build may have been copied
_NOT_SOURCES = re.compile(
    r"\..*|_book|_changes|_freeze|site_libs|node_modules|__pycache__|.*\.quarto_ipynb.*"
)
# What Quarto writes. A render that fails or is stopped leaves these with no manifest to list them.
_QUARTO_SUPPORT = re.compile(r"site_libs/.*|.*_files/(figure-|mediabag/|libs/).*|search\.json|sitemap\.xml")
_QUARTO_PAGE = b"site_libs/quarto-contrib/smallfisheries"
# These are never in the way, and are left where they are.
_LITTER = re.compile(r"(.*/)?(\..+|~\$.*|Thumbs\.db|desktop\.ini|__pycache__/.*|[^/]*~)")
_LEFT_IN_A_BUILD = re.compile(r".*\.ipynb|.*[ (]copy\b.*", re.IGNORECASE)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def stage(root: Path, folder: Path) -> None:
    """Copy a project by content, so that read-only sources become writable. Environments and builds stay."""
    for parent, folders, files in os.walk(root, followlinks=True):
        if Path(parent) != root and {_MANIFEST, "pyvenv.cfg", "conda-meta"} & {*files, *folders}:
            folders.clear()
            continue
        folders[:] = [name for name in folders if not _NOT_SOURCES.fullmatch(name)]
        paths = (Path(parent, name) for name in files if not _NOT_SOURCES.fullmatch(name))
        write_files(folder, {str(p.relative_to(root)): p.read_bytes() for p in paths if p.is_file()})


def write_manifest(
    site: Path,
    overturned: list[tuple[str, str]],
    files: Iterable[str] | None = None,
    results: Mapping[str, str] | None = None,
    untouched: Collection[str] = (),
) -> None:
    """`results` lets a partial render by Quarto tell which pages are out of date. See `Run.results`.

    An `untouched` file keeps its earlier checksum, so that an edit made since it was built still shows.
    """
    names = sorted((files_in(site) if files is None else set(files)) - {_MANIFEST})
    checksums = {name: _checksum(site / name) for name in names if name.endswith(_EDITABLE)}
    checksums |= {name: old for name, old in read_manifest(site)["checksums"].items() if name in untouched}
    manifest = {"overturned": overturned, "files": names, "results": results or {}, "checksums": checksums}
    write_files(site, {_MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False).encode()})


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def read_manifest(site: Path) -> dict[str, Any]:
    """The last build's files, results and checksums; none if that is missing or damaged."""
    try:
        manifest = json.loads((site / _MANIFEST).read_bytes())
        tables = {key: dict(manifest.get(key, {})) for key in ("results", "checksums")}
        return {"files": list(manifest["files"]), **tables}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {"files": [], "results": {}, "checksums": {}}


def built_files(output: Path, root: Path, pdf: str) -> set[str]:
    """The files in `output` that a build of the book in `root` put there."""
    present = files_in(output)
    ours = present & {_MANIFEST, pdf, *read_manifest(output)["files"]}
    ours |= {name for name in present if name.startswith(".swap-")}
    pages = {n for n in present - ours if n.endswith(".html") and _QUARTO_PAGE in (output / n).read_bytes()}
    if ours or pages or output.name == "_book":
        ours |= {name for name in present - ours if _from_quarto(name, output, root)}
        ours |= {name for name in present if holds_whole_book(name, pdf)}
    return ours | {name for name in pages if not _LEFT_IN_A_BUILD.fullmatch(name)}


def holds_whole_book(name: str, pdf: str) -> bool:
    """Whether this is the PDF, the sources, the search index, or the book in another of Quarto's formats."""
    stem, others = re.escape(pdf.removesuffix(".pdf")), (ARCHIVE, "search.json", "search.js")
    return name in others or bool(re.fullmatch(rf"{stem}\.(pdf|docx|epub)|book-(latex|asciidoc)/.*", name))


def readable(names: Iterable[str], pdf: str) -> str:
    """The pages and the editions of the book among these, as a list in words."""
    shown = (name for name in names if name.endswith(".html") or Path(name).stem == Path(pdf).stem)
    return ", ".join(sorted(name for name in shown if not name.startswith("source/")))


def keep_edits(output: Path, built: set[str]) -> None:
    """A Word file or notebook that was saved after its build holds someone's work, so it gets a copy."""
    manifest = read_manifest(output)
    for name in (name for name in built if name.endswith(_EDITABLE)):
        path = output / name
        saved = path.stat().st_mtime
        if name in manifest["checksums"]:
            edited = _checksum(path) != manifest["checksums"][name]
        else:  # An earlier release kept none.
            edited = name not in manifest["files"] or saved > (output / _MANIFEST).stat().st_mtime + _GRACE
        if edited:
            when = time.strftime("%Y-%m-%d %H%M%S", time.localtime(saved))
            if not (kept := path.with_stem(f"{path.stem} (copy of {when})")).exists():
                copy2(path, kept)
                print(f"Your changes to {path.name} are kept in {kept}.", file=sys.stderr)


def _from_quarto(name: str, output: Path, root: Path) -> bool:
    """A support file, the front page that stands in after a partial render, or a copy of a source."""
    if name == "index.html":
        return b"<title>Redirect to " in (output / name).read_bytes()
    if _QUARTO_SUPPORT.fullmatch(name):
        return True
    if root.samefile(output) or not (root / name).is_file():
        return False
    return filecmp.cmp(root / name, output / name)


def check_replaceable(output: Path, root: Path, pdf: str) -> set[str]:
    """The files that a new build may remove from `output`. Refuses a folder with the user's own."""
    if output.exists() and not output.is_dir():
        raise InputError(f"{output} is a file. Name a folder for the book.")
    ours = built_files(output, root, pdf)
    for name in sorted(files_in(output) - ours):
        if not (_LITTER.fullmatch(name) or (ours and _LEFT_IN_A_BUILD.fullmatch(name))):
            raise InputError(
                f"{output} holds {name}, which is not from a build of this book. "
                "Move it, or choose a new or empty folder."
            )
    return ours


def publish(site: Path, output: Path, root: Path, pdf: str) -> None:
    """Swap the build's files by renaming, and swap them back if a rename fails."""
    previous = check_replaceable(output, root, pdf) | (files_in(output) & files_in(site))
    keep_edits(output, previous)
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=output, prefix=".swap-") as swap:
        old, new = Path(swap, "old"), copytree(site, Path(swap, "new"))
        moves = [(output / name, old / name) for name in sorted(previous)]
        moves += [(new / name, output / name) for name in sorted(files_in(new))]
        done = []
        try:
            for source, target in moves:
                os.renames(source, target)  # This makes and removes folders as they are needed.
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                os.renames(target, source)
            raise


def files_in(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if not path.is_dir() or path.is_symlink())
    return {path.relative_to(folder).as_posix() for path in paths}
