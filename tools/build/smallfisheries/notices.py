"""Puts the changes from the published edition into words, for `thesis.notice`."""

import json
import re
from collections.abc import Collection, Iterator
from itertools import groupby, islice
from textwrap import shorten

from smallfisheries.assumptions import Assumptions
from smallfisheries.edition import Change, changed_code, changed_values
from smallfisheries.prose import Markdown, one_line, series, warning
from smallfisheries.thesis.notice import SUBJECTS

TITLE = "Built from changed inputs"  # theme/tested.lua looks for this
_MOST_PER_FILE, _LONGEST = 12, 300
_OF_CHANGED_CODE = (
    "Equations and accounts of method describe the published code. "
    "A result that is put down to the thesis's method, fit or model comes from the changed code. "
)


def changed_inputs(assumptions: Assumptions, subjects: Collection[str]) -> Markdown | None:
    chosen = {"chance", *subjects} if subjects else SUBJECTS
    changes = [*changed_values(assumptions, chosen), *changed_code(chosen)]
    if not changes:
        return None
    lines = "\n".join(_listed(changes, _MOST_PER_FILE if subjects else len(changes)))
    files = {change.file for change in changes}
    rivals = "assumptions.toml" in files and files & {"data/literature.toml", "data/scenarios.toml"}
    return warning(
        TITLE,
        f"This build differs from the published edition.\n\n{lines}\n\n"
        + "Where `assumptions.toml` and a data file both change a value, the first has the say. "
        * bool(rivals)
        + _OF_CHANGED_CODE * changes[-1].file.startswith("src/")
        + "Numbers, tables and figures follow. A conclusion that no longer holds is struck through, and a "
        "passage that has lost its footing is marked. The thesis is still judged on its own inputs.",
    )


def _listed(changes: list[Change], most: int) -> Iterator[str]:
    for file, in_file in groupby(changes, lambda change: change.file):
        told = [_in_words(change) for change in islice(in_file, most)]
        if more := len(list(in_file)):
            told.append(f"and there are {more:,} more changes, which the appendix on rerunning lists")
        yield f"- In `{file}`, {'; '.join(told)}."


def _in_words(change: Change) -> str:
    is_code = change.file.startswith("src/")
    old, new = (_literal(value) if is_code else _value(value) for value in (change.old, change.new))
    key = change.key if is_code else _literal(change.key)
    if change.old is None:
        return f"{key} is {new}, and is new"
    return f"{key} had {old}, which is gone" if change.new is None else f"{key} is {new}, not {old}"


def _value(value: object) -> str:
    return f"{value:.10g}" if type(value) in (int, float) else _literal(json.dumps(value, ensure_ascii=False))


def _literal(text: object) -> str:
    """As code, in which no mark has a meaning but Quarto's `{{<`."""
    words = shorten(one_line(text), _LONGEST, placeholder=" …").replace("{{<", "{ {<")
    ticks = "`" * (1 + max(map(len, re.findall("`+", words)), default=0))
    return f"{ticks} {words} {ticks}" if len(ticks) > 1 or words.startswith("{") else f"`{words}`"


def ledger_caveat() -> str:
    files = dict.fromkeys(change.file for change in changed_code(["ledger"]))
    return bool(files) * (
        f"The code that judges the thesis has been changed, in {series(f'`{file}`' for file in files)}. "
        "A claim that fails here may fail because of that change, and is no evidence against the thesis. "
        "The ledger's notes were worded for the published code, although their numbers follow this run."
    )
