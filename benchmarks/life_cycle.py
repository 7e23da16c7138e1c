"""The life-cycle simulation against NumPy loops over years and all towers, and its memory.

The plain loop is the paper's step D: each year, the loads and then every tower's R_H. The tuned loop is given all of
the simulation's savings but the screening: one comparison for a tower in a year, and the loads of all years at once.
All three draw once for all spans, work in blocks that fit the cache, and add up costs by the same code.
Times are CPU seconds, the least of several runs taken in turn.
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cases.span_optimum import paper_study
from reliability.life_cycle import LifeCycle, LifeCycleEstimates, simulate_lives
from reliability.life_cycle.draws import BLOCK, RENEWAL, Draws, quantile
from reliability.life_cycle.simulation import tally

SPANS, LIFETIMES, REPEATS = range(100, 1500, 100), 20_000, 3


def plain_losses(model: LifeCycle, draws: Draws) -> Iterator[tuple]:
    """Eqs. 6 and 7 for every tower in every year."""
    lives = draws.ranks.shape[1]
    intercepts = 179.2e3 * quantile(model.resistance.strength, draws.ranks)
    by_year = np.reshape(model.loading.parts(draws.ice, draws.wind), (4, model.years, lives))
    for number, layout in enumerate(model.layouts):
        counts = np.empty((model.years, lives), np.int32)
        for year in range(model.years):
            weight, span_weight, push, span_push = by_year[:, year]
            vertical, horizontal = weight + layout.span * span_weight, push + layout.span * span_push
            resistance = intercepts[: layout.towers] * model.remaining[year + 1] - 0.1107 * vertical
            if len(heavy := np.flatnonzero(vertical > 500e3)):
                resistance[:, heavy] = np.where(vertical[heavy] > 570e3, 0.0, 1012e3 - 1.772 * vertical[heavy])
            counts[year] = (horizontal > resistance).sum(axis=0, dtype=np.int32)
        hit = np.flatnonzero(counts)
        yield number, draws.life[hit], draws.year[hit], counts.ravel()[hit]


def tuned_losses(model: LifeCycle, draws: Draws) -> Iterator[tuple]:
    """Every tower in every year, against the factor that the year's storm asks for."""
    strength, lives = model.resistance.strength, draws.ranks.shape[1]
    first = quantile(strength, draws.ranks)
    weight, span_weight, push, span_push = model.loading.parts(draws.ice, draws.wind)
    for number, layout in enumerate(model.layouts):
        needed = model.resistance.needed(weight + layout.span * span_weight, push + layout.span * span_push)
        needed = needed.reshape(model.years, lives) / model.remaining[1:, None]
        strengths, counts = first[: layout.towers].copy(), np.empty((model.years, lives), np.int32)
        for year in range(model.years):
            falls = strengths < needed[year]
            counts[year] = falls.sum(axis=0, dtype=np.int32)
            if model.renewal and counts[year].any():
                tower, life = np.nonzero(falls)
                new = quantile(strength, draws.chance(RENEWAL, year * lives + life, tower))
                strengths[tower, life] = new / model.remaining[year + 1]
        hit = np.flatnonzero(counts)
        yield number, draws.life[hit], draws.year[hit], counts.ravel()[hit]


def looped(losses: Callable, model: LifeCycle, lifetimes: int, seed: int = 0) -> LifeCycleEstimates:
    sizes = [min(BLOCK, lifetimes - start) for start in range(0, lifetimes, BLOCK)]
    tallies = (tally(model, n, losses(model, Draws.of(model, seed, block, n))) for block, n in enumerate(sizes))
    return LifeCycleEstimates.of(model, lifetimes, tallies)


def compare(model: LifeCycle, loops: dict[str, Callable], lifetimes: int, repeats: int) -> None:
    methods = {"screened": simulate_lives} | {name: partial(looped, losses) for name, losses in loops.items()}
    seconds, found = dict.fromkeys(methods, np.inf), {}
    for name in [*methods] * repeats:
        start = time.process_time()
        found[name] = methods[name](model, lifetimes)
        seconds[name] = min(seconds[name], time.process_time() - start)
    ours = found["screened"]
    for name, theirs in found.items():
        same = np.array_equal(theirs.failed, ours.failed) and np.array_equal(theirs.towers_lost, ours.towers_lost)
        print(f"  {name}: {seconds[name]:.3f} s, ratio {seconds[name] / seconds['screened']:.1f}", end=", ")
        print(f"same failures: {same}, costs differ by {np.abs(ours.cost / theirs.cost - 1).max():.1g}")


def main(toy: bool) -> None:
    model = paper_study(SPANS).model()
    lifetimes = 200 if toy else LIFETIMES
    print(f"{len(SPANS)} spans of {lifetimes:,} lifetimes")
    compare(model, {"plain": plain_losses, "tuned": tuned_losses}, lifetimes, REPEATS)
    for count in (lifetimes, 10 * lifetimes):
        tracemalloc.start()
        simulate_lives(model, count)
        print(f"peak memory at {count:,} lifetimes: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()
    print("with renewal")
    compare(replace(model, renewal=True), {"tuned": tuned_losses}, lifetimes, 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    main(parser.parse_args().toy)
