"""The ledger as a scorecard and as tables."""

import re
from collections.abc import Mapping, Sequence

from smallfisheries.ledger import Claim, Entry, Verdict, score
from smallfisheries.ledger.scores import score_by_model
from smallfisheries.prose import Markdown, one_line
from smallfisheries.seam import on_demand
from smallfisheries.tables.markdown import table

__getattr__ = on_demand(__name__)

_NOTE_TITLES = {
    Verdict.WITH_SETTING: "Setting",
    Verdict.DIFFERS: "Cause",
    Verdict.CONDITIONAL: "Conditions",
    Verdict.NOT_SUPPORTED: "Why",
}


def scorecard(entries: Sequence[Entry]) -> Markdown:
    """A table of `ledger.score` for each chapter of the thesis, and for its other versions.

    It has no total, in which the many cells of one matrix would hide how the other model fared.

    Examples
    --------
    >>> scorecard([]).text.splitlines()[0]
    '| Verdict | Thesis: octopus | Thesis: two patches | Other versions |'
    """
    others = [entry for entry in entries if not entry.claim.in_thesis]
    groups = [*score_by_model(entries), score(others, thesis_only=False)]
    rows: list[list[object]] = [
        ["Reproduced", *(group.reproduced - group.with_setting for group in groups)],
        ["Reproduced with an unprinted setting", *(group.with_setting for group in groups)],
        ["Differs by rounding or a slip", *(group.rounding + group.slips for group in groups)],
        ["Differs in substance", *(group.substance for group in groups)],
        ["Holds under conditions", *(group.conditional for group in groups)],
        ["Not supported", *(group.not_supported for group in groups)],
        ["**Claims checked**", *(f"**{group.checked}**" for group in groups)],
    ]
    return table(["Verdict", "Thesis: octopus", "Thesis: two patches", "Other versions"], rows)


def claims(entries: Sequence[Entry], verdict: Verdict) -> Markdown:
    """A table of the claims with one verdict, in the columns that say something for that verdict.

    Examples
    --------
    >>> claims([], Verdict.CONDITIONAL).text.splitlines()[0]
    '| Claim | Conditions | See |'
    """
    chosen = [entry for entry in entries if entry.verdict is verdict]
    note = _NOTE_TITLES.get(verdict, "")
    widths = {
        Verdict.REPRODUCED: {"Claim": 20, "Printed": 4, "Ours": 4},
        Verdict.WITH_SETTING: {"Claim": 17, note: 13},
        Verdict.DIFFERS: {"Claim": 10, "Printed": 4, "Ours": 4, note: 13},
    }.get(verdict, {"Claim": 11, note: 19}) | {"See": 4}
    by_id = {entry.claim.id: entry.claim for entry in entries}
    rows = [_cells(entry, note, by_id.get(entry.claim.repeats)) for entry in chosen] or [
        {"Claim": "None in this run"}
    ]
    return table(
        list(widths),
        ([_cell(row.get(title, "")) for title in widths] for row in rows),
        text_columns=[column for column, title in enumerate(widths) if title not in ("Printed", "Ours")],
        widths=list(widths.values()),
    )


def counterparts(entries: Sequence[Entry], ours: Mapping[str, str]) -> Markdown:
    """Each figure and table of the thesis, with the label of ours, and the verdicts on its claims.

    Those are the thesis's claims that are printed in it, or that we check in its counterpart.

    Examples
    --------
    >>> counterparts([], {"Figure 1": "fig-life-cycle"}).text.splitlines()[2]
    '| Figure 1 | @fig-life-cycle | No claim is checked |'
    """
    rows = []
    for name, label in ours.items():
        claims = (entry for entry in entries if entry.claim.in_thesis)
        own = [
            e for e in claims if e.claim.see == label or re.search(rf"{name}(?!\d)", _cell(e.claim.source))
        ]
        by_verdict = ([entry for entry in own if entry.verdict is verdict] for verdict in Verdict)
        verdicts = ". ".join(_tally(group, len(own)) for group in by_verdict if group)
        rows.append([name, f"@{label}", _cell(verdicts) or "No claim is checked"])
    return table(["Thesis", "Ours", "Verdict"], rows, text_columns=(0, 1, 2), widths=[3, 3, 16])


def _tally(group: Sequence[Entry], total: int) -> str:
    """Entries with one verdict. Unless they reproduce, each is named."""
    verdict = group[0].verdict
    count = f"{len(group)} of {total}" if total > 1 else "its one claim"
    named = "; ".join(f"“{entry.claim.says}”" for entry in group if entry.counted)
    if repeats := sum(not entry.counted for entry in group):
        named += f"; and {repeats} more with the same cause" * bool(named)
    reproduces = verdict in (Verdict.REPRODUCED, Verdict.WITH_SETTING)
    return f"**{verdict.capitalize()}**, {count}" + f": {named}" * bool(named and not reproduces)


def _cell(text: str) -> str:
    """On one line, and with "Fig." written out, as it is in the captions."""
    return re.sub(r"\bFig(?:\.|(s)\b)", r"Figure\1", one_line(text)).replace("|", r"\|")


def _cells(entry: Entry, note: str, repeated: Claim | None) -> dict[str, str]:
    claim = entry.claim
    first = f"“{repeated.says}” (*{repeated.source}*)" if repeated else "another claim"
    notes = [entry.explanation if entry.counted else f"Counted with {first}, which it repeats"]
    notes += [f"**Later:** {claim.later}"] if claim.later else []
    # Nearly every claim that needs a setting is in words, so that table has no columns for numbers.
    values = entry.comparison if entry.verdict is Verdict.WITH_SETTING else ""
    return {
        "Claim": ": ".join(filter(None, (f"{claim.says} (*{claim.source}*)", values))),
        # A claim in words has no printed value to show.
        "Printed": claim.show(claim.printed) if claim.precision else "",
        "Ours": claim.show(entry.recomputed) if claim.precision else _in_words(entry),
        note: ". ".join(filter(None, notes)),
        "See": f"@{claim.see}",
    }


def _in_words(entry: Entry) -> str:
    return "agrees" if entry.claim.matches(entry.recomputed) else "differs"
