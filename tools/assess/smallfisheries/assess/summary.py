"""An assessment as plain text and as JSON."""

import math
import textwrap
from dataclasses import asdict
from itertools import chain
from typing import Any

import pandas as pd

from smallfisheries.assess import sections
from smallfisheries.assess.assessment import Assessment
from smallfisheries.assess.outlook import TRIAL_GAIN
from smallfisheries.console import split_command
from smallfisheries.inference.status import FALLS
from smallfisheries.matrix import Fit
from smallfisheries.matrix.life_history import TRAITS
from smallfisheries.prose import one_line, sig

_WIDTH = 100
_TREND_KEYS = ("growth_rate", "interval", "probability_of_decline", "change", "change_interval")
_MODEL_KEYS = ("matrix", "survival", "fecundity", "stable_stage", "reproductive_value", "elasticity")


def _wrapped(text: str, label: str = "") -> str:
    """A command stays whole, on a line of its own, so that it can be pasted."""
    words, command = split_command(text)
    indent = " " * (len(label) + 2)
    lines = textwrap.fill(
        words, _WIDTH, initial_indent=f"  {label}", subsequent_indent=indent, break_on_hyphens=False
    )
    return f"{lines}\n{indent}{command}" if command else lines


def _lines(block: sections.Block) -> list[str]:
    if isinstance(block, str):
        return [_wrapped(block)]
    if isinstance(block, sections.Warnings):
        return [_wrapped(warning, "Warning: ") for warning in block.texts]
    if isinstance(block, Fit):
        names = [one_line(stage) for stage in block.model.stages]
        matrix = pd.DataFrame(block.model.matrix, names, names)
        cells = matrix.to_string(float_format=lambda value: sig(value, 4), line_width=_WIDTH)
        return [_wrapped("From column to row."), textwrap.indent(cells, "    ")]
    rows = [list(map(one_line, row)) for row in block]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if isinstance(block, tuple):
        return [_wrapped(text, label.ljust(widths[0] + 2)) for label, text in rows]
    return [f"    {'   '.join(map(str.ljust, row, widths))}".rstrip() for row in rows]


def _footer(result: Assessment) -> str:
    survey = result.survey
    columns = one_line(survey.counts.columns[0])
    if survey.sites is not None:
        columns = f"{survey.sites.shape[1]:,} {'indices' if survey.is_index else 'sites'}"
    if (count := survey.counts.shape[1]) > 1:
        columns = f"{count} classes ({columns} to {one_line(survey.counts.columns[-1])})"
    effort = "as an index" if survey.is_index else "with effort"
    if not result.outlook.allows_for_effort:
        effort = "without effort, so more fishing looks like more fish"
    doubts = len(survey.notes) + len(survey.ignored)
    check = f"{doubts} note{'s' * (doubts > 1)} on " if doubts else ""
    return textwrap.fill(
        f"Read {len(survey.counts):,} {result.unit}s of {columns}, {effort}. Add --details for {check}how "
        "the file was read, and the other results.",
        _WIDTH,
        break_on_hyphens=False,
    )


def as_text(result: Assessment, details: bool = True) -> str:
    """Write an assessment as text: the status, the trend and closures, and then the details.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    details : bool
        Every length of closure, the stage rates, how the file was read, and Wood's fit. Without them the
        text fits one screen, as `smallfisheries assess` prints it.

    Examples
    --------
    >>> from smallfisheries.assess import assess
    >>> from smallfisheries.reading import Survey
    >>> totals = pd.DataFrame({"Catch": [520, 470, 455, 390, 370, 310, 305, 260]}, range(2011, 2019))
    >>> as_text(assess(Survey(totals, "year", "totals", "a notebook", None, (), ()))).splitlines()[0]
    'Status: fallen'
    """
    shown = sections.answer(result)
    if details:
        shown |= sections.details(result) | sections.appendix(result)
    elif not result.stories:
        shown[_footer(result)] = []
    return "\n\n".join("\n".join(chain([title], *map(_lines, blocks))) for title, blocks in shown.items())


