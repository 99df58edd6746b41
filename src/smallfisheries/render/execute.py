"""Runs the chapters that are out of date, several at a time. Both engines take their results from here."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event

from smallfisheries.cache import SETTING
from smallfisheries.render import reuse
from smallfisheries.render.kernel import run_in_kernel
from smallfisheries.render.sources import Book, Chapter, Code
from smallfisheries.snapshot import EDITION, EXPECTED, Snapshot


def execute_book(book: Book, cache: str = "off", inputs: Snapshot | None = None, edition: str = "{}") -> None:
    """Fill in the outputs of every cell and inline expression, and what each chapter used from outside."""
    inputs = inputs or Snapshot(book.root)
    inputs.drop_old_bytecode()
    settings = {SETTING: cache, EXPECTED: inputs.stamp, EDITION: edition}
    # The longest chapters start first, so that none is left to run alone at the end.
    chapters = sorted((chapter for chapter in book.chapters if chapter.code), key=lambda c: -len(c.code))
    stop, earlier = Event(), reuse.ChapterCache(inputs, cache, edition)

    def run(chapter: Chapter) -> str:
        if earlier.restore(chapter):
            return f"{chapter.file} (unchanged)"
        start, report = Code(chapter.file, reuse.START), Code(chapter.file, reuse.REPORT)
        run_in_kernel([start, *chapter.code, report], book.root, settings, stop)
        if not report.outputs:
            return chapter.file
        chapter.outside = reuse.unpredictable(chapter) | json.loads(report.outputs[-1]["text"])
        if chapter.outside:
            return f"{chapter.file} (runs every time, since it uses {next(iter(chapter.outside))})"
        earlier.store(chapter)
        return chapter.file

    with ThreadPoolExecutor(min(4, max(2, os.cpu_count() or 2))) as pool:
        try:
            for count, done in enumerate(as_completed([pool.submit(run, each) for each in chapters]), 1):
                print(f"[{count}/{len(chapters)}] {done.result()}", file=sys.stderr)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
