"""The value of an inline expression, which every page, PDF and notebook shows in the same words."""

import ast
import re

from smallfisheries.live import fill
from smallfisheries.prose import Markdown
from smallfisheries.render.sources import Code


def value_of(code: Code) -> object:
    """As far as its output tells."""
    if "text/markdown" in code.value:
        return Markdown(code.value["text/markdown"])
    written = re.sub(r"^np\.(?:\w+\((.*)\)|(True|False)_)$", r"\1\2", code.value.get("text/plain", "None"))
    try:
        return ast.literal_eval(written)
    except (ValueError, SyntaxError):
        return written


def as_markdown(code: Code) -> str:
    """Never empty, since Quarto would then print the expression."""
    return fill("{}", value_of(code)).text or "[]{}"
