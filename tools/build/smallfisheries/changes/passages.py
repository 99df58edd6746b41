"""The passages of a merged book that moved, as HTML. The rest is left out."""

import base64
import re
from pathlib import Path
from typing import Any

from smallfisheries.changes.pictures import reduced
from smallfisheries.changes.trees import (
    DELETION,
    INSERTION,
    Node,
    address,
    classes_of,
    is_changed,
    mapped,
    text_of,
    text_without,
    written,
)

_SHORT_TABLE = 8  # rows; such a table is shown whole
_TAGS = {DELETION: ("del", "Before"), INSERTION: ("ins", "After")}


def passages(tree: Node) -> str:
    return _as_html(tree, mapped(_moved(tree["blocks"]), _for_the_page))


def quotations(tree: Node) -> list[str]:
    return re.findall(r"(?s)<p>(.*?)</p>", _as_html(tree, tree["quotations"]))


def _as_html(tree: Node, blocks: list[Node]) -> str:
    return written(tree, blocks, Path.cwd(), "--to=html", "--mathml", "--wrap=none")


def _moved(blocks: list[Node]) -> list[Node]:
    """Each block that has changed, under the headings that lead to it."""
    kept: list[Node] = []
    headings: list[Node] = []
    for block in blocks:
        if block["t"] == "Header":
            headings = [*(each for each in headings if each["c"][0] < block["c"][0]), block]
        if is_changed(block):
            kept += headings + ([] if block["t"] == "Header" else _trimmed(block))
            headings = []
    return kept


def _trimmed(block: Node) -> list[Node]:
    content = block["c"]
    if block["t"] == "Table":
        return _trimmed_table(block)
    if block["t"] == "BulletList":
        content = list(filter(is_changed, content))
    elif block["t"] == "OrderedList":  # An item that has gone takes no number.
        gone = _html('<span class="gone"></span>')
        content = [
            content[0],
            [item if text_without(item, DELETION) else [gone, *item] for item in content[1]],
        ]
    elif "chapter" in classes_of(block):
        content = [content[0], _moved(content[1])]
    return [block | {"c": content}]


def _trimmed_table(table: Node) -> list[Node]:
    """Its caption stays in view while the table scrolls."""
    attributes, (_, caption), columns, head, [[*body, rows]], foot = table["c"]
    kept = rows if len(rows) <= _SHORT_TABLE else list(filter(is_changed, rows))
    for cell in (cell for row in (*head[1], *kept) for cell in row[1] if is_changed(cell)):
        cell[0] = ["", ["changed"], []]
    note = f'<p class="note">Left out: {len(rows) - len(kept)} of {len(rows)} rows, which did not move.</p>'
    return [
        {"t": "Div", "c": [["", ["caption"], []], caption]},
        _html('<div class="scroll" tabindex="0">'),
        table | {"c": [attributes, [None, []], columns, head, [[*body, kept]], foot]},
        _html("</div>" + note * (len(kept) < len(rows))),
    ]


def _html(text: str, kind: str = "RawBlock") -> Node:
    return {"t": kind, "c": ["html", text]}


def _for_the_page(node: Node) -> Any:
    if node["t"] == "Header":  # The page has two levels of its own.
        return node | {"c": [min(node["c"][0] + 2, 6), ["", [], []], node["c"][2]]}
    if node["t"] == "Image" and (source := node["c"][2][0]).startswith("data:image/png"):
        small = address(reduced(base64.b64decode(source.partition(",")[2])), "image/png")
        return node | {"c": [*node["c"][:2], [small, ""]]}
    for tag, title in (_TAGS[name] for name in classes_of(node) if name in _TAGS and text_of(node)):
        content = node["c"][1]
        opening = f"<{tag}>"
        if any(each["t"] == "Image" for each in content):
            opening = f'<{tag} class="picture"><b>{title}</b>'
            content = mapped(content, _with_caveat) if tag == "ins" else content
        return node | {
            "c": [["", [], []], [_html(opening, "RawInline"), *content, _html(f"</{tag}>", "RawInline")]]
        }
    return node


def _with_caveat(node: Node) -> Node:
    """Alternative text is written by hand, and does not follow a run."""
    if node["t"] != "Image":
        return node
    attributes, words, source = node["c"]
    caveat = {"t": "Str", "c": "This description may be from before the change: "}
    return node | {"c": [attributes, [caveat, *words], source]}
