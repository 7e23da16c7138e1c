"""Time 10,000 FORM problems as one batch, and one by one in OpenTURNS.

Usage: python benchmarks/form_batch.py [--toy]
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
import openturns as ot
from numpy.typing import NDArray

from reliability import Gumbel, LimitState, Lognormal, form

PROBLEMS = 10_000
ROUNDS = 10
STRENGTH_COV, ICE_STD = 0.12, 6.3

Floats = NDArray[np.float64]


def in_linerisk(strengths: Floats, ices: Floats) -> Floats:
    strength, ice = Lognormal(strengths, cov=STRENGTH_COV), Gumbel(ices, ICE_STD)
    return form(LimitState.of("conductor", lambda R, t: R - 2385 * t - 20260, R=strength, t=ice)).beta


def in_openturns(strengths: Floats, ices: Floats) -> Floats:
    """A symbolic g with exact gradients, built once, and the Abdo-Rackwitz solver at default tolerances."""
    margin, solver = ot.SymbolicFunction(["R", "t"], ["R - 2385 * t - 20260"]), ot.AbdoRackwitz()
    betas = []
    for strength, ice in zip(strengths, ices, strict=True):
        joint = ot.JointDistribution(
            [
                ot.LogNormalMuSigma(strength, STRENGTH_COV * strength).getDistribution(),
                ot.GumbelMuSigma(ice, ICE_STD).getDistribution(),
            ]
        )
        event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.LessOrEqual(), 0.0)
        solver.setStartingPoint([strength, ice])
        analysis = ot.FORM(solver, event)
        analysis.run()
        betas.append(analysis.getResult().getGeneralisedReliabilityIndex())
    return np.array(betas)


def timed(solve: Callable[[Floats, Floats], Floats], strengths: Floats, ices: Floats) -> tuple[Floats, Floats]:
    """The betas, and the seconds of wall and CPU time."""
    start = np.array([time.perf_counter(), time.process_time()])
    betas = solve(strengths, ices)
    return betas, np.array([time.perf_counter(), time.process_time()]) - start


def main(toy: bool) -> None:
    problems = 50 if toy else PROBLEMS
    rng = np.random.default_rng(0)
    strengths, ices = rng.uniform(110e3, 170e3, problems), rng.uniform(5, 15, problems)
    ours, theirs, difference = [], np.zeros(2), 0.0
    # Taking turns exposes both to the same load on the machine. Each round is our whole batch and a tenth of theirs.
    for part in np.array_split(np.arange(problems), ROUNDS):
        betas, seconds = timed(in_linerisk, strengths, ices)
        ours.append(seconds)
        references, seconds = timed(in_openturns, strengths[part], ices[part])
        theirs += seconds
        difference = np.maximum(difference, np.abs(betas[part] - references).max())
    print(f"{problems} problems, beta from {betas.min():.2f} to {betas.max():.2f}, OpenTURNS {ot.__version__}")
    for clock, our, their in zip(("wall", "CPU"), np.mean(ours, axis=0), theirs, strict=True):
        print(f"{clock:4}  linerisk {1e3 * our:.1f} ms  OpenTURNS {their:.2f} s  ratio {their / our:.0f}")
    print(f"largest difference in beta: {difference:.1e}")
    if not difference < 1e-4:
        raise SystemExit("the betas do not agree")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    main(parser.parse_args().toy)
