"""The `smallfisheries` command. Each subcommand imports what it needs, so that --help answers at once."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from smallfisheries import __version__
from smallfisheries.console import be_readable, split_command
from smallfisheries.errors import ComputationError, InputError, RenderError

_NAME = {"metavar": "NAME"}
_SWITCH = {"action": "store_true"}


def _list(example: str) -> dict[str, Any]:
    return {"metavar": example, "type": lambda text: [name.strip() for name in text.split(",")]}


_READING_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "sheet": ("the sheet of a workbook, by name or number", _NAME),
    "time_column": ("the column of dates or step numbers", _NAME),
    "stage_column": ("the column that names each row's stage", _NAME),
    "count_column": ("the column of counts, when each row is one stage or a total", _NAME),
    "stages": ("the stages to use, youngest first: columns, or labels", _list("A,B,C")),
    "sites": ("columns that each hold one site's counts", _list("A,B,C")),
    "indices": ("columns that each hold an index of the stock", _list("A,B,C")),
    "site_column": ("the column that names each row's site or index", _NAME),
    "where": (
        "use only these rows; repeat it for more values",
        {"metavar": "COLUMN=VALUE", "action": "append"},
    ),
    "effort": ("the column of fishing effort, for catch per unit of effort", _NAME),
    "average": ("take each haul, trip or visit as one unit of effort", _SWITCH),
    "trip_column": ("the column that numbers the trips, whose effort counts once", _NAME),
    "size_column": ("the column of lengths or weights to group into classes", _NAME),
    "breaks": ("the limits between size classes", _list("10,20,30")),
    "mean_weights": ("one animal's weight in each class, if the catch is weighed", _list("1,2,4")),
    "ages": ("the classes are ages, though their headings do not say so", _SWITCH),
    "plus_group": ("the oldest age holds all older animals too", _SWITCH),
    "closed": ("steps without fishing, such as 2020-06..2020-08, or Jun,Jul", _list("STEPS")),
    "keep": ("steps to keep though they look closed, partial or mistyped", _list("STEPS")),
    "missing": ("codes that stand for a missing value", _list("9999,-9")),
    "step": ("day, week, fortnight, month, quarter or year: the length of a time step", {"metavar": "UNIT"}),
    "date_order": ("how to read a date such as 01/02/2005", {"metavar": "dmy|mdy"}),
    "decimal": ("how to read a count such as 1,234", {"metavar": "point|comma"}),
    "encoding": ("the encoding of a text file, such as cp1252", _NAME),
}


def _reading_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `read_survey`, with the other flags that were given, for the commands it proposes."""
    defaults = vars(_parser().parse_args(["assess", "FILE"]))
    given = {
        name: value for name, value in vars(options).items() if value != defaults[name] and name != "counts"
    }
    reading = {name: given.pop(name) for name in _READING_OPTIONS if name in given}
    return reading | {"other_flags": given}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="smallfisheries",
        description="Build the replication of Wulfing (2023), check its claims, or assess your own fishery.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    render = commands.add_parser("render", help="build the book as HTML and PDF")
    render.set_defaults(run=_render)
    render.add_argument("--output", type=Path, default=Path("_book"), metavar="DIR", help="default: _book")
    render.add_argument(
        "--engine", choices=("auto", "quarto", "builtin"), default="auto", help="default: Quarto if installed"
    )
    render.add_argument(
        "--strict", action="store_true", help="exit with 1 if a worded conclusion is overturned"
    )
    render.add_argument("--no-cache", action="store_true", help="compute everything afresh")

    article = commands.add_parser("article", help="write one chapter as an article, for PDF and Word")
    article.set_defaults(run=_article)
    article.add_argument("chapter", metavar="CHAPTER", help="such as octopus or two-patch")
    article.add_argument("--csl", type=Path, metavar="FILE", help="a citation style; default: the book's")
    article.add_argument(
        "--output", type=Path, default=Path("_articles"), metavar="DIR", help="default: _articles"
    )

    changes = commands.add_parser("changes", help="mark up what differs from the published edition")
    changes.set_defaults(run=_changes)
    changes.add_argument(
        "--since",
        metavar="REVISION",
        help="compare with this commit instead, prose too, and write a Word file",
    )
    changes.add_argument("--json", action="store_true", help="print JSON instead of the short form")
    changes.add_argument("--no-cache", action="store_true", help="compute everything afresh")

    accept = commands.add_parser("accept", help="make this run the published edition")
    accept.set_defaults(run=_accept)

    assess = commands.add_parser("assess", help="judge from a file of counts how far a stock has fallen")
    assess.set_defaults(run=_assess)
    assess.add_argument("counts", type=Path, metavar="COUNTS", help="a CSV, TSV, xlsx, xls or ods file")
    assess.add_argument("--json", action="store_true", help="print JSON instead of text")
    assess.add_argument("--details", action="store_true", help="print every result, not one screen")
    assess.add_argument(
        "--report", type=Path, metavar="FILE", help="also write a report: FILE.html or FILE.pdf"
    )
    reading = assess.add_argument_group("reading the file (a refusal prints the options that it needs)")
    for name, (meaning, settings) in _READING_OPTIONS.items():
        reading.add_argument(f"--{name.replace('_', '-')}", help=meaning, **settings)
    fitting = assess.add_argument_group("fitting")
    fitting.add_argument(
        "--reference",
        default="start",
        metavar="FIRST..LAST",
        help="the step or period to judge the stock against, such as 1990..1995; default: the start",
    )
    fitting.add_argument(
        "--rebuild-years", type=int, default=10, metavar="N", help="to rebuild a fallen stock in; default: 10"
    )
    fitting.add_argument(
        "--breeding", help="the stages that breed; default: the last, unless they are ages", **_list("B,C")
    )
    fitting.add_argument(
        "--resamples", type=int, metavar="N", help="of Wood's fit; default: 10000, or 1000 above ten stages"
    )
    fitting.add_argument("--seed", type=int, default=1, metavar="N", help="of the random draws; default: 1")
    fitting.add_argument(
        "--no-stage-model", action="store_true", help="skip the stage rates, which take some seconds"
    )

    claims = commands.add_parser("claims", help="recompute each published claim and print its verdict")
    claims.set_defaults(run=_claims)
    claims.add_argument("--json", action="store_true", help="print a JSON list instead of text")
    return parser


