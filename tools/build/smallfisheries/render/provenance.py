"""Leads from a result on one of Quarto's pages to its code: folds, links to functions, and expressions."""

import ast
import re
from contextlib import suppress
from html import escape, unescape

from smallfisheries.render import source_pages
from smallfisheries.render.sources import Chapter, Code
from smallfisheries.render.values import as_markdown

_FOLD = re.compile(r"(?s)<details([^>]*)>\s*<summary></summary>(.*?</details>)")
_VALUE = re.compile(r'<span class="value" data-code="(\d+)">')
_CLOSED = re.compile(r"(?s)\\.|(`+).*?\1|\$\$.*?\$\$|\$[^\s$][^$]*?(?<!\s)\$(?!\d)|\$[^\s$]\$")
# Maths, code, attributes, a tag or an address that is still open, or a sign that gives a bracket a meaning.
_NOT_PROSE = re.compile(r"[$`]|(\{[^}]*|<[!/\w][^>]*|\]\([^)]*|[!\]^@\\])\Z")
_A_BLOCK = re.compile(r"\n|^([#>|:]|[-*+] |\d+\. |\[\]\{\}$)")


def marked_values(chapter: Chapter) -> dict[int, str]:
    """The Markdown of each inline value that stands in plain prose, in a span, by its index in the code."""
    marked, before, index = {}, "", -1
    for part, following in zip(chapter.parts, [*chapter.parts[1:], ""], strict=True):
        if isinstance(part, str):
            before += part
            continue
        index += 1
        if part.inline:
            text, paragraph = as_markdown(part), _CLOSED.sub("x", before.rpartition("\n\n")[2])
            in_a_listing = (before.count("```") + before.count("~~~")) % 2
            whole = text.count("[") == text.count("]") and not _A_BLOCK.search(text)
            if whole and not (in_a_listing or _NOT_PROSE.search(paragraph) or str(following)[:1] == "'"):
                marked[index] = f"[{text}]{{.value code={index}}}"
        before += "x" if part.inline else "\n\n"
    return marked


def with_provenance(html: str, chapter: Chapter) -> str:
    codes, folds = chapter.code, {}
    waiting = [code for code in codes if not code.inline and code.option("echo", True)]

    def titled(fold: re.Match[str]) -> str:
        shown = "".join(unescape(re.sub("<[^>]+>", "", fold[2])).split())
        if not (code := next((each for each in waiting if "".join(each.source.split()) == shown), None)):
            return f"<details{fold[1]}><summary>Code</summary>{fold[2]}"
        waiting.remove(code)
        caption = _caption(html, code)
        words = f"{'Draw' if '-fig' in caption[0] else 'Make'} {caption[1]}" if caption else _purpose(code)
        title = f'<span class="kind">Code</span> {words}'.strip()
        whole = f'<details{fold[1]} id="{_anchor(code)}"><summary>{title}</summary>{fold[2]}'
        folds[code.place] = whole
        return "" if caption else whole

    html = _FOLD.sub(titled, html)
    for code in codes:
        if caption := _caption(html, code):
            end = html.index("</figure>", caption.end()) + len("</figure>")
            beneath = source_pages.link(chapter, code) + folds.get(code.place, "")
            html = html[:end] + f'<div class="made-by">{beneath}</div>' * bool(beneath) + html[end:]

    folded = {index: _names(code, ast.Store) for index, code in enumerate(codes) if code.place in folds}

    def revealing(span: re.Match[str]) -> str:
        code = codes[at := int(span[1])]
        last_set = {name: index for index, names in folded.items() if index < at for name in names}
        cells = sorted({last_set[name] for name in _names(code, ast.Load) if name in last_set})
        return (
            f'<span class="value" data-expression="{escape(code.source)}" data-place="{escape(code.place)}"'
            f' data-cells="{" ".join(_anchor(codes[index]) for index in cells)}">'
        )

    return _VALUE.sub(revealing, html)


def _caption(html: str, code: Code) -> re.Match[str] | None:
    """Where the caption of the cell's figure or table begins. Its group is the name, such as Figure 2.1."""
    if "label" not in code.options:
        return None
    label = re.escape(str(code.options["label"]))
    return re.search(rf'<figcaption [^>]*id="{label}-caption-[^>]*>\s*([^\s<]+&nbsp;[\w.]*\w)', html)


def _purpose(code: Code) -> str:
    """The comment that opens the cell."""
    comment = re.match(r"# (?!NBVAL)(.*)", code.source)
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(comment[1])) if comment else ""


def _anchor(code: Code) -> str:
    return "code-" + re.sub(r"\W+", "-", code.place.rpartition("/")[2])


def _names(code: Code, use: type[ast.expr_context]) -> set[str]:
    """Those that the code sets for later cells, or those that it reads."""
    names: set[str] = set()
    own_scope = (ast.FunctionDef, ast.Lambda, ast.comprehension) if use is ast.Store else ()
    with suppress(SyntaxError):  # IPython's own syntax
        nodes: list[ast.AST] = [ast.parse(code.source)]
        while nodes:
            node = nodes.pop()
            if isinstance(node, ast.Name) and isinstance(node.ctx, use):
                names.add(node.id)
            elif isinstance(node, ast.FunctionDef):
                names.add(node.name)
            nodes += () if isinstance(node, own_scope) else ast.iter_child_nodes(node)
    return names
