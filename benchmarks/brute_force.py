"""The adaptive method and the thesis's regression, each against a Monte Carlo campaign of the same FE runs.

python benchmarks/brute_force.py tower281
python benchmarks/brute_force.py lattice

The FE runs are kept in the folder, so the same command resumes. Name steps to run only those: the regression and
the adaptive method are then compared with the folder's campaign, if it has one.
"""

import argparse
import math
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import brute_force_lattice as lattice
import brute_force_regression as regression
import brute_force_tower281 as tower281
import numpy as np
from numpy.typing import NDArray

from cases.tower281 import FRAME
from coupling import AdaptiveStudy, Campaign, Results, Runner, Samples, Table, read_results, write_results
from reliability import Variable

PROBLEMS = {"tower281": tower281, "lattice": lattice}
STEPS = ("campaign", "regression", "adaptive", "mesh")
MODES = (*tower281.THESIS_MODES, "wire_rupture")
FAILURE = "failure"
TOY = {"samples": 32, "points": 32, "seeds": 1, "budget": 46, "workers": 1}

# What the adaptive method is given: the least margin alone, or each mode's capacity over its demand.
GIVEN: dict[str, dict[str, dict[str, Any]]] = {
    "tower281": {
        "least margin": {"job": tower281.margin},
        "each mode": {"job": tower281.analyse, "modes": MODES, "demand": 1.0},
    },
    "lattice": {"margin": {"job": lattice.margin}},
}


def campaign(name: str, samples: int) -> Campaign:
    limit_states = {FAILURE: lambda values: values["margin"]}
    if name == "tower281":
        groups = {"the thesis's modes": tower281.THESIS_MODES} | {mode: (mode,) for mode in MODES}
        for title, modes in groups.items():
            limit_states[title] = lambda values, modes=modes: np.min([values[each] for each in modes], axis=0) - 1
    return Campaign(PROBLEMS[name].analyse, Samples(PROBLEMS[name].VARIABLES, samples), limit_states=limit_states)


def counted(brute: Results) -> Iterator[str]:
    jobs = brute.tables["jobs"]
    yield f"{len(jobs)} FE runs: {dict(Counter(jobs['status'].tolist()))}"
    for row in brute.tables["probabilities"].rows():
        yield (
            f"{row['limit_state']}: {row['failed']:.0f} failed, {row['undecided']:.0f} undecided, pf {row['pf']:.4f}, "
            f"95 % interval {row['interval_lower']:.4f} to {row['interval_upper']:.4f}"
        )
    if "first_failure" in jobs.columns:
        yield f"first to fail in the collapses: {dict(Counter(jobs['first_failure'][jobs['margin'] <= 0].tolist()))}"


def sharpened(jobs: Table, variables: Mapping[str, Variable], toy: bool) -> Iterator[str]:
    """The campaign's pf with a control variate, which takes out most of the luck of its draws.

    A quadratic is fitted to one half of the runs, and its pf is corrected by its mistakes on the other half, and
    the other way round. A poor quadratic makes that less precise, and does not bias it.
    """
    if (len(jobs) < 1000 and not toy) or (jobs["status"] != "done").any():
        return
    first, second = np.triu_indices(len(variables) + 1)

    def terms(values: Mapping[str, NDArray] | Table) -> NDArray:
        scores = np.column_stack([each.to_standard(values[name]) for name, each in variables.items()])
        scores = np.column_stack([np.ones(len(scores)), scores])
        return scores[:, first] * scores[:, second]

    known, g, odd = terms(jobs), np.log1p(jobs["margin"]), np.arange(len(jobs)) % 2 == 1
    fits = np.column_stack([np.linalg.lstsq(known[half], g[half], rcond=None)[0] for half in (odd, ~odd)])
    mistakes = (g <= 0).astype(float) - (np.where(odd, known @ fits[:, 1], known @ fits[:, 0]) <= 0)
    draws = Samples(variables, 10**3 if toy else 10**6)
    fresh = np.concatenate([(terms(each) @ fits <= 0).mean(axis=1) for each in draws.blocks(1)])
    error = math.sqrt(mistakes.var() / len(mistakes) + fresh.var() / len(fresh))
    yield f"with a control variate: pf {fresh.mean() + mistakes.mean():.4f} +- {1.96 * error:.4f} at 95 %"