def _print_json(value: object) -> None:
    """JSON has no NaN or infinity: an undefined number is null."""
    print(json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=2))


def _render(options: argparse.Namespace) -> int:
    from smallfisheries.paths import book_root
    from smallfisheries.render import render_book
    from smallfisheries.render.run import announce

    print(f"Building the book in {book_root()}.", file=sys.stderr)
    book = render_book(options.output, options.engine, cache=not options.no_cache)
    print(f"HTML: {book.html}\nPDF:  {book.pdf}")
    announce(book.overturned)
    return int(options.strict and bool(book.overturned))


def _article(options: argparse.Namespace) -> int:
    from smallfisheries.paths import book_root
    from smallfisheries.render.article import write_article
    from smallfisheries.render.run import announce

    written, run = write_article(book_root(), options.chapter, options.output, options.csl)
    print(*(f"Written: {path}" for path in written), sep="\n")
    announce(run.overturned())
    return 0


def _changes(options: argparse.Namespace) -> int:
    from smallfisheries.changes.redline import write_redline
    from smallfisheries.changes.terminal import short_form
    from smallfisheries.paths import book_root

    comparison, written = write_redline(book_root(), options.since, cache=not options.no_cache)
    if options.json:
        _print_json(comparison.as_json())
    else:
        print(short_form(comparison))
    print("", *(f"Written: {path}" for path in written), sep="\n", file=sys.stderr)
    return 0


def _accept(options: argparse.Namespace) -> int:
    from smallfisheries.changes.accept import accept
    from smallfisheries.paths import book_root

    print(accept(book_root()))
    return 0


def _check_report_target(target: Path, source: Path) -> None:
    if target.exists() and source.exists() and target.samefile(source):
        raise InputError(f"The report would overwrite the counts in {source}. Choose another name.")
    if target.suffix.lower() not in (".html", ".pdf"):
        raise InputError(f"--report needs a name that ends in .html or .pdf, not {target.name}.")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"Cannot write the report to {target}: give a file name in a folder that exists.")


def _check_proposal(survey: Any) -> None:
    # Imported only if a command is to be suggested, so that a large file is read in less memory.
    from smallfisheries.assess.choices import check_proposal

    check_proposal(survey)


def _assess(options: argparse.Namespace) -> int:
    if options.report:
        _check_report_target(options.report, options.counts)
    from smallfisheries.reading.options import Options
    from smallfisheries.reading.proposals import Trials

    reading = Options(str(options.counts), **_reading_keywords(options))
    survey = Trials(reading.path, _check_proposal).read(reading)
    from smallfisheries.assess import as_json, as_text, assess
    from smallfisheries.assess.choices import parse_reference

    result = assess(
        survey,
        breeding=options.breeding,
        resamples=options.resamples,
        seed=options.seed,
        stage_model=not options.no_stage_model,
        reference=parse_reference(options.reference),
        rebuild_years=options.rebuild_years,
    )
    if options.json:
        _print_json(as_json(result))
    else:
        print(as_text(result, options.details))
    if options.report:
        from smallfisheries.assess.report import save_report

        save_report(result, options.counts, options.report)
        print(f"\nReport: {options.report}", file=sys.stderr)
    return 0


def _claims(options: argparse.Namespace) -> int:
    from smallfisheries.claims_text import as_text
    from smallfisheries.thesis.claims import check_claims
    from smallfisheries.thesis.notice import ledger_caveat

    entries = check_claims()
    if caveat := ledger_caveat():
        print(caveat.replace("`", ""), end="\n\n", file=sys.stderr if options.json else sys.stdout)
    if options.json:
        _print_json([entry.as_json() for entry in entries])
    else:
        print(as_text(entries))
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    be_readable()
    options = _parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        words, commands = split_command(str(error))
        print(f"smallfisheries: {words}" + f"\n{commands}" * bool(commands), file=sys.stderr)
        return 2
    except (ComputationError, RenderError) as error:
        print(f"smallfisheries: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has gone; Python would complain again while flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
