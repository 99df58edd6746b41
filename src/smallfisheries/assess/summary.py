"""An assessment as plain text and as JSON."""

import math
import textwrap
from dataclasses import asdict
from typing import Any

import pandas as pd

from smallfisheries.assess.assessment import Assessment
from smallfisheries.matrix.life_history import TRAITS
from smallfisheries.prose import num, one_line, sig, span
from smallfisheries.tables.matrix import break_even_text, trait_labels

_MOST_GAPS_LISTED = 12
_WIDTH = 100

ASSUMES = (
    "The method assumes that counts are proportional to abundance, with steady effort and every stage "
    "equally catchable. Noise in the counts biases λ low, and the interval does not allow for that."
)
GAIN_MEANS = (
    "The gain is the rise in every survival rate and fecundity, while closed, at which the stock holds "
    "steady. A gain in brackets would take some stage's survival past 1."
)


def reading(result: Assessment) -> list[tuple[str, str]]:
    """How the file was read, as labelled lines of plain text."""
    survey, model, gaps = result.survey, result.fit.model, result.gaps
    listed = ", ".join(gaps[:_MOST_GAPS_LISTED]) or "none"
    if len(gaps) > _MOST_GAPS_LISTED:
        listed += f" and {len(gaps) - _MOST_GAPS_LISTED} more"
    times = survey.counts.index
    return [
        ("File", f"{survey.source}; {survey.layout}"),
        ("Stages", ", ".join(model.stages)),
        ("Breeding", ", ".join(_breeding(result))),
        ("Period", f"{times[0]} to {times[-1]} ({len(times)} steps, {result.fit.transitions} transitions)"),
        ("Time step", survey.step or "not stated"),
        ("Gaps", listed),
        ("Ignored", "; ".join(survey.ignored) or "nothing"),
        *(("Note", note) for note in survey.notes),
    ]


def _breeding(result: Assessment) -> list[str]:
    pattern = result.fit.pattern
    return [pattern.stages[source] for source in pattern.sources[~pattern.is_survival]]


def growth(result: Assessment) -> list[str]:
    sentences = [result.headline]
    if sample := result.sample:
        fitted = len(sample.entries)
        failures = f"; {num(sample.failed)} more could not be fitted" if sample.failed else ""
        sentences.append(
            f"The stock declines in {num(sample.probability_of_decline * fitted)} of {num(fitted)} "
            f"resamples (seed {result.seed}{failures})."
        )
    if trend := result.trend:
        sentences.append(
            f"As a check, total counts change by a factor of {num(trend.growth_rate, 3)} per {result.unit} "
            f"(95% interval {span([trend.low, trend.high], 3)})."
        )
    return sentences


def _wrapped(text: str, label: str = "") -> str:
    return textwrap.fill(
        one_line(text), _WIDTH, initial_indent=f"  {label}", subsequent_indent=" " * (len(label) + 2)
    )


def as_text(result: Assessment) -> str:
    model, traits = result.fit.model, result.traits
    names = [one_line(stage) for stage in model.stages]
    matrix = pd.DataFrame(model.matrix, names, names).to_string(
        float_format=lambda value: sig(value, 4), line_width=_WIDTH
    )
    sections = {
        "How the file was read": [_wrapped(text, f"{label:<11}") for label, text in reading(result)],
        f"Matrix per {result.unit}, from column to row": [textwrap.indent(matrix, "  ")],
        "Growth": [_wrapped(sentence) for sentence in growth(result)],
        f"Life history, from {names[0]}": [
            _wrapped(
                f"undefined: {traits.reasons[name]}"
                if name in traits.reasons
                else sig(getattr(traits, name)),
                f"{label:<38}",
            )
            for name, label in trait_labels(result.unit).items()
        ],
        "Break-even closures": [
            *(f"  {name:<24}{break_even_text(closure, model)}" for name, closure in result.closures.items()),
            _wrapped(GAIN_MEANS),
        ],
        "Warnings": [_wrapped(warning, "- ") for warning in (*result.warnings, ASSUMES)],
    }
    return "\n\n".join("\n".join([title, *lines]) for title, lines in sections.items())


def as_json(result: Assessment) -> dict[str, Any]:
    """Plain values, with NaN where a quantity is undefined."""
    survey, fit, sample = result.survey, result.fit, result.sample
    model = fit.model
    return {
        "time_unit": result.unit,
        "stages": list(model.stages),
        "breeding_stages": _breeding(result),
        "reading": {
            "source": survey.source,
            "layout": survey.layout,
            "title": survey.title,
            "first": str(survey.counts.index[0]),
            "last": str(survey.counts.index[-1]),
            "steps": len(survey.counts),
            "transitions": fit.transitions,
            "gaps": result.gaps,
            "ignored": list(survey.ignored),
            "notes": list(survey.notes),
        },
        **{
            name: getattr(model, name).tolist()
            for name in (
                "matrix",
                "survival",
                "fecundity",
                "stable_stage",
                "reproductive_value",
                "elasticity",
            )
        },
        "r_squared": fit.r_squared.tolist(),
        "growth_rate": model.growth_rate,
        "growth_rate_interval": sample and list(sample.interval),
        "probability_of_decline": sample and sample.probability_of_decline,
        "bootstrap": sample and {"resamples": sample.draws, "failed": sample.failed, "seed": result.seed},
        "total_trend": result.trend and asdict(result.trend),
        "life_history": {name: getattr(result.traits, name) for name in TRAITS},
        "life_history_undefined": dict(result.traits.reasons),
        "closures": [
            {
                "closure": name,
                "steps_closed": math.fsum(closure.schedule),
                "period": result.period,
                "break_even_gain": closure.break_even(model),
            }
            for name, closure in result.closures.items()
        ],
        "warnings": result.warnings,
    }
