"""The replication ledger: how a published claim is judged, scored and shown."""

import textwrap

from smallfisheries.aliases import moved_names
from smallfisheries.ledger.scores import Score, score
from smallfisheries.ledger.verdicts import Claim, Entry, Verdict, read_claims

__all__ = ["Claim", "Entry", "Score", "Verdict", "as_text", "check_claims", "printed", "score"]
__getattr__ = moved_names(__name__, only="check_claims")

_BEST_FIRST = (
    Verdict.REPRODUCED,
    Verdict.WITH_SETTING,
    Verdict.DIFFERS,
    Verdict.CONDITIONAL,
    Verdict.NOT_SUPPORTED,
)
_COLUMNS = 100


def printed(claim_id: str) -> str:
    """A published value as it was printed, for setting beside ours in a sentence.

    Examples
    --------
    >>> printed("octopus.growth_rate")
    '0.982'
    """
    claim = {claim.id: claim for claim in read_claims()}[claim_id]
    return claim.show(claim.printed)


def as_text(entries: list[Entry]) -> str:
    """The entries by verdict and then the thesis's score, as `smallfisheries claims` prints them.

    Examples
    --------
    >>> from smallfisheries.ledger.verdicts import Evidence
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
