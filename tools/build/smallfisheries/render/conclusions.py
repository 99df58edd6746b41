"""The worded conclusions that a run has overturned."""

import sys
from collections.abc import Sequence

from smallfisheries.prose import overturned_in
from smallfisheries.render.sources import Chapter


def overturned(chapter: Chapter) -> list[str]:
    """The plain words of each conclusion that its outputs mark."""
    return [words for text in chapter.markdown for words in overturned_in(text)]


def announce(conclusions: Sequence[Sequence[str]]) -> None:
    if conclusions:
        print("\nThis run overturns these conclusions, which are marked in the book:", file=sys.stderr)
    for file, words in conclusions:
        print(f"  {file}: {words}", file=sys.stderr)
