"""The regression methods that brute_force.py sets beside its campaigns. Each yields a line to print."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import brute_force_lattice as lattice
import brute_force_tower281 as tower281
import numpy as np

from cases.tower281 import FRAME, LINE, STUDY
from coupling import BrokenConductor, Campaign, Grid, Ice, Runner, Table
from reliability import Fit, LimitState, Lognormal, Variable, form, regress

CAPACITY = Lognormal(1.0, cov=0.10)  # the scatter that a lattice's fragility study gives a member by default
LEVELS = np.linspace(-1, 3, 5)  # of wind and of ice, in standard normal space


def nominal_tower281(runner: Runner, toy: bool) -> Iterator[str]:
    """Sandage's method, as the fragility study has it: four modes, with the scatter of his Table 4.3."""
    ice = Ice(design=float(tower281.VARIABLES["ice"].mean))
    study = replace(STUDY, ice=ice, broken_conductor=BrokenConductor(ratios=()))
    if toy:
        study = replace(study, line=replace(LINE, structure=replace(FRAME, elements=tower281.ELEMENTS)))
    found = study.run(runner).summary
    pf, lower, upper = (found[name].value for name in ("pf", "pf_lower", "pf_upper"))
    yield f"nominal structure, {len(ice.thicknesses)} FE points: pf {pf:.4f}, bounds {lower:.4f} to {upper:.4f}"


def nominal_lattice(runner: Runner, toy: bool) -> Iterator[str]:
    """Its counterpart: the mean tower's load over its collapse load, regressed on the wind and the ice."""
    loads = {name: lattice.VARIABLES[name] for name in ("wind_speed", "ice")}
    levels = {name: [float(each.mean)] for name, each in lattice.VARIABLES.items()}
    levels |= {name: each.from_standard(LEVELS[::2] if toy else LEVELS).tolist() for name, each in loads.items()}
    jobs = Campaign(lattice.margin, Grid(**levels)).run(runner).tables["jobs"].where(status="done")
    fit = regress({name: jobs[name] for name in loads}, 1 / (1 + jobs["value"]), degree=2)
    found = form(
        LimitState.of("collapse", lambda capacity, used, **_: capacity - used, capacity=CAPACITY, used=fit, **loads)
    )
    yield f"nominal structure, {len(jobs)} FE points: pf {found.pf:.4f}"


def _form(fit: Fit, variables: Mapping[str, Variable]) -> float:
    return float(form(LimitState.of("fit", lambda fitted, **_: fitted, fitted=fit, **variables)).pf)


def sampled(jobs: Table, variables: Mapping[str, Variable], points: int) -> Iterator[str]:
    """FORM on polynomials in all the variables, each fitted to another block of the campaign's own runs."""
    jobs = jobs.where(status="done")
    blocks = [slice(start, start + points) for start in range(0, len(jobs) - points + 1, points)]
    responses = {"capacity / demand": jobs["margin"], "demand / capacity": 1 - 1 / (1 + jobs["margin"])}
    for degree, shape in ((1, "linear"), (2, "quadratic")) if blocks else ():
        for ratio, g in responses.items():
            fits = (regress({name: jobs[name][rows] for name in variables}, g[rows], degree) for rows in blocks)
            least, median, greatest = np.percentile([_form(fit, variables) for fit in fits], [0, 50, 100])
            yield (
                f"{shape} fit of {ratio}, {points} FE points: median pf {median:.4f} "
                f"of {len(blocks)} fits, from {least:.4f} to {greatest:.4f}"
            )
