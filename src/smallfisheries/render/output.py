"""Stages sources, and replaces a previous build without harming anything else."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from shutil import copytree
from typing import Any

from smallfisheries.errors import InputError

_MANIFEST = "smallfisheries-build.json"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def stage(root: Path, names: list[str], folder: Path) -> None:
    """Copy the named files and folders that exist, by content, so that read-only sources become writable."""
    paths = [path for name in names for path in (root / name, *(root / name).rglob("*")) if path.is_file()]
    write_files(folder, {str(path.relative_to(root)): path.read_bytes() for path in paths})


def write_manifest(site: Path, overturned: list[list[str]]) -> None:
    manifest = {"overturned": overturned, "files": sorted(_files(site))}
    write_files(site, {_MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False).encode()})


def read_manifest(site: Path) -> dict[str, Any]:
    return json.loads((site / _MANIFEST).read_bytes())


def check_replaceable(output: Path) -> None:
    if output.exists() and not output.is_dir():
        raise InputError(f"{output} is a file. Name a folder for the book.")
    try:
        ours = set(read_manifest(output)["files"])
    except (OSError, ValueError, KeyError, TypeError):
        ours = set()
    if foreign := _files(output) - ours:
        raise InputError(
            f"{output} holds {min(foreign)}, which is not from a build of this book. "
            "Move it, or choose a new or empty folder."
        )


def publish(site: Path, output: Path) -> None:
    """Swap the folder's contents by renaming, and swap them back if a rename fails."""
    check_replaceable(output)
    output.mkdir(parents=True, exist_ok=True)
    previous = list(output.iterdir())
    with tempfile.TemporaryDirectory(dir=output, prefix=".swap-") as name:
        old, new = Path(name), copytree(site, Path(name) / ".new")
        moves = [(path, old / path.name) for path in previous]
        moves += [(path, output / path.name) for path in new.iterdir()]
        done = []
        try:
            for source, target in moves:
                source.rename(target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                target.rename(source)
            raise


def _files(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if not path.is_dir() or path.is_symlink())
    return {path.relative_to(folder).as_posix() for path in paths if path.name not in _LITTER} - {_MANIFEST}
