"""An assessment as one self-contained report, with the book's figures and tables."""

import re
from collections.abc import Sequence
from pathlib import Path

from smallfisheries import __version__
from smallfisheries.assess import stories, summary, wood
from smallfisheries.assess.assessment import Assessment
from smallfisheries.assess.outlook import TRIAL_GAIN
from smallfisheries.console import split_command
from smallfisheries.figures import matrix as figures
from smallfisheries.figures.style import BookFigure
from smallfisheries.figures.trend import side_by_side, totals
from smallfisheries.matrix import Closure, least_gains, leave_one_out
from smallfisheries.prose import Markdown, escape, one_line
from smallfisheries.render import write_report
from smallfisheries.tables import matrix as tables
from smallfisheries.tables.markdown import table

_WIDEST_MATRIX = 6
_PROJECTED_STEPS = 36
_MOST_PANELS = 6


class _Page:
    """Markdown and its pictures."""

    def __init__(self) -> None:
        self.blocks: list[str] = []
        self.images: dict[str, bytes] = {}

    def write(self, *blocks: str) -> None:
        self.blocks.extend(blocks)

    def figure(self, label: str, figure: BookFigure, caption: str, alt: str) -> None:
        self.images[f"{label}.png"] = figure.png()
        self.write(f'![{caption}]({label}.png){{#fig-{label} width=100% fig-alt="{alt}"}}')

    def table(self, label: str, body: Markdown, caption: str) -> None:
        self.write(body.text, f": {caption} {{#tbl-{label}}}")

    def warn(self, title: str, warnings: Sequence[str]) -> None:
        if not warnings:
            return
        self.write(f'::: {{.callout-warning title="{title}"}}')
        for words, command in map(split_command, warnings):
            self.write(escape(words))
            if command:
                fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", command))])
                self.write(f"{fence}\n{command}\n{fence}")
        self.write(":::")


def _answer(page: _Page, result: Assessment) -> None:
    """The first page, which stands alone."""
    standing, outlook = result.standing, result.outlook
    page.write(f"## {standing.title}", f"**{escape(standing.statement)}**")
    if result.stories:
        _stories(page, result)
        return
    page.write(escape(result.survey.basis or ""))
    page.warn("Before you use this report", [*result.survey.warnings, *standing.warnings])
    if not outlook.informative:
        page.write(*map(escape, outlook.next_steps))
        return
    header, *rows = (list(map(escape, row)) for row in standing.table)
    page.write(table(header, rows, widths=[4, 4, 6, 7]).text, escape(standing.meaning))
    level = standing.lost or standing.levels["reference"]
    page.figure(
        "trend",
        totals(outlook.trend, result.unit, outlook.measure, reference=level, sites=result.survey.sites),
        f"{outlook.measure}, and the stock that best explains it. The status assumes that catches follow "
        f"abundance{', at steady effort' * (not outlook.allows_for_effort)}.",
        "The totals through time as points, with the fitted stock as a line inside a band.",
    )
    page.write(f"**{standing.trend_title}.** {escape(outlook.finding)}")
    page.write(f"**Closures.** {escape(result.advice)}")


def _stories(page: _Page, result: Assessment) -> None:
    header, *rows = (list(map(escape, row)) for row in stories.table(result.stories))
    page.write(table(header, rows, text_columns=(0, 1, 2, 3), widths=[5, 4, 4, 9]).text)
    page.figure(
        "stories",
        side_by_side({story.name: story.trend for story in result.stories[:_MOST_PANELS]}, result.unit),
        "The first rows of the table, each in its own units."
        if len(rows) > _MOST_PANELS
        else "Each way to read the file, in its own units.",
        "A panel for each series, with its values as points and its fitted line inside a band.",
    )
    page.warn("To choose, run one of these", [story.choice for story in result.stories])


def _details(page: _Page, result: Assessment) -> None:
    outlook, advice = result.outlook, result.rebuilding or result.outlook
    if advice.advice:
        header, *rows = advice.advice_table
        page.write("## Closures by length")
        caption = f"What each length of closure must achieve. {outlook.gain_means}"
        page.table("advice", table(header, rows, widths=[len(title) + 8 for title in header]), caption)
    if outlook.informative:
        page.write("## More on the trend", escape(" ".join([outlook.growth_factor, *outlook.next_steps])))
        page.write(*map(escape, outlook.assumes))


def _stage_rates(page: _Page, result: Assessment) -> None:
    rates = result.rates
    page.write("## Stage rates", escape(rates.statement))
    if rates.rows:
        rows = (list(map(escape, row)) for row in rates.rows)
        page.table("rates", table(["Rate or trait", "Estimate"], rows), "What the stage model finds.")
    page.warn("Before you use these rates", rates.warnings)


def _reading(page: _Page, result: Assessment) -> None:
    page.write("## How the file was read")
    rows = ([label, escape(text)] for label, text in summary.reading(result))
    page.table(
        "reading",
        table(["Item", "Read as"], rows, text_columns=(0, 1), widths=[1, 5]),
        "Check that this is what you meant. A transition is a pair of consecutive steps with no gap.",
    )


