"""Stands around `quarto render`, which empties the output folder before any script of the project runs.

theme/engine.js calls `keep` first, and one of the other steps as Quarto exits.
"""

import sys
from pathlib import Path
from shutil import copy2, rmtree

from smallfisheries.console import as_a_command
from smallfisheries.render.output import built_files, files_in, keep_edits, readable
from smallfisheries.render.sources import read_book


def keep(site: Path, copy: Path, root: Path, pdf: str) -> None:
    keep_edits(site, built_files(site, root, pdf))
    _copy(files_in(site), site, copy)


def restore(site: Path, copy: Path, root: Path, pdf: str) -> None:
    """After a failure, the earlier build takes the place of whatever was written."""
    if copy.exists():
        for name in built_files(site, root, pdf):
            (site / name).unlink()
        _copy(files_in(copy), copy, site)
        print(f"The render failed, so {site.name}/ is as it was.", file=sys.stderr)


def account(site: Path, copy: Path, root: Path, pdf: str) -> None:
    """After a success, the user's own files go back, and what else is missing is named."""
    missing = files_in(copy) - files_in(site)
    built = built_files(copy, root, pdf)
    _copy(missing - built, copy, site)
    if gone := readable(missing & built, pdf):
        print(f"This render removed from {site.name}/: {gone}.", file=sys.stderr)


def refill(site: Path, copy: Path, *_: object) -> None:
    """A preview removes nothing: what Quarto cleared as it began goes back, once."""
    _copy(files_in(copy) - files_in(site), copy, site)
    rmtree(copy, ignore_errors=True)


def _copy(names: set[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).unlink(missing_ok=True)
        copy2(source / name, target / name, follow_symlinks=False)


if __name__ == "__main__":
    with as_a_command():
        step = {each.__name__: each for each in (keep, restore, account, refill)}[sys.argv[1]]
        site, folder = map(Path, sys.argv[2:])
        step(site, folder / site.name, Path.cwd(), read_book(Path.cwd()).pdf)
