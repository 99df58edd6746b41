"""What an assessment says, in order. The text and the report both set these sections, so they agree."""

from typing import NamedTuple

from smallfisheries.assess import stories, wood
from smallfisheries.assess.assessment import Assessment
from smallfisheries.matrix import Fit
from smallfisheries.prose import sig
from smallfisheries.reading.proposals import MOST_COMMANDS
from smallfisheries.reading.spelling.words import listed
from smallfisheries.tables.matrix import break_even_text, trait_labels

_MOST_GAPS_LISTED = 12


class Warnings(NamedTuple):
    texts: list[str]


# A paragraph, warnings, a table under its headings, labelled lines, or Wood's matrix. All text is plain.
Block = str | Warnings | list[list[str]] | tuple[tuple[str, str], ...] | Fit
Sections = dict[str, list[Block]]


def answer(result: Assessment) -> Sections:
    """What stands alone: one screen, or the first page."""
    standing, outlook = result.standing, result.outlook
    if result.stories:
        return {
            standing.title: [standing.statement, stories.table(result.stories)],
            "To choose, run one of these": [story.choice for story in result.stories[:MOST_COMMANDS]],
        }
    status: list[Block] = [*filter(None, (standing.statement, result.survey.basis))]
    status.append(Warnings([*result.survey.warnings, *outlook.warnings]))
    if not outlook.informative:
        return {standing.title: [*status, *outlook.next_steps]}
    return {
        standing.title: [*status, standing.table, standing.meaning],
        standing.trend_title: [outlook.finding],
        "Closures": [result.advice],
    }


def details(result: Assessment) -> Sections:
    outlook, rates, advice = result.outlook, result.rates, result.rebuilding or result.outlook
    sections: Sections = {}
    if advice.advice:
        sections["Closures by length"] = [advice.advice_table, outlook.gain_means]
    if outlook.informative and not outlook.withheld:
        notes = " ".join([outlook.growth_factor, *outlook.next_steps])
        sections["More on the trend"] = [notes, outlook.assumes]
    return sections | {
        "Stage rates": [rates.statement, rates.rows, Warnings(rates.warnings)],
        "How the file was read": [_reading(result)],
    }


def _reading(result: Assessment) -> tuple[tuple[str, str], ...]:
    survey, gaps, times = result.survey, result.gaps, result.survey.counts.index
    effort = survey.options.effort or ("each haul or trip" if survey.options.average else "given")
    effort = (
        "allowed for in the index" if survey.is_index else f"{effort}; all results are per unit of effort"
    )
    filled = listed(times[result.filled_in], _MOST_GAPS_LISTED)
    missed = filled and f"some series were not counted, and were filled in, in {filled}"
    return (
        ("File", f"{survey.source}; {survey.layout}"),
        ("Ages" if survey.ages else "Stages", ", ".join(map(str, survey.counts.columns))),
        *([("Breeding", ", ".join(breeding(result)))] if result.pattern else []),
        ("Effort", effort if result.outlook.allows_for_effort else "not given"),
        ("Period", f"{times[0]} to {times[-1]} ({len(times)} steps, {transitions(result)} transitions)"),
        ("Time step", survey.step or "not stated"),
        ("Gaps", "; ".join(filter(None, (listed(gaps, _MOST_GAPS_LISTED), missed))) or "none"),
        ("Ignored", "; ".join(survey.ignored) or "nothing"),
        *(("Note", note) for note in survey.notes),
    )


def transitions(result: Assessment) -> int:
    complete = result.survey.catch_per_effort.notna().all(axis=1).to_numpy()
    return int((complete[:-1] & complete[1:]).sum())


def breeding(result: Assessment) -> list[str]:
    pattern = result.pattern
    return [pattern.stages[source] for source in pattern.sources[~pattern.is_survival]] if pattern else []


def appendix(result: Assessment) -> Sections:
    """Wood's fit."""
    if (results := result.wood) is None:
        return {wood.TITLE: [f"Not made. {result.why_no_fit}"]}
    model, traits = results.fit.model, results.traits
    history = tuple(
        (
            label,
            f"undefined: {traits.reasons[name]}" if name in traits.reasons else sig(getattr(traits, name)),
        )
        for name, label in trait_labels(result.unit).items()
    )
    sections: Sections = {
        wood.TITLE: [wood.PURPOSE, results.growth + results.resampling, Warnings(results.warnings)],
        f"Wood's matrix, per {result.unit}": [results.fit],
        "Life history, if this matrix were right": [
            f"For an animal that starts in {model.stages[0]}.",
            history,
        ],
    }
    if results.shows_closures:
        gains = tuple((name, break_even_text(closure, model)) for name, closure in result.closures.items())
        sections["Break-even closures, if this matrix were right"] = [gains, results.gain_means]
    return sections
