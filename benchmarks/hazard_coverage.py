"""How often the 90 % limits of a fitted 50-year value hold the true one, in seeded records of 30 years."""

import argparse

import numpy as np
from scipy import stats

from reliability.hazard import HazardFit, fit_maxima, fit_peaks

YEARS, RATE = 30, 2.0
GUMBEL, GEV, PARETO = stats.gumbel_r(30, 4), stats.genextreme(-0.1, 30, 4), stats.genpareto(0.1, 3, 2)


def gumbel(random: np.random.Generator, seed: int) -> tuple[HazardFit, float]:
    return fit_maxima(GUMBEL.rvs(YEARS, random), "gumbel", seed), GUMBEL.isf(0.02)


def gumbel_with_zeros(random: np.random.Generator, seed: int) -> tuple[HazardFit, float]:
    return fit_maxima(GUMBEL.rvs(YEARS, random) * (random.random(YEARS) < 0.6), "gumbel", seed), GUMBEL.isf(0.02 / 0.6)


def gev(random: np.random.Generator, seed: int) -> tuple[HazardFit, float]:
    return fit_maxima(GEV.rvs(YEARS, random), "gev", seed), GEV.isf(0.02)


def pareto(random: np.random.Generator, seed: int) -> tuple[HazardFit, float]:
    peaks = PARETO.rvs(random.poisson(RATE * YEARS), random)
    return fit_peaks(peaks, YEARS, 3, "pareto", seed), PARETO.isf(-np.log(0.98) / RATE)


def main(records: int) -> None:
    for record in (gumbel, gev, pareto, gumbel_with_zeros):
        random, sides = np.random.default_rng(0), []
        for seed in range(records):
            fit, truth = record(random, seed)
            sides.append(np.searchsorted(fit.band(50), truth))
        below, inside, above = np.bincount(sides, minlength=3) / records
        print(
            f"{record.__name__:<18} holds it in {inside:.1%}; the truth is below in {below:.1%}, above in {above:.1%}",
            flush=True,
        )
    print(f"The standard error of each coverage is {np.sqrt(0.09 / records):.1%}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", nargs="?", type=int, default=150)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    main(2 if options.toy else options.records)
