"""Tells a reader when a page was built from other inputs or choices than it was written for.

A page only compares digests with the record of the published edition. If any differs, a tool says how.
"""

import json
from pathlib import Path
from typing import Any

from smallfisheries.assumptions import Assumptions
from smallfisheries.errors import InputError
from smallfisheries.paths import book_root, shipped_root
from smallfisheries.prose import Markdown, finding, provided, series, warning
from smallfisheries.seam import load, on_demand
from smallfisheries.thesis.code import changed_since
from smallfisheries.thesis.explorers.embedding import Embedded

__getattr__ = on_demand(__name__)

FOLDER = "published"
SUBJECTS = ("chance", "octopus", "closures", "calibration", "two_patch", "sobol", "claims", "ledger")
_COPIED_BY_SCRIPTS = {
    "closures": ("octopus", "matrix/closures.py", "thesis/explorers/closures.py"),
    "patches": ("two_patch", "patches/equations.py", "patches/coordinates.py"),
}


def record_file(name: str) -> Path:
    """A folder that holds only a book and its data goes by the package's record."""
    own = book_root() / FOLDER / name
    return own if own.is_file() else shipped_root() / FOLDER / name


def published_values(subject: str) -> dict[str, dict[str, Any]]:
    """Each subject has its own file, so that accepting a change to one reruns no page of another."""
    try:
        return json.loads(record_file(f"{subject}.json").read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {FOLDER}/{subject}.json ({error}). Restore it from the sources."
        ) from None


def changed_inputs(assumptions: Assumptions, *subjects: str) -> Markdown | None:
    """A callout that gives the old and new value of each changed input, or nothing.

    The subjects are "octopus" (the counts and the matrix), "closures", "calibration", "two_patch", "sobol",
    "claims" and "ledger" (the code behind it). Without any, it lists every change, however many there are.
    """
    for subject in ("chance", *subjects) if subjects else SUBJECTS:
        record = published_values(subject)
        edited = changed_since(record["digests"], record["checksums"])
        if edited or assumptions.by_name([subject]) != record["assumptions.toml"]:
            return load("notices").changed_inputs(assumptions, subjects)
    return None


def ledger_caveat() -> str:
    """What must be said before any verdict if the code behind the ledger has changed; otherwise nothing."""
    return "" if code_is_as_published("ledger") else load("notices").ledger_caveat()


def code_is_as_published(subject: str, *files: str) -> bool:
    """All the subject's code, or only these files of it."""
    record = published_values(subject)
    names = files or [name for name in record["digests"] if not name.startswith("data/")]
    return not changed_since({name: record["digests"][name] for name in names}, record["checksums"])


def fit_is_as_published() -> bool:
    return code_is_as_published("octopus", "matrix/wood.py", "matrix/fit.py")


def sliders(explorer: Embedded) -> Embedded | Markdown:
    """An explorer's script has its own copy of a model's equations, and so cannot follow an edit to them."""
    if code_is_as_published(*_COPIED_BY_SCRIPTS[explorer.kind]):
        return explorer
    words = "They would run the published equations, which this run's code has changed."
    return Markdown(
        f':::: {{.content-visible when-format="html"}}\n{warning("The sliders are off", words)}\n::::'
    )


def thesis_method() -> str:
    """Words for Wood's fit, which credit the thesis with it only while its code is as published."""
    return "the thesis's method" if fit_is_as_published() else "this run's method"


def of_the_thesis(holds: object, words: str) -> Markdown:
    """A finding on the thesis's own inputs. To fail under changed code is no evidence against it."""
    return provided(holds or code_is_as_published("ledger"), finding(holds, words))


def changed_choices(own: object, usual: object) -> Markdown | None:
    """A callout if a cell's choices are no longer those that the other pages use, or nothing."""
    if not (changed := [f"`{name}`" for name, value in vars(own).items() if value != getattr(usual, name)]):
        return None
    return warning(
        "A cell's choices were changed",
        f"This chapter changes {series(changed)}. Its results and words follow, and the other pages do not.",
    )
