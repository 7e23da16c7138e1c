"""How often AdaptiveStudy is within 10 % of a known pf, and how often its interval holds it.

    python benchmarks/adaptive_seeds.py [--seeds 20] [--only pole] [--problems FILE.json] [--toy]

The pole's reference is Euler's load with a lognormal modulus and load. The truss's is Monte Carlo on its mechanisms,
which are found here by virtual work and owe nothing to the collapse analysis. FILE.json holds formulas with their
pf, as for auto_coverage.py; those run in this process, with no FE model.
"""

import argparse
import itertools
import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import linalg, special

from cases.ten_bar import JOINTS, MEANS, MEMBERS, RESISTANCES, STRUCTURE
from coupling import AdaptiveStudy, collapse, eigen_buckling
from fe_models import Loads, Pole, Steel, Tube
from fe_models.units import KIP
from reliability import LimitState, Lognormal
from reliability.learning.belief import Run
from reliability.learning.loop import NARROW, learn
from reliability.learning.space import Space

HEIGHT, MODULUS, MODULUS_COV, LOAD_COV, ELEMENTS = 10.0, 200e9, 0.06, 0.15, 40
TOY_BUDGET = 40
Trial = Callable[..., tuple[float, float, float, int, str]]
"""From a seed to pf, its bounds, the count of runs and the reason for stopping."""


def tube(modulus: float) -> Tube:
    return Tube(HEIGHT, 12, 0.3, 0.3, 0.008, Steel(450e6, modulus))


def buckling_load(modulus: float) -> float:
    model = Pole(tube(modulus), ELEMENTS).model()
    return eigen_buckling(model, Loads({"top": (0.0, 0.0, -1.0)}), self_weight=False, modes=1).factor


def buckling_margin(modulus: float, load: float) -> float:
    return buckling_load(modulus) - load


def collapse_load(**resistances: float) -> float | dict[str, str]:
    if min(resistances.values()) <= 0:
        return {"failed": "a bar has no strength"}
    return collapse(STRUCTURE, resistances, {"P": KIP}).factor


def truss_pf(samples: int = 10**7) -> float:
    """With one redundant bar, a mechanism is any two bars that yield while the other eight stay rigid."""
    free = [(joint, axis) for joint in JOINTS for axis in (0, 1) if joint != "A" and (joint, axis) != ("D", 1)]
    stretch = np.zeros((len(MEMBERS), len(free)))
    for row, (start, end) in zip(stretch, MEMBERS.values(), strict=True):
        along = np.subtract(JOINTS[end], JOINTS[start]) / math.dist(JOINTS[end], JOINTS[start])
        row[:] = [along[axis] * ((joint == end) - (joint == start)) for joint, axis in free]
    loads = np.array([{("B", 1): -16, ("C", 1): -4}.get(each, 0) for each in free])
    mechanisms = []
    for rigid in itertools.combinations(stretch, len(free) - 1):
        motion = linalg.null_space(np.array(rigid))
        if motion.shape[1] == 1 and abs(work := loads @ motion[:, 0]) > 1e-9:
            mechanisms.append(np.abs(stretch @ motion[:, 0] / work))
    rng, planes = np.random.default_rng(0), np.unique(np.round(mechanisms, 9), axis=0) * MEANS
    blocks = (rng.normal(1, 0.2, (10**5, len(MEANS))) for _ in range(samples // 10**5))
    return float(np.mean([((block @ planes.T).min(axis=1) <= 1).mean() for block in blocks]))


def fe_trial(
    job: Callable, variables: dict, demand: object, seed: int, budget: int = 200
) -> tuple[float, float, float, int, str]:
    summary = AdaptiveStudy(job, variables, demand=demand, seed=seed, budget=budget).run(1).summary
    return tuple(summary[name].value for name in ("pf", "pf_lower", "pf_upper", "fe_runs", "stopped"))


def formula_trial(problem: LimitState, seed: int, budget: int = 200) -> tuple[float, float, float, int, str]:
    def model(points: list[dict[str, float]]) -> list[Run]:
        return [Run({"g": float(problem.margin(point))}) for point in points]

    budget = max(budget, 4 * len(problem.variables))
    found = learn(model, Space(problem.variables), budget=budget, batch=8, tolerance=0.1, seed=seed)
    return found.bounds.pf, found.bounds.lower, found.bounds.upper, found.history[-1][0], found.stopped


def poles() -> Iterator[tuple[str, float, Trial]]:
    euler = math.pi**2 * MODULUS * tube(MODULUS).section(0.0).inertia / (2 * HEIGHT) ** 2
    bias, modulus = buckling_load(MODULUS) / euler, Lognormal(MODULUS, cov=MODULUS_COV)
    of_capacity, of_load = math.log1p(MODULUS_COV**2), math.log1p(LOAD_COV**2)
    spread = math.sqrt(of_capacity + of_load)
    shift = special.ndtr(special.ndtri(1e-5) - math.log(bias) / spread) / 1e-5
    print(f"{ELEMENTS} elements: {100 * (bias - 1):+.4f} % on Euler's load, {100 * (shift - 1):+.2f} % on pf = 1e-5\n")
    for pf in (1e-2, 1e-3, 1e-5):
        load = Lognormal(euler * math.exp(special.ndtri(pf) * spread + (of_load - of_capacity) / 2), cov=LOAD_COV)
        yield "pole, load as demand", pf, partial(fe_trial, buckling_load, {"modulus": modulus}, load)
    yield "pole, load inside the job", pf, partial(fe_trial, buckling_margin, {"modulus": modulus, "load": load}, None)


def row(name: str, pf: float, trial: Trial, seeds: range) -> str:
    start = time.process_time()
    found, lower, upper, runs, stopped = map(np.array, zip(*map(trial, seeds), strict=True))
    errors = 100 * (found / pf - 1)
    cells = [
        name,
        f"{pf:.3g}",
        f"{(np.abs(errors) <= 10).sum()}",
        f"{errors.min():+.1f} to {errors.max():+.1f}",
        f"{((lower <= pf) & (pf <= upper)).sum()}",
        f"{np.median(lower) / pf:.2f} to {np.median(upper) / pf:.3g}",
        f"{np.median(runs):.0f} ({runs.max()})",
        f"{(stopped == NARROW).sum()}",
        f"{(time.process_time() - start) / len(seeds):.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--only", default="", help="run the problems whose names hold this")
    parser.add_argument("--problems", type=Path)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    if options.problems:
        from auto_coverage import read_problems

        problems = read_problems(options.problems).items()
        trials = [
            (name, pf, partial(formula_trial, each)) for name, (each, pf) in problems if len(each.variables) <= 20
        ]
    else:
        truss = partial(fe_trial, collapse_load, RESISTANCES, 1.0)
        trials = [*poles(), ("ten-bar truss", truss_pf(10**5 if options.toy else 10**7), truss)]
    if options.toy:
        options.seeds = 1
        trials = [(name, pf, partial(trial, budget=TOY_BUDGET)) for name, pf, trial in (trials[0], trials[-1])]
    print("| Problem | pf | Within 10 % | Error, % | Covered | Interval / pf | Runs (most) | Narrow | CPU, s |")
    print("| --- " * 9 + "|")
    for name, pf, trial in trials:
        if options.only in name:
            print(row(name, pf, trial, range(options.seeds)), flush=True)


if __name__ == "__main__":
    main()