def compared(learned: Results, brute: Results | None) -> str:
    found = learned.figures
    pf, lower, upper = found["pf"], found["pf_lower"], found["pf_upper"]
    text = f"pf {pf:.4f}, {lower:.4f} to {upper:.4f}, {found['fe_runs']:.0f} FE runs, "
    text += f"{found['unanswered']:.0f} unanswered ({found['stopped']})"
    if brute:
        [row] = brute.tables["probabilities"].where(limit_state=FAILURE).rows()
        overlap = lower <= row["interval_upper"] and row["interval_lower"] <= upper
        text += f"; {pf / (row['pf'] or math.nan) - 1:+.1%} from the campaign"
        text += f", whose pf is {'inside' if lower <= row['pf'] <= upper else 'outside'}"
        text += f" and whose interval {'overlaps' if overlap else 'DOES NOT OVERLAP'}"
    leaders = list(learned.tables["ranking"].rows())[:3]
    return f"{text}; " + ", ".join(f"{row['variable']} {row['share']:.2f}" for row in leaders)


def mesh_errors(runner: Runner, samples: int) -> Iterator[str]:
    """Tower 281's coarse mesh against the case's own, on the campaign's first samples."""
    draws = Samples(tower281.VARIABLES, samples)
    coarse, fine = (
        Campaign(partial(tower281.analyse, elements), draws).run(runner).tables["jobs"]
        for elements in (tower281.ELEMENTS, FRAME.elements)
    )
    for mode in MODES:
        yield f"{mode}: within {np.abs(coarse[mode] / fine[mode] - 1).max():.3%} on {samples} samples"
    yield f"least margin: within {np.abs(coarse['margin'] - fine['margin']).max():.1e}"


def run(name: str, steps: list[str], options: argparse.Namespace) -> Iterator[str]:
    folder, variables = options.folder / name, PROBLEMS[name].VARIABLES
    stored = folder / "campaign.h5"
    if "campaign" in steps:
        with Runner(options.workers, folder=folder / "campaign") as runner:
            write_results(campaign(name, options.samples).run(runner), stored)
    brute = read_results(stored) if stored.exists() else None
    yield from counted(brute) if brute else ["There is no campaign to compare with."]
    yield from sharpened(brute.tables["jobs"], variables, options.toy) if brute and "campaign" in steps else ()
    if "regression" in steps:
        with Runner(options.workers, folder=folder / "regression") as runner:
            yield from (regression.nominal_lattice if name == "lattice" else regression.nominal_tower281)(
                runner, options.toy
            )
        yield from regression.sampled(brute.tables["jobs"], variables, options.points) if brute else ()
    if "adaptive" in steps:
        for title, given in list(GIVEN[name].items())[: 1 if options.toy else None]:
            for seed in range(options.seeds):
                with Runner(options.workers, folder=folder / "adaptive") as runner:
                    learned = AdaptiveStudy(variables=variables, seed=seed, budget=options.budget, **given).run(runner)
                yield f"{title}, seed {seed}: {compared(learned, brute)}"
                yield from (f"    {text}" for text in (*learned.warnings, *learned.errors))
    if "mesh" in steps and name == "tower281":
        with Runner(options.workers, folder=folder / "mesh") as runner:
            yield from mesh_errors(runner, 1 if options.toy else min(options.samples, 20))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", nargs="?", choices=PROBLEMS, help="by default, both")
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=STEPS)
    parser.add_argument("--samples", type=int, default=5000, help="FE runs of the campaign")
    parser.add_argument("--seeds", type=int, default=5, help="of the adaptive method")
    parser.add_argument("--points", type=int, default=200, help="FE runs to each regression on all the variables")
    parser.add_argument("--budget", type=int, default=200, help="FE runs that the adaptive method may make")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--folder", type=Path, default=Path("brute-force-results"))
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.toy:
            vars(arguments).update(TOY, folder=Path(scratch))
        for problem in [arguments.problem] if arguments.problem else PROBLEMS:
            print(problem)
            # The adaptive step is the same code for both problems, and a toy run has it once.
            steps = STEPS[:2] if arguments.toy and problem == "lattice" else arguments.steps
            for line in run(problem, steps, arguments):
                print(line, flush=True)
