"""Checks every input file before any chapter runs, so that a slip is one line and not a traceback."""

import re
from collections import Counter
from contextlib import chdir
from itertools import product
from typing import Any

from smallfisheries.assumptions import SETTINGS, Assumptions, load_assumptions
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import Wanted, check_table, read_toml
from smallfisheries.paths import AS_PRINTED, data_file
from smallfisheries.render.sources import Book
from smallfisheries.store import Shelf

_PASSED = b"the models take these inputs"


def uses_the_thesis(book: Book) -> bool:
    """Another book may keep what it likes in data/."""
    return any("smallfisheries.thesis" in code.source for chapter in book.chapters for code in chapter.code)


def check_inputs(book: Book, shelf: Shelf | None = None) -> Assumptions | None:
    """The book's assumptions, if it has any. A shelf spares loading the models, if only prose has changed."""
    chosen = book.root / "assumptions.toml"
    assumptions = load_assumptions(chosen) if chosen.exists() else None
    if uses_the_thesis(book):
        with chdir(book.root):
            if not (shelf and shelf.get(_PASSED)):
                _check_octopus()
                _check_two_patches(assumptions or load_assumptions())
                if shelf:
                    shelf.put(_PASSED, True, shelf.inputs.names)
            _check_claims(book)
    return assumptions


def _check_octopus() -> None:
    from smallfisheries.inference import fit_trend
    from smallfisheries.matrix import fit_matrix
    from smallfisheries.thesis.counts.calibration import stored_calibration
    from smallfisheries.thesis.octopus.data import ODD_MONTHS, landings, literature, without

    literature()
    _check_calibration(stored_calibration())
    counts = landings()
    try:
        fit_matrix(counts)
        fit_trend(without(counts, ODD_MONTHS), period=12)
    except (InputError, ComputationError) as error:
        raise InputError(f"landings.csv cannot be fitted, so the book cannot go on. {error}") from None


def _check_calibration(calibration: Any) -> None:
    import pandas as pd

    from smallfisheries.inference import WORLDS
    from smallfisheries.thesis.counts.calibration import (
        CYCLES,
        HISTORIES,
        KEYS,
        LATER_WORLDS,
        LENGTHS,
        REMEDY,
    )

    for column, low, high in (("steps", 1, 10**6), ("share", 0, 1), ("surveys", 1, 10**6)):
        for row in calibration.index[~pd.to_numeric(calibration[column], errors="coerce").between(low, high)]:
            raise InputError(
                f"calibration.csv, line {row + 2}: {column} must be a number from {low} to {high:,}."
            )
    for row in calibration.index[calibration.duplicated(KEYS)]:
        raise InputError(f"calibration.csv, line {row + 2}: this case and measure come twice. Keep one.")
    cases = set(calibration[KEYS[:-1]].itertuples(index=False, name=None))
    wanted = [*product(("stages", "trend"), CYCLES, [*WORLDS, *LATER_WORLDS], LENGTHS)]
    wanted += product(["trend"], ["totals"], HISTORIES, [20])
    for case in (",".join(map(str, each)) for each in wanted if cases and each not in cases):
        raise InputError(f"calibration.csv is incomplete: it has no row for {case}. {REMEDY}")


def _check_two_patches(assumptions: Assumptions) -> None:
    from smallfisheries.patches.scenarios import named_scenarios
    from smallfisheries.thesis.two_patch.experiments import Experiments
    from smallfisheries.thesis.two_patch.robustness import read_stored

    try:
        named_scenarios()
    except InputError:
        _name_the_key_as_written()
        raise
    experiments = Experiments(assumptions)
    for name in named_scenarios(AS_PRINTED):
        if name not in experiments.scenarios:
            raise InputError(f"scenarios.toml: [scenarios.{name}] is missing, and the chapters run it.")
        try:
            experiments.scenario(name)
        except InputError as error:
            raise InputError(f"assumptions.toml, with the scenario {name!r}: {error}") from None
    read_stored()


def _name_the_key_as_written() -> None:
    """The model knows a value as `X1` of a scenario, where the file may have `X` under [start]."""
    tables = read_toml(data_file("scenarios.toml"))
    wanted = {name: setting.wanted for name, setting in SETTINGS.items() if setting.table == "two_patch"}
    wanted |= {"F": Wanted(0, 100, shape="patches"), "X": Wanted(0, 1, shape="patches")}
    named = tables["scenarios"] if isinstance(tables.get("scenarios"), dict) else {}
    for title, table in (
        {"start": tables.get("start")} | {f"scenarios.{k}": v for k, v in named.items()}
    ).items():
        if isinstance(table, dict):
            known = {key: value for key, value in table.items() if key in wanted}
            check_table(f"scenarios.toml, [{title}]", known, wanted, optional=wanted)


def _check_claims(book: Book) -> None:
    from smallfisheries.ledger.verdicts import Evidence, judge, read_claims
    from smallfisheries.thesis.notice import published_values

    claims = read_claims()
    for name, count in Counter(claim.id for claim in claims).items():
        if count > 1:
            raise InputError(f"claims.toml, claim {name!r}: this id is used {count} times. Keep one.")
    judge(claims, {claim.id: Evidence() for claim in claims})
    text = "\n".join(line for chapter in book.chapters for line in chapter.lines.values())
    for name in sorted({*re.findall(r'\bprinted\("([\w.]+)"\)', text)} - {claim.id for claim in claims}):
        raise InputError(f"claims.toml: the claim {name!r} is missing, and {book.locate(name)} quotes it.")
    labels = set(re.findall(r"(?:label: |\{#)([\w-]+)", text))
    for claim in (claim for claim in claims if claim.see not in labels and "ledger.claims(" in text):
        raise InputError(
            f"claims.toml, claim {claim.id!r}: see must be a label in the book, not {claim.see!r}."
        )
    # Only running the checks shows whether a new claim has one.
    known = published_values("claims")["data/claims.toml"]
    if any(f"printed of {claim.id}" not in known for claim in claims):
        from smallfisheries.thesis.claims import check_claims

        check_claims()
