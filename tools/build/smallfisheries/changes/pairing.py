"""Finds which of the things in one edition stand for which in the other."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

_Item = TypeVar("_Item")
_Pairs = list[tuple[int, int]]
_ALIKE = 0.4  # Below this, one thing has gone and another has come.
_A_PAIR = 0.1  # What any pair is worth, so that rows stay in place if they can.

WORD = re.compile(r"[−+]?\d+(?:[.,]\d+)*%?|\w+(?:['’]\w+)*|\S")


def paired(
    old: Sequence[_Item],
    new: Sequence[_Item],
    text: Callable[[_Item], str],
    kind: Callable[[_Item], Hashable] = lambda _: None,
) -> Iterator[tuple[_Item | None, _Item | None]]:
    """In order, each item with its counterpart of the same kind, or with None.

    Examples
    --------
    >>> list(paired(["fell by 2%", "gone"], ["added", "fell by 3%"], str))
    [(None, 'added'), ('fell by 2%', 'fell by 3%'), ('gone', None)]
    """
    olds, news = ([(kind(item), text(item)) for item in items] for items in (old, new))
    matches: _Pairs = []
    for tag, first, last, start, end in SequenceMatcher(None, olds, news, autojunk=False).get_opcodes():
        if tag == "equal":
            matches += zip(range(first, last), range(start, end), strict=True)
        else:
            matches += [(first + i, start + j) for i, j in _closest(olds[first:last], news[start:end])]
    first = start = 0
    for last, end in (*matches, (len(old), len(new))):
        yield from ((item, None) for item in old[first:last])
        yield from ((None, item) for item in new[start:end])
        if last < len(old):
            yield old[last], new[end]
        first, start = last + 1, end + 1


def _closest(old: list[tuple[Hashable, str]], new: list[tuple[Hashable, str]]) -> _Pairs:
    """The pairs that do not cross, and are most alike in all. The only one of its kind needs no likeness."""
    olds, news = ([_words(text) for _, text in items] for items in (old, new))
    before, after = (Counter(kind for kind, _ in items) for items in (old, new))
    # For the old items so far, and the first j new ones: the greatest total likeness, and its pairs.
    best: list[tuple[float, _Pairs]] = [(0, [])] * (len(new) + 1)
    for i, (kind, _) in enumerate(old):
        earlier, best = best, best[:1]
        for j, (other, _) in enumerate(new):
            options = [best[j], earlier[j + 1]]
            likeness = 2 * len(olds[i] & news[j]) / (len(olds[i]) + len(news[j]) or 1)
            if kind == other and (likeness >= _ALIKE or before[kind] == after[kind] == 1):
                options.append((earlier[j][0] + _A_PAIR + likeness, [*earlier[j][1], (i, j)]))
            best.append(max(options, key=lambda option: option[0]))
    return best[-1][1]


def _words(text: str) -> set[str]:
    """Each word, and where its numbers stand, so that a row is still like itself when they all move."""
    words = WORD.findall(text)
    return {*words, *(f"{place} #" for place, word in enumerate(words) if word[-1] in "0123456789%#")}
