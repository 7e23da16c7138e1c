"""`auto` on the problems of the benchmarks, which say where each expected value comes from."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from reliability import Exponential, LimitState, Lognormal, Normal, Uniform, auto

BENCHMARKS = Path(__file__).resolve().parents[2] / "benchmarks"
HARD = runpy.run_path(str(BENCHMARKS / "hard_problems.py"))
PROBLEMS = HARD["hard_problems"]()
SLOW = {
    "4 of 20 fail",
    "100 design points",
    "plane, 200 variables",
    "outside a sphere, 10",
    "outside a sphere, 100",
    "sum of 50 exponentials",
}


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name not in SLOW])
def test_a_hard_problem_is_within_ten_percent(name):
    problem, pf = PROBLEMS[name]
    estimate = auto(problem)
    assert estimate.converged
    assert estimate.pf == pytest.approx(pf, rel=min(0.1, 4 * estimate.cov), abs=0)


def four_branches(u):
    along = (u[0] + u[1]) / np.sqrt(2)
    across = u[0] - u[1]
    return np.minimum(3 + 0.1 * across**2 - np.abs(along), 7 / np.sqrt(2) - np.abs(across))


def two_bands(a, b):
    apart = np.abs(a - b)
    return np.minimum(0.2 + 0.6 * apart**4 - apart / np.sqrt(2), 5 / np.sqrt(2) - 2.2 - apart)


# Problems of TNO's reliability repository, by its numbers, and two classics. Each pf is otbenchmark's, or is from
# quadrature or a long simulation where that was off.
normals = HARD["normals"]
REFERENCE = {
    "RP8": (
        LimitState.of(
            "g",
            lambda a, b, c, d, wind, weight: a + 2 * b + 2 * c + d - 5 * (wind + weight),
            **dict.fromkeys("abcd", Lognormal(120, 12)),
            wind=Lognormal(50, 10),
            weight=Lognormal(40, 8),
        ),
        7.908e-4,
    ),
    "RP22": (normals(2, lambda u: 2.5 - (u[0] + u[1]) / np.sqrt(2) + 0.1 * (u[0] - u[1]) ** 2), 4.207e-3),
    "RP25": (normals(2, lambda u: np.maximum(u[0] ** 2 - 8 * u[1] + 16, 32 - 16 * u[0] + u[1])), 4.149e-5),
    "RP31": (normals(2, lambda u: 2 - u[1] + 256 * u[0] ** 4), 3.227e-3),
    "RP54": (
        LimitState.of("g", lambda **x: sum(x.values()) - 8.951, **{f"x{n}": Exponential(1) for n in range(20)}),
        9.906e-4,
    ),
    "RP55": (LimitState.of("g", two_bands, a=Uniform(-1, 1), b=Uniform(-1, 1)), 0.5600),
    "RP63": (normals(100, lambda u: 0.1 * (u[1:] ** 2).sum(0) - u[0] - 4.5), 3.769e-4),
    "RP77": (
        LimitState.of(
            "g", lambda a, b, c: np.where(c <= 5, a - b - c, c - b), a=Normal(10, 0.5), b=Normal(0, 1), c=Normal(4, 1)
        ),
        2.691e-7,
    ),
    "RP111": (normals(2, lambda u: 12.5 - np.abs(u[0] * u[1])), 8.035e-7),
    "four-branch": (normals(2, four_branches), 2.223e-3),
    "axial-beam": (
        LimitState.of(
            "g",
            lambda strength, load: strength - load / (100 * np.pi),
            strength=Lognormal(300, 30),
            load=Normal(75_000, 5000),
        ),
        2.920e-2,
    ),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_a_reference_problem_is_within_ten_percent(name):
    problem, pf = REFERENCE[name]
    assert auto(problem).pf == pytest.approx(pf, rel=0.1, abs=0)


def test_the_other_reference_problems_are_too(shared_data):
    read_problems = runpy.run_path(str(BENCHMARKS / "auto_coverage.py"))["read_problems"]
    problems = read_problems(shared_data / "reliability_problems.json")
    for name in sorted(problems.keys() - REFERENCE.keys()):
        problem, pf = problems[name]
        assert auto(problem).pf == pytest.approx(pf, rel=0.1, abs=0), name


def test_it_is_right_or_unsure_where_there_are_too_many_hidden_modes():
    estimate = auto(normals(100, lambda u: np.where(u.max(0) > 5, -1, 1)), max_samples=40_000)
    assert not estimate.converged or estimate.pf == pytest.approx(100 * stats.norm.sf(5), rel=0.1)
