"""Puts a chapter's results into its Markdown. Before it has run, placeholders stand in for them."""

import base64
import re
from itertools import count
from typing import Any

from smallfisheries.errors import RenderError
from smallfisheries.render.sources import Chapter, Code

# filters/check.lua looks for this inside maths, where Quarto's escaping would break a value.
PLACEHOLDER = "PENDINGVALUE"


def weave(chapter: Chapter) -> str:
    cells = count(1)
    body = "".join(
        part if isinstance(part, str) else weave_code(part, 0 if part.inline else next(cells))
        for part in chapter.parts
    )
    return enclose(chapter, body)


def enclose(chapter: Chapter, body: str) -> str:
    """The block by which the filters know a chapter."""
    return f'::: {{.chapter file="{chapter.file}" appendix="{chapter.appendix}"}}\n\n{body}\n\n:::\n\n'


def weave_code(code: Code, number: int) -> str:
    try:
        return _inline(code) if code.inline else _cell(code, number)
    except ValueError as error:
        raise RenderError(f"{code.place}: {error}") from None


def images(chapter: Chapter) -> dict[str, bytes]:
    return {
        _image_file(code): base64.b64decode(output["data"]["image/png"])
        for code in chapter.code
        for output in code.outputs or []
        if "fig-cap" in code.options and "image/png" in output.get("data", {})
    }


def _image_file(code: Code) -> str:
    return f"figures/{code.options['label']}.png"


def _inline(code: Code) -> str:
    if code.outputs is None:
        return PLACEHOLDER
    if markdown := code.value.get("text/markdown"):
        return markdown
    plain = code.value.get("text/plain", "")
    if re.fullmatch(r"-?\d+(\.\d+)?", plain):
        return plain
    # Quarto prints the repr without its quotes, so an escape such as \xa0 would reach the page.
    if re.fullmatch(r"""(['"])[^\\]+\1""", plain):
        return re.sub(r"[`*_{}\[\]()>#+,.!-]", r"\\\g<0>", plain[1:-1])
    raise ValueError(
        f"`{code.source}` gives {plain or 'nothing'}; an inline expression must give "
        "Markdown or a string of printable characters, and not an empty one"
    )


def _cell(code: Code, number: int) -> str:
    blocks = []
    if code.options.get("include", True):
        if code.options.get("echo", True):
            blocks.append(f"````````{{.python .cell-code}}\n{code.source}\n````````")
        if "fig-cap" in code.options:
            blocks.append(_figure(code))
        elif "tbl-cap" in code.options:
            blocks.append(_table(code))
        else:
            blocks.extend(_uncaptioned(output) for output in code.outputs or [])
    return "\n\n".join([f"\n::: {{.cell execution_count={number}}}", *blocks, ":::\n\n"])


def _only_output(code: Code, media_type: str, placeholder: str) -> str:
    if code.outputs is None:
        return placeholder
    if len(code.outputs) != 1 or media_type not in code.outputs[0].get("data", {}):
        raise ValueError(f"{code.options['label']} must give exactly one output, of type {media_type}")
    return code.outputs[0]["data"][media_type]


def _option(code: Code, name: str) -> str:
    return " ".join(code.options[name].split())


def _figure(code: Code) -> str:
    _only_output(code, "image/png", "")
    alt = re.sub(r'["\\]', r"\\\g<0>", _option(code, "fig-alt"))
    return f'![{_option(code, "fig-cap")}](/{_image_file(code)}){{#{code.options["label"]} fig-alt="{alt}"}}'


def _data_frame(data: dict[str, str]) -> str | None:
    html = "" if "text/markdown" in data else data.get("text/html", "")
    return f"````````{{.html-table}}\n{html}\n````````" if "<table" in html else None


def _table(code: Code) -> str:
    empty = f"| {PLACEHOLDER} |\n|---|"
    if len(code.outputs or []) == 1 and (frame := _data_frame(code.value)):
        table = f"{frame}\n\n{empty}"
    else:
        table = _only_output(code, "text/markdown", empty).strip()
    widths = code.options.get("tbl-colwidths", "")
    return f'{table}\n\n: {_option(code, "tbl-cap")} {{#{code.options["label"]} tbl-colwidths="{widths}"}}'


def _uncaptioned(output: Any) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "text/markdown" in data:
        return data["text/markdown"]
    if frame := _data_frame(data):
        return frame
    if set(data) == {"text/plain"}:
        return f"````````\n{data['text/plain'].rstrip()}\n````````"
    if "image/png" in data:
        raise ValueError("a figure needs a fig- label, fig-cap and fig-alt")
    raise ValueError(f"an output of type {min(data.keys() - {'text/plain'})} needs Quarto")
