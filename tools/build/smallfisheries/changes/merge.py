"""Merges the trees of two editions into one that holds both, as a document with tracked changes does."""

from collections.abc import Callable, Hashable
from typing import Any

from smallfisheries.changes.pairing import paired
from smallfisheries.changes.trees import Node, classes_of, text_of
from smallfisheries.changes.words import merged_words

_WORDED = ("Para", "Plain")
_PLAIN = ["", [], []]  # no attributes


def merged(old: list[Node], new: list[Node]) -> list[Node]:
    return _each(old, new, _block, _kind)


def _each(
    old: list[Any], new: list[Any], merge: Callable[[Any, Any], Any], kind: Callable[[Any], Hashable] = type
) -> list[Any]:
    """What has no counterpart is merged with an emptied copy of itself, and so is marked throughout."""
    pairs = paired(old, new, text_of, kind)
    return [
        merge(_emptied(after) if before is None else before, _emptied(before) if after is None else after)
        for before, after in pairs
    ]


def _emptied(value: Any) -> Any:
    """A block, a row or an item of a list, with nothing in it."""
    if isinstance(value, list):
        is_row = len(value) == 2 and isinstance(value[0], list)
        return [value[0], [[*cell[:4], []] for cell in value[1]]] if is_row else []
    if value["t"] == "Table":
        attributes, _, columns, *_ = value["c"]
        return value | {"c": [attributes, [None, []], columns, [_PLAIN, []], [], [_PLAIN, []]]}
    if value["t"] in ("Header", "Div", "OrderedList"):
        return value | {"c": [*value["c"][:-1], []]}
    return value | {"c": []} if "c" in value else value


def _kind(block: Node) -> Hashable:
    """A labelled part has only its own label for a counterpart, a table with no headings only one as wide."""
    if block["t"] == "Table":
        return "Table", block["c"][0][0], bool(_headings(block["c"])) or len(block["c"][2])
    if "chapter" in classes_of(block):  # Its file may have been renamed.
        return "chapter"
    if block["t"] == "Div":
        return "Div", block["c"][0][0], *classes_of(block)
    return "Para" if block["t"] in _WORDED else block["t"]


def _block(old: Node, new: Node) -> Node:
    if text_of(old) == text_of(new):
        return new
    was, now = old["c"], new["c"]
    content: list[Any]
    match new["t"]:
        case "Para" | "Plain":
            content = merged_words(was, now)
        case "Header":
            content = [*now[:2], merged_words(was[2], now[2])]
        case "LineBlock":
            content = [merged_words(before or [], after or []) for before, after in paired(was, now, text_of)]
        case "Div":
            content = [now[0], merged(was[1], now[1])]
        case "BlockQuote":
            content = merged(was, now)
        case "BulletList":
            content = _each(was, now, merged)
        case "OrderedList":
            content = [now[0], _each(was[1], now[1], merged)]
        case "DefinitionList":
            pairs = ((before or [[], []], after or [[], []]) for before, after in paired(was, now, text_of))
            content = [[merged_words(a[0], b[0]), _each(a[1], b[1], merged)] for a, b in pairs]
        case _:
            content = _table(was, now)
    return new | {"c": content}


def _rows(table: list[Any]) -> list[Any]:
    return [row for body in table[4] for row in (*body[2], *body[3])] + table[5][1]


def _headings(table: list[Any]) -> list[str]:
    """Of each column. Empty if a cell spans several, since the columns cannot then be told apart."""
    head = table[3][1]
    is_regular = all(len(row[1]) == len(table[2]) for row in (*head, *_rows(table)))
    return list(map(text_of, head[-1][1])) if head and is_regular else []


def _table(old: list[Any], new: list[Any]) -> list[Any]:
    """A column that has come or gone is empty in the other edition."""
    olds, news, layout = [old[3][1], _rows(old)], [new[3][1], _rows(new)], new[2]
    if len(old[2]) != len(new[2]):
        was, now = (list(enumerate(_headings(table))) for table in (old, new))
        columns = list(paired(was, now, lambda heading: heading[1]))
        olds, news = (
            [[_widened(row, [pair[side] for pair in columns]) for row in rows] for rows in parts]
            for side, parts in enumerate((olds, news))
        )
        layout = [[{"t": "AlignDefault"}, {"t": "ColWidth", "c": 1 / len(columns)}]] * len(columns)

    def row(before: list[Any], after: list[Any]) -> list[Any]:
        cells = zip(before[1], after[1], strict=True)
        return [after[0], [[*now[:4], merged(was[4], now[4])] for was, now in cells]]

    def each(before: list[Any], after: list[Any]) -> list[Any]:
        """A row whose label is in both editions has only such a row for a counterpart."""
        shared = {*map(_label, before)} & {*map(_label, after)}
        return _each(before, after, row, lambda row: (len(row[1]), _label(row) in shared and _label(row)))

    head, body = map(each, olds, news)
    caption = [None, merged(old[1][1], new[1][1])]
    return [new[0], caption, layout, [_PLAIN, head], [[_PLAIN, 0, [], body]], [_PLAIN, []]]


def _label(row: list[Any]) -> str:
    return text_of(row[1][:1])


def _widened(row: list[Any], columns: list[tuple[int, str] | None]) -> list[Any]:
    empty: list[Any] = [*row[1][0][:4], []]
    return [row[0], [row[1][column[0]] if column else empty for column in columns]]