class _WoodSections:
    def __init__(self, page: _Page, result: Assessment, results: wood.WoodResults) -> None:
        self.page, self.result, self.results, self.unit = page, result, results, result.unit
        self.fit, self.model = results.fit, results.fit.model

    def write(self) -> None:
        results = self.results
        self.page.write(wood.PURPOSE, escape(" ".join([results.growth, *results.resampling])))
        self.page.warn("Before you use this fit", results.warnings)
        self.matrix()
        self.growth()
        self.life_history()
        if results.shows_closures:
            self.closures()

    def _in_units(self, figure: BookFigure) -> BookFigure:
        if self.result.survey.effort is not None:
            for axes in figure.axes:
                if "count" in axes.get_ylabel().lower():
                    axes.yaxis.label.set_text("Per unit effort")
        return figure

    def matrix(self) -> None:
        moves = (
            "survive to the next age"
            if self.result.survey.ages
            else "stay in its stage or grow into the next"
        )
        self.page.write(
            "### The fitted matrix",
            f"Each {self.unit}, an animal may {moves}, and the breeding "
            "stages add recruits to the first. The rates are those that best predict each set of counts "
            "from the one before (@fig-fit), with none negative and no stage's survival above 1. Survival "
            "includes fishing.",
        )
        count = len(self.model.stages)
        if count <= _WIDEST_MATRIX:
            self.page.table("matrix", tables.matrix(self.model), f"The matrix, per {self.unit}.")
        self.page.table("entries", tables.entries(self.fit, self.result.sample), "The estimated entries.")
        shown = f" Only {figures.MOST_PANELS} of the {count} stages are drawn." * (
            count > figures.MOST_PANELS
        )
        self.page.figure(
            "fit",
            self._in_units(figures.observed_and_fitted(self.fit, self.unit)),
            f"Observed counts, one-step predictions and residuals.{shown}",
            "For each stage, observed and predicted counts through time, beside their differences.",
        )

    def growth(self) -> None:
        if sample := self.result.sample:
            self.page.write(
                "### Growth",
                "@fig-growth shows how far λ moves when the transitions are resampled, or one is left out.",
            )
            self.page.figure(
                "growth",
                figures.growth_uncertainty(self.fit, sample, leave_one_out(self.fit), self.unit),
                "Uncertainty in the growth factor λ. Red resamples decline and blue ones do not.",
                "A histogram of bootstrap growth factors, and the estimate with each transition left out.",
            )
        if not self.results.shows_projection:
            return
        path = self.model.project(self.fit.last_counts, _PROJECTED_STEPS)
        self.page.write(
            "### Projection",
            "@fig-projection shows what the matrix implies if nothing changes. It is not a forecast.",
        )
        self.page.figure(
            "projection",
            self._in_units(figures.projection(path, self.unit)),
            "The last complete counts, projected forward.",
            "Projected counts of each stage on a linear and a logarithmic scale.",
        )

    def life_history(self) -> None:
        labels = tables.trait_labels(self.unit)
        self.page.write(
            "### Life history",
            "The traits in @tbl-traits are those of an animal that starts in "
            f"{escape(self.model.stages[0])}.",
            *(
                f"{labels[name]} is undefined: {escape(why)}."
                for name, why in self.results.traits.reasons.items()
            ),
        )
        self.page.table(
            "traits", tables.traits(self.model, self.unit, self.result.sample), "Life-history traits."
        )
        self.page.table(
            "stages",
            tables.stage_structure(self.model),
            "Each stage's long-run share, its worth to future generations, and its survival per "
            f"{self.unit}.",
        )
        self.page.figure(
            "perturbations",
            figures.perturbations(self.fit),
            "How λ responds to an absolute (a) or proportional (b) change in each entry.",
            "Heat maps of the sensitivity and elasticity of the growth factor.",
        )

    def closures(self) -> None:
        self.page.write("### Closures, if this matrix were right", self.results.gain_means)
        caption = "Break-even closures."
        if self.result.sample:
            caption += (
                " The last two columns try one gain on every resample: the share that the closure sustains, "
                "and the share in which some stage's survival had to be capped at 1."
            )
        self.page.table(
            "closures",
            tables.closures(self.model, self.result.closures, self.result.sample, TRIAL_GAIN),
            caption,
        )
        if Closure([1]).break_even(self.model) == 0:
            self.page.write("This matrix does not decline, so it needs no closure to break even.")
            return
        self.page.figure(
            "break-even",
            figures.break_even(self.model, self.result.period, self.unit),
            "The gain that each length of closure needs.",
            "Curves of break-even gain against the length of the closure.",
        )
        if len(self.model.stages) <= figures.MOST_PANELS:
            self.page.figure(
                "least-gains",
                figures.least_gains(least_gains(self.model)),
                "The lasting gain that stops the decline, when given to fecundity or to one stage's "
                "survival alone.",
                "A bar for fecundity and for each stage.",
            )


def save_report(result: Assessment, source: Path, target: Path) -> None:
    """Write an assessment as one file, whose first page stands alone.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    source : Path
        The file of counts, whose name the report gives.
    target : Path
        An .html or .pdf file. An earlier one is replaced only once the report is complete.
    """
    page = _Page()
    for section in (_answer, _details, _stage_rates, _reading):
        section(page, result)
    page.write(
        "## Methods",
        f"Made by smallfisheries {__version__} from {escape(source.name)}. The status, the trend and the "
        "closure advice come from a state-space model of the totals, which keeps sampling noise apart from "
        "real change (Dennis et al. 2006, *Ecological Monographs* 76). The stage rates come from a "
        "state-space model of the counts by stage. Their ranges are Bayesian 95% intervals.",
    )
    if results := result.wood:
        page.write(
            f"## Appendix. {wood.TITLE}",
            "Wood's fit is a quadratic programme (Caswell 2001, *Matrix Population Models*), applied to a "
            "small-scale fishery by Wulfing (2023, MSc thesis, University of New Hampshire). Its intervals "
            "are percentiles over resampled transitions.",
        )
        _WoodSections(page, result, results).write()
    else:
        page.write(escape(f"Wood's fit, the thesis's method, was not made. {result.why_no_fit}"))
    title = f"Stock assessment: {one_line(result.survey.title or source.name)}"
    write_report("\n\n".join(page.blocks), title=title, images=page.images, target=target)
