"""Source lines and cell options that one engine lacks or gets wrong. See also filters/check.lua."""

import re
from typing import Any

INLINE_CODE = re.compile(r"(?<!`)`\{python\}[ \t]([^`\n]+)`")

_OPTIONS = {
    "label": str,
    "fig-cap": str,
    "fig-alt": str,
    "tbl-cap": str,
    "tbl-colwidths": list,
    "echo": bool,
    "include": bool,
}
_FLOAT_OPTIONS = {"fig": {"fig-cap", "fig-alt"}, "tbl": {"tbl-cap"}}
_REFUSED = {
    r"\{\{<": "shortcodes are not supported",
    r"(?<!`)`\{\w+\}": "an inline expression is `{python} value`, on one line",
    r"^---\s*$": "Quarto reads --- as the start of YAML; use a heading",
    r"^#{4,} ": "headings stop at level 3",
    r"!\[": "figures come from cells, not from image files",
}


def prose_problem(line: str) -> str | None:
    rest = INLINE_CODE.sub("value", line)
    return next((reason for pattern, reason in _REFUSED.items() if re.search(pattern, rest)), None)


def cell_problem(options: Any) -> str | None:
    if not isinstance(options, dict):
        return "cell options are written `#| name: value`"
    for name, value in options.items():
        if name not in _OPTIONS:
            return f"the cell option {name} is not supported; use {', '.join(_OPTIONS)}"
        if not isinstance(value, _OPTIONS[name]):
            return f"the cell option {name} takes a {_OPTIONS[name].__name__}"
    for kind, needed in _FLOAT_OPTIONS.items():
        given = {name for name in needed if options.get(name, "").strip()}
        if not options.get("label", "").startswith(f"{kind}-"):
            if given:
                return f"a cell with {min(given)} needs a label that starts with {kind}-"
        elif given != needed:
            return f"{options['label']} has no {' or '.join(sorted(needed - given))}"
    return None
