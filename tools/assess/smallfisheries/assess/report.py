"""An assessment as one self-contained report, with the book's figures and tables."""

import re
from pathlib import Path

from smallfisheries import __version__
from smallfisheries.assess import sections, wood
from smallfisheries.assess.assessment import Assessment
from smallfisheries.console import split_command
from smallfisheries.figures import matrix as figures
from smallfisheries.figures.style import BookFigure
from smallfisheries.figures.trend import side_by_side, totals
from smallfisheries.matrix import Fit
from smallfisheries.prose import escape, one_line
from smallfisheries.render import write_report
from smallfisheries.tables import matrix as tables
from smallfisheries.tables.markdown import table

_PROJECTED_STEPS = 36


class _Page:
    """Markdown and its pictures."""

    def __init__(self, result: Assessment) -> None:
        self.result = result
        self.blocks: list[str] = []
        self.images: dict[str, bytes] = {}

    def write(self, *blocks: str) -> None:
        self.blocks.extend(blocks)

    def figure(self, label: str, figure: BookFigure, caption: str, alt: str) -> None:
        self.images[f"{label}.png"] = figure.png()
        self.write(f'![{caption}]({label}.png){{#fig-{label} width=100% fig-alt="{alt}"}}')

    def section(self, heading: str, blocks: list[sections.Block]) -> None:
        self.write(heading)
        for block in blocks:
            self._block(block)

    def _block(self, block: sections.Block) -> None:
        if isinstance(block, str):
            words, command = split_command(block)
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", command))])
            self.write(escape(words), *[f"{fence}\n{command}\n{fence}"] * bool(command))
        elif isinstance(block, sections.Warnings):
            if block.texts:
                self.section('::: {.callout-warning title="Before you use this"}', [*block.texts])
                self.write(":::")
        elif isinstance(block, Fit):
            self.write(tables.entries(block, self.result.sample).text)
        elif block:
            rows = [list(map(escape, row)) for row in block]
            header = ["Item", "Value"] if isinstance(block, tuple) else rows.pop(0)
            self.write(table(header, rows, text_columns=range(len(header))).text)


def _first_page(page: _Page, result: Assessment) -> None:
    standing, outlook = result.standing, result.outlook
    (title, (statement, *status)), *rest = sections.answer(result).items()
    page.section(f"## {title}\n\n**{escape(str(statement))}**", status)
    if result.stories:
        page.section(f"### {rest[0][0]}", rest[0][1])
        page.figure(
            "stories",
            side_by_side({story.name: story.trend for story in result.stories}, result.unit),
            "Each way to read the file, in its own units.",
            "A panel for each series, with its values as points and its fitted line inside a band.",
        )
    elif outlook.informative:
        level = standing.lost or standing.levels["reference"]
        figure = totals(
            outlook.trend, result.unit, outlook.measure, reference=level, sites=result.survey.sites
        )
        if len(filled := result.filled_in):
            figure.axes[0].plot(filled, outlook.trend.smoothed["observed"].iloc[filled], "wo", ms=2, zorder=4)
            figure.legends[0].texts[0].set_text("Total (hollow if partly filled in)")
        page.figure(
            "trend",
            figure,
            f"{outlook.measure}, and the stock that best explains it. The status assumes that catches follow "
            f"abundance{', at steady effort' * (not outlook.allows_for_effort)}.",
            "The totals through time as points, with the fitted stock as a line inside a band.",
        )
        # Headings of their own would not fit the page.
        page.write(*(f"**{title}.** {escape(str(words))}" for title, (words,) in rest))


def _wood_figures(page: _Page, result: Assessment, results: wood.WoodResults) -> None:
    def in_units(figure: BookFigure) -> BookFigure:
        for axes in figure.axes:
            if result.survey.effort is not None and "count" in axes.get_ylabel().lower():
                axes.yaxis.label.set_text("Per unit effort")
        return figure

    fit = results.fit
    page.figure(
        "fit",
        in_units(figures.observed_and_fitted(fit, result.unit)),
        f"Observed counts, one-step predictions and residuals, for at most {figures.MOST_PANELS} stages.",
        "For each stage, observed and predicted counts through time, beside their differences.",
    )
    # Growth on average must not be drawn into the future of a stock that has since fallen.
    if results.shows_projection and (result.verdict == "declining" or not result.standing.lost):
        page.figure(
            "projection",
            in_units(figures.projection(fit.model.project(fit.last_counts, _PROJECTED_STEPS), result.unit)),
            "The last complete counts, projected forward by Wood's matrix. It is not a forecast.",
            "Projected counts of each stage on a linear and a logarithmic scale.",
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
    page = _Page(result)
    _first_page(page, result)
    for title, blocks in sections.details(result).items():
        page.section(f"## {title}", blocks)
    page.write(
        "## Methods",
        f"Made by smallfisheries {__version__} from {escape(source.name)}. The status, the trend and the "
        "closure advice come from a state-space model of the totals, which keeps sampling noise apart from "
        "real change (Dennis et al. 2006, *Ecological Monographs* 76). Ranges are Bayesian 95% intervals."
        + " The stage rates come from a state-space model of the counts by stage."
        * bool(result.stage_fit)
        + " Wood's fit is a quadratic programme (Caswell 2001, *Matrix Population Models*), applied to a "
        "small-scale fishery by Wulfing (2023, MSc thesis, University of New Hampshire). Its intervals are "
        "percentiles over resampled transitions, which are pairs of consecutive steps with no gap."
        * bool(result.fit),
    )
    for title, blocks in sections.appendix(result).items():
        page.section(f"## Appendix. {title}" if title == wood.TITLE else f"### {title}", blocks)
    if results := result.wood:
        _wood_figures(page, result, results)
    title = f"Stock assessment: {one_line(result.survey.title or source.name)}"
    write_report("\n\n".join(page.blocks), title=title, images=page.images, target=target)
