"""Score the status on real stocks: take each assessed series as the truth, and survey it with noise.

The file is a CSV with the columns stock, year and biomass, such as an extract of the RAM Legacy Stock
Assessment Database. None comes with the project.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from smallfisheries.assess import assess
from smallfisheries.inference.status import FALLS
from smallfisheries.reading import Survey

CHANCE_BINS = (0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1)


def survey_stocks(table: pd.DataFrame, noise: float, surveys: int, seed: int) -> pd.DataFrame:
    """A row for each survey of each stock and each reference: what `assess` said, beside the true change."""
    rng, rows = np.random.default_rng(seed), []
    for _, stock in table.query("biomass > 0").groupby("stock"):
        biomass = stock.set_index("year")["biomass"].sort_index()
        for _ in range(surveys if len(biomass) >= 3 else 0):
            counts = (biomass * rng.lognormal(0, noise, len(biomass))).to_frame("Count")
            years = range(counts.index[0], counts.index[-1] + 1)
            result = assess(Survey(counts.reindex(years), "year", "totals", "a simulation", None, (), ()))
            warned = any(" rests on " in warning for warning in result.warnings)
            for reference, status in (("start", result.status), ("recent", result.recent_status)):
                level = result.trend_fit.level(reference)
                if level.first in biomass:
                    truth, (low, high) = biomass.iloc[-1] / biomass[level.first], level.interval
                    said = {"status": status, "covered": low <= truth <= high, "warned": warned}
                    chances = {fall: level.probability_of_fall(fall) for fall in FALLS}
                    rows.append({"reference": reference, "truth": truth} | said | chances)
    return pd.DataFrame(rows)


def score_status(results: pd.DataFrame) -> pd.DataFrame:
    """By reference and true change: the per cent given each status, covered, and told what they rest on."""
    truth = results["truth"]
    kind = np.select([truth <= 0.5, truth < 1], ["halved", "fell less"], "held or rose")
    shares = pd.get_dummies(results["status"]).join(results[["covered", "warned"]])
    groups = shares.groupby([results["reference"], kind])
    return (100 * groups.mean()).assign(surveys=groups.size())


def score_chances(results: pd.DataFrame) -> pd.DataFrame:
    """By stated chance of a fall of 30, 50 or 80 %: its mean, and the per cent that were real."""
    chances = results.melt("truth", list(FALLS), "fall", "stated")
    chances["real"] = chances["truth"] <= 1 - chances["fall"]
    groups = chances.groupby(pd.cut(chances["stated"], CHANCE_BINS, include_lowest=True), observed=True)
    return (100 * groups[["stated", "real"]].mean()).assign(statements=groups.size())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stocks", type=Path, help="a CSV file with the columns stock, year and biomass")
    parser.add_argument("--noise", type=float, default=0.25, help="the SD of the log noise; default: 0.25")
    parser.add_argument("--surveys", type=int, default=10, help="of each stock; default: 10")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    table = pd.read_csv(options.stocks)
    if missing := {"stock", "year", "biomass"} - set(table):
        parser.error(f"{options.stocks} has no column named {' or '.join(sorted(missing))}")
    results = survey_stocks(table, options.noise, options.surveys, options.seed)
    print(f"{table['stock'].nunique()} stocks; intervals held the truth in {results['covered'].mean():.1%}")
    print(f"A warning said what the status rests on in {results['warned'].mean():.1%}")
    for scores in (score_status(results), score_chances(results)):
        print(f"\n{scores.round(1).to_string()}")


if __name__ == "__main__":
    main()