def _plain(value: Any) -> Any:
    """With lists for tuples, as JSON would give them back."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _wood_json(result: Assessment) -> dict[str, Any]:
    fit, traits, sample = result.fit, result.traits, result.sample
    return {
        **{name: fit and getattr(fit.model, name).tolist() for name in _MODEL_KEYS},
        "r_squared": fit and fit.r_squared.tolist(),
        "growth_rate": fit and fit.model.growth_rate,
        "growth_rate_interval": sample and sample.interval,
        "probability_of_decline": sample and sample.probability_of_decline,
        "bootstrap": sample and {"resamples": sample.draws, "failed": sample.failed, "seed": result.seed},
        "life_history": traits and {name: getattr(traits, name) for name in TRAITS},
        "life_history_undefined": traits and dict(traits.reasons),
        "closures": fit
        and [
            {
                "closure": name,
                "steps_closed": math.fsum(closure.schedule),
                "period": result.period,
                "break_even_gain": closure.break_even(fit.model),
            }
            for name, closure in result.closures.items()
        ],
        "why_no_fit": result.why_no_fit,
    }


def _status_json(result: Assessment) -> dict[str, Any]:
    levels, plan = result.standing.levels, result.rebuilding
    names = {level: name for name, level in levels.items()}
    described = {
        name: {
            "first": str(level.first),
            "last": str(level.last),
            "status": result.standing.status(name),
            "change": level.change,
            "interval": level.interval,
            "probability_of_fall": {f"{fall:g}": level.probability_of_fall(fall) for fall in (0, *FALLS)},
        }
        for name, level in levels.items()
    }
    return {
        "status": result.status,
        "recent_status": result.recent_status,
        "levels": dict.fromkeys(("reference", "recent", "peak", "recent_peak")) | described,
        "rebuilding": plan
        and {
            "target": names[plan.target],
            "years": plan.years,
            "pace": names[plan.pace] if plan.pace else "trend",
            "growth_rate": plan.growth_rates[0],
            "closures": [asdict(row) for row in plan.advice],
        },
    }


def as_json(result: Assessment) -> dict[str, Any]:
    """Give an assessment as plain values, under the keys that docs/assess.md lists.

    Parameters
    ----------
    result : Assessment
        From `assess`.

    Returns
    -------
    dict
        With NaN for an undefined number, and None for a result that was not made.

    Examples
    --------
    >>> from smallfisheries.assess import assess
    >>> from smallfisheries.reading import Survey
    >>> totals = pd.DataFrame({"Catch": [520, 470, 455, 390, 370, 310, 305, 260]}, range(2011, 2019))
    >>> values = as_json(assess(Survey(totals, "year", "totals", "a notebook", None, (), ())))
    >>> values["verdict"], round(values["trend"]["growth_rate"], 1), values["matrix"]
    ('declining', 0.9, None)
    """
    survey, outlook, rates = result.survey, result.outlook, result.rates
    values = {
        **_status_json(result),
        "verdict": result.verdict,
        "trend": {key: getattr(outlook.trend, key) if outlook.informative else None for key in _TREND_KEYS},
        "steady_interval": outlook.trend.steady_interval,
        "steps_to_settle": outlook.steps_to_settle,
        "closure_advice": [asdict(row) | {"trial_gain": TRIAL_GAIN} for row in outlook.advice],
        "stage_rates": {
            "skipped": rates.skipped,
            "entries": [asdict(rate) for rate in rates.entries],
            "life_history": {name: asdict(rate) for name, rate in rates.traits.items()},
            "warnings": rates.warnings,
        },
        "time_unit": result.unit,
        "stages": list(map(str, survey.counts.columns)),
        "breeding_stages": sections.breeding(result),
        "reading": {
            "source": survey.source,
            "layout": survey.layout,
            "title": survey.title,
            "first": str(survey.counts.index[0]),
            "last": str(survey.counts.index[-1]),
            "steps": len(survey.counts),
            "transitions": sections.transitions(result),
            "gaps": result.gaps,
            "ignored": survey.ignored,
            "notes": survey.notes,
            "effort": survey.options.effort,
            "ages": survey.ages,
            "fixed_sample": outlook.constant,
            "basis": survey.basis,
            "index": survey.is_index,
            "sites": None if survey.sites is None else list(survey.sites),
        },
        "stories": [
            {"name": story.name, "command": story.command, "status": story.trend.status}
            | {key: getattr(story.trend, key) for key in _TREND_KEYS}
            for story in result.stories
        ],
        **_wood_json(result),
        "total_trend": result.trend and asdict(result.trend),
        "warnings": result.warnings,
    }
    return {key: _plain(value) for key, value in values.items()}
