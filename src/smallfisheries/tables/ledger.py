"""The ledger as a scorecard and as tables."""

from collections import Counter
from collections.abc import Sequence

from smallfisheries.ledger import Entry, Verdict
from smallfisheries.prose import Markdown
from smallfisheries.tables.markdown import table


def tally(entries: Sequence[Entry], *, thesis_only: bool = False) -> Counter[Verdict]:
    return Counter(entry.verdict for entry in entries if entry.claim.in_thesis or not thesis_only)


def scorecard(entries: Sequence[Entry]) -> Markdown:
    groups = [
        tally([entry for entry in entries if entry.claim.id.startswith(part)], thesis_only=True)
        for part in ("octopus", "patches")
    ]
    groups += [tally([entry for entry in entries if not entry.claim.in_thesis]), tally(entries)]
    rows = [[verdict.capitalize(), *(group[verdict] for group in groups)] for verdict in Verdict]
    totals = ["**Claims checked**", *(f"**{group.total()}**" for group in groups)]
    return table(["Verdict", "Thesis: octopus", "Thesis: two patches", "Drafts", "All"], [*rows, totals])


def claims(entries: Sequence[Entry], verdict: Verdict) -> Markdown:
    """The claims with one verdict. Only columns that say something for that verdict are kept."""
    chosen = [entry for entry in entries if entry.verdict is verdict]
    columns = {
        "Claim": (8, [entry.claim.says for entry in chosen]),
        "Printed in": (5, [entry.claim.source for entry in chosen]),
        "Printed": (4, [entry.claim.show(entry.claim.printed) for entry in chosen]),
        "Ours": (4, [entry.claim.show(entry.recomputed) for entry in chosen]),
        {Verdict.WITH_SETTING: "Setting", Verdict.DIFFERS: "Cause"}.get(verdict, "Why"): (
            8,
            [entry.explanation for entry in chosen],
        ),
        "See": (4, [f"@{entry.claim.see}" for entry in chosen]),
    }
    if verdict is Verdict.NOT_SUPPORTED:
        del columns["Printed"], columns["Ours"]
    if verdict is Verdict.REPRODUCED:
        del columns["Why"]
    widths, cells = zip(*columns.values(), strict=True)
    rows = list(zip(*cells, strict=True)) or [("None in this run", *[""] * (len(columns) - 1))]
    text = [number for number, title in enumerate(columns) if title not in ("Printed", "Ours")]
    return table(list(columns), rows, text_columns=text, widths=widths)
