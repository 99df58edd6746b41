"""The worded conclusions that a run has overturned."""

import sys
from collections.abc import Iterable, Sequence

from smallfisheries.prose import overturned_in
from smallfisheries.render.sources import Code


def overturned(file: str, pieces: Iterable[Code]) -> list[list[str]]:
    """The file and plain words of each conclusion that these outputs mark."""
    texts = (out.get("data", {}).get("text/markdown", "") for code in pieces for out in code.outputs or [])
    return [[file, words] for text in texts for words in overturned_in(text)]


def announce(conclusions: Sequence[Sequence[str]]) -> None:
    if conclusions:
        print("\nThis run overturns these conclusions, which are marked in the book:", file=sys.stderr)
    for file, words in conclusions:
        print(f"  {file}: {words}", file=sys.stderr)
