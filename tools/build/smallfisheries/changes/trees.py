"""An edition as pandoc's syntax tree, and the few things that the redline does with such trees."""

import base64
import json
import mimetypes
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from smallfisheries.paths import shipped_root
from smallfisheries.render.pandoc import READER, filters, pandoc
from smallfisheries.render.sources import Book, Chapter
from smallfisheries.render.weave import enclose, images, weave

Node = dict[str, Any]
INSERTION, DELETION = "insertion", "deletion"  # the classes that pandoc writes to Word as tracked changes


def tree_of(book: Book, quotations: Iterable[str] = ()) -> Node:
    """The whole text, numbered and cited, with each picture inside it.

    The `quotations` are sentences in Markdown. They are read with it, and kept as paragraphs under that key.
    """
    steps = [
        f"--lua-filter={shipped_root() / 'theme' / 'tested.lua'}",
        *filters("elements.lua", "number.lua"),
    ]
    steps.append(f"--lua-filter={Path(__file__).with_name('simplify.lua')}")
    settings = ["--metadata=lang:en-GB", *(f"--metadata=bibliography:{name}" for name in book.bibliography)]
    pictures = {name: png for chapter in book.chapters for name, png in images(chapter).items()}

    def with_picture(node: Node) -> Node:
        if node.get("t") != "Image":
            return node
        (_, _, attributes), words, (name, _) = node["c"]
        alt = [{"t": "Str", "c": text} for key, text in attributes if key == "fig-alt"] or words
        path, kind = (book.root / name).resolve(), mimetypes.guess_type(name)[0] or ""
        is_own = kind.startswith("image/") and path.is_relative_to(book.root.resolve()) and path.is_file()
        if not (content := pictures.get(name) or (is_own and path.read_bytes())):
            return {"t": "Emph", "c": alt}
        return {"t": "Image", "c": [["", [], []], alt, [address(content, kind), ""]]}

    quoted = enclose(Chapter(""), "\n\n".join(f"[]{{}}{sentence}" for sentence in quotations))
    markdown = quoted + "".join(map(weave, book.chapters))
    text = pandoc(markdown, book.root, READER, "--to=json", *steps, *settings)
    tree = json.loads(text, object_hook=with_picture)
    first, *chapters = tree["blocks"]
    return tree | {"meta": {}, "blocks": [_title_page(book), *chapters], "quotations": first["c"][1]}


def _title_page(book: Book) -> Node:
    lines = []
    for name, value in book.metadata.items():
        words = [
            node for word in words_of(value).split() for node in ({"t": "Space"}, {"t": "Str", "c": word})
        ]
        style = [["custom-style", name.capitalize()]]
        lines.append({"t": "Div", "c": [["", [name], style], [{"t": "Para", "c": words[1:]}]]})
    return {"t": "Div", "c": [["", [], []], lines]}


def words_of(setting: object) -> str:
    """Of a title or an author in `_quarto.yml`, which may be a list of names or of tables."""
    if isinstance(setting, dict):
        return words_of(setting.get("name") or " ".join(map(str, setting.values())))
    return ", ".join(map(words_of, setting)) if isinstance(setting, list) else str(setting)


def written(tree: Node, blocks: list[Node], folder: Path, *arguments: str) -> str:
    document = {"pandoc-api-version": tree["pandoc-api-version"], "meta": {}, "blocks": blocks}
    return pandoc(json.dumps(document), folder, "--from=json", *arguments)


def address(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def mapped(value: Any, change: Callable[[Node], Any]) -> Any:
    """A copy in which each node, from the leaves up, is what `change` makes of it."""
    if isinstance(value, list):
        return [mapped(each, change) for each in value]
    if isinstance(value, dict):
        return change(value | {"c": mapped(value["c"], change)} if "c" in value else value)
    return value


def text_of(value: Any) -> str:
    """The words in a part of a tree. A picture stands as a word of its own."""
    if isinstance(value, list):
        return " ".join(filter(None, map(text_of, value)))
    if not isinstance(value, dict) or "c" not in value:
        return ""
    if value["t"] == "Image":
        return f"picture{abs(hash(value['c'][2][0]))}"
    if value["t"] in ("Str", "Code", "Math"):
        return value["c"] if value["t"] == "Str" else value["c"][1]
    return text_of(value["c"])


def text_without(value: Any, change: str) -> str:
    """One edition's words in a merged tree."""
    return text_of(mapped(value, lambda node: {"t": "Space"} if change in classes_of(node) else node))


def classes_of(node: Node) -> list[str]:
    return node["c"][0][1] if node["t"] in ("Div", "Span") else []


def is_changed(value: Any) -> bool:
    if isinstance(value, dict):
        return bool({INSERTION, DELETION} & {*classes_of(value)}) or is_changed(value.get("c"))
    return isinstance(value, list) and any(map(is_changed, value))
