"""The ledger as `smallfisheries claims` prints it."""

import textwrap
from dataclasses import asdict
from typing import Any

from smallfisheries.ledger.scores import score
from smallfisheries.ledger.verdicts import Entry, Scatter, Verdict

_AGREEING = (Verdict.REPRODUCED, Verdict.WITH_SETTING)
_BEST_FIRST = (*_AGREEING, Verdict.DIFFERS, Verdict.CONDITIONAL, Verdict.NOT_SUPPORTED)
_COLUMNS = 100


def as_text(entries: list[Entry]) -> str:
    """The entries by verdict and then the thesis's score, as `smallfisheries claims` prints them.

    Examples
    --------
    >>> from smallfisheries.ledger.verdicts import Claim, Evidence
    >>> claim = Claim("octopus.growth_rate", "Thesis 5.6", "Growth", 0.982, "sec-growth", precision=0.001)
    >>> as_text([Entry(claim, Evidence(0.9817))]).splitlines()[:2]
    ['Reproduced: 1 of 1', '  Growth (Thesis 5.6): printed 0.982, ours 0.982']
    """
    counted = [entry.verdict for entry in entries if entry.counted]
    lines = []
    for verdict in _BEST_FIRST:
        lines += [f"{verdict.capitalize()}: {counted.count(verdict)} of {len(counted)}"]
        lines += [line for entry in entries if entry.verdict is verdict for line in _entry_lines(entry)]
        lines += [""]
    return "\n".join([*lines, f"The thesis alone, {score(entries)}"])


def _entry_lines(entry: Entry) -> list[str]:
    claim = entry.claim
    headline = ": ".join(filter(None, (f"{claim.says} ({claim.source})", entry.comparison)))
    lines = textwrap.wrap(headline, _COLUMNS, initial_indent="  ", subsequent_indent="    ")
    notes = [entry.explanation, claim.later and f"Later: {claim.later}"]
    for note in notes if entry.counted else ["Counted with the claim that it repeats"]:
        lines += textwrap.wrap(note, _COLUMNS, initial_indent=" " * 6, subsequent_indent=" " * 6)
    return lines


def as_json(entry: Entry) -> dict[str, Any]:
    claim, route = entry.claim, entry.evidence.by_route
    value = entry.recomputed
    return {
        **{key: getattr(claim, key) for key in ("id", "source", "says", "printed", "precision", "see")},
        "recomputed": bool(value) if claim.precision is None else value,
        "by_printed_route": asdict(route) if isinstance(route, Scatter) else route,
        "verdict": entry.verdict.value,
        "explanation": entry.explanation,
        "only_rounding": entry.only_rounding,
        "only_a_slip": entry.only_a_slip,
        "counted": entry.counted,
        "later": claim.later,
    }
