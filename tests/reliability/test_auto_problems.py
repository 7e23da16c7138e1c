"""`auto` on the problems of the benchmarks, which say where each expected value comes from."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from reliability import auto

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


def test_the_reference_problems_are_within_ten_percent(shared_data):
    read_problems = runpy.run_path(str(BENCHMARKS / "auto_coverage.py"))["read_problems"]
    problems = read_problems(shared_data / "reliability_problems.json")
    found = {name: auto(problem).pf for name, (problem, _) in problems.items()}
    assert found == pytest.approx({name: pf for name, (_, pf) in problems.items()}, rel=0.1, abs=0)


def test_it_is_right_or_unsure_where_there_are_too_many_hidden_modes():
    estimate = auto(HARD["normals"](100, lambda u: np.where(u.max(0) > 5, -1, 1)), max_samples=40_000)
    assert not estimate.converged or estimate.pf == pytest.approx(100 * stats.norm.sf(5), rel=0.1)
