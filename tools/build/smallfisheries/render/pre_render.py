"""Before Quarto sets anything: runs what is out of date, and takes older results out of the output folder.

So the folder never mixes two runs. A note holds the place of each page, and a preview renders it on request.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from smallfisheries.console import as_a_command
from smallfisheries.render import quarto
from smallfisheries.render.handover import HANDOVER, PREVIEW, READY, hand_over
from smallfisheries.render.output import (
    built_files,
    holds_whole_book,
    keep_edits,
    read_manifest,
    readable,
    write_files,
    write_manifest,
)
from smallfisheries.render.run import Run, run_book
from smallfisheries.render.safeguard import refill

_NOTE = b"""<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Not yet rendered</title>
<p>This page showed older results than the rest of the book.
Run <code>quarto render</code> to renew it.</p></html>
"""


@as_a_command()
def pre_render() -> None:
    """Quarto calls this in the project folder, through theme/pre_render.py."""
    if READY in os.environ:
        return
    root, site = Path.cwd(), Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]).resolve()
    if PREVIEW in os.environ:
        refill(site, Path(os.environ[PREVIEW], site.name))
    asked = {Path(name).as_posix() for name in os.environ.get("QUARTO_PROJECT_INPUT_FILES", "").splitlines()}
    pages = {Path(name).with_suffix(".html").as_posix() for name in asked}
    manifest = read_manifest(site)
    # The other chapters have to run only if the folder shows their results.
    alone = manifest["results"].keys() <= pages if manifest["results"] else not manifest["files"]
    run = run_book(root, quarto.typesetters(quarto.find()), only=asked if alone else ())
    hand_over(run, Path(os.environ[HANDOVER]))
    _withdraw_older_results(run, site, pages)
    # Chapters in other languages are Quarto's to run, and it would take them from here unchecked.
    shutil.rmtree(root / ".quarto" / "_freeze", ignore_errors=True)


def _withdraw_older_results(run: Run, site: Path, coming: set[str]) -> None:
    manifest, results = read_manifest(site), run.results()
    built = built_files(site, run.book.root, run.book.pdf)
    old = {page for page, checksum in manifest["results"].items() if results.get(page) != checksum}
    if not manifest["results"]:  # Another engine wrote it, or a render that did not finish.
        withdrawn = built
    elif old:
        stems = "|".join(re.escape(page.removesuffix(".html")) for page in old)
        theirs = re.compile(rf"({stems})(\.html|\.ipynb|_files/.*)")
        withdrawn = {name for name in built if theirs.fullmatch(name) or holds_whole_book(name, run.book.pdf)}
    else:
        withdrawn = set()
    keep_edits(site, built)
    for name in withdrawn:
        (site / name).unlink()
    write_files(site, dict.fromkeys(withdrawn & {chapter.page for chapter in run.book.chapters}, _NOTE))
    if names := readable(withdrawn - coming, run.book.pdf):
        print(
            f"These showed older results, and are withdrawn until `quarto render`: {names}.", file=sys.stderr
        )
    write_manifest(site, run.overturned(), built, results, untouched=built - withdrawn)
