"""Expected values are closed forms, or come from a dense search where the test says so."""

import pickle

import numpy as np
import pytest
from scipy import special

from reliability import ConvergenceError, Gumbel, LimitState, Lognormal, Normal, Uniform, form, fosm

UNIT = Normal(0, 1)


def solve(function, **variables):
    return form(LimitState.of("g", function, **variables))


@pytest.mark.parametrize("method", [form, fosm])
def test_beta_is_negative_when_the_mean_fails(method):
    result = method(LimitState("g", Normal(100, 10), Normal(120, 10)))
    assert (result.beta, result.pf) == pytest.approx((-np.sqrt(2), 0.92135), abs=1e-6)
    assert result.design_point == pytest.approx({"capacity": 110, "demand": 110})


def test_beta_is_zero_when_the_median_is_on_the_surface():
    assert form(LimitState("g", Normal(5, 1), Normal(5, 2))).pf == 0.5


def test_unused_variables_have_no_importance():
    unused = {f"spare{index}": Gumbel(index, 1) for index in range(6)}
    result = solve(lambda R, S: R - S, R=Normal(200, 20), S=Normal(100, 15), **unused)
    assert (result.beta, result.warnings) == (pytest.approx(4), ())
    assert result.importance == pytest.approx({"R": 0.64, "S": 0.36} | dict.fromkeys(unused, 0))


def test_a_step_that_leaves_the_domain_is_shortened():
    assert solve(lambda X: np.sqrt(X) - 0.1, X=Normal(1, 1)).beta == pytest.approx(0.99)


def test_no_gradient_at_the_mean_and_a_second_design_point():
    result = solve(lambda U: 3 - abs(U), U=UNIT)
    assert (result.beta, result.second_beta) == pytest.approx((3, 3))
    assert "second design point" in result.warnings[0]
    assert "2.70e-03" in result.warnings[0]


@pytest.mark.parametrize(
    ("function", "beta"),
    [
        (lambda a, b: 3 - a * b, np.sqrt(6)),  # level along both axes
        (lambda a, b: 3 - a - b**2 / 2, np.sqrt(5)),  # the first point found is a saddle
        (lambda a, b, c: 3 - a - b * c, np.sqrt(5)),  # the same, off the axes
        (lambda a, b: 3 - a + 5 * (b - a / 3 + 1) ** 2, 3.0),  # plain steps zigzag
        (lambda a, b: np.minimum(4 - a, 10 * (2.5 + b)), 2.5),  # the nearer mode is hidden at the mean
        (lambda a, b: np.hypot(a - 3, b - 4) - 0.1, 4.9),  # a small island
        (lambda a: np.exp(-5 * a) - np.exp(-15), 3.0),
        (lambda a: a - 5000, -5000),
    ],
)
def test_the_nearest_point_is_found(function, beta):
    names = function.__code__.co_varnames
    assert solve(function, **dict.fromkeys(names, UNIT)).beta == pytest.approx(beta, abs=1e-6)


def test_random_cubics_give_their_nearest_root():
    roots = np.random.default_rng(3).uniform(-9, 9, (3, 2000))
    result = solve(lambda U, a, b, c: (U - a) * (U - b) * (U - c), U=UNIT, a=roots[0], b=roots[1], c=roots[2])
    assert result.beta == pytest.approx(-np.sign(roots.prod(axis=0)) * np.abs(roots).min(axis=0), abs=1e-6)


@pytest.mark.parametrize("family", [Normal, Lognormal])
def test_random_cubic_demands_match_a_dense_search(family):
    rng = np.random.default_rng(4)
    a, b, c = rng.normal(size=(3, 500)) * [[1], [0.4], [0.08]]
    capacity = family(rng.uniform(1, 8, 500), 0.5)
    result = solve(lambda R, t, a, b, c: R - a * t - b * t**2 - c * t**3, R=capacity, t=UNIT, a=a, b=b, c=c)
    t = np.linspace(-17, 17, 8001)[:, None]
    dense = np.hypot(t, capacity.to_standard(t * (a + t * (b + t * c)))).min(axis=0)
    near = dense < 12  # well within the grid
    assert result.converged.all()
    assert result.beta[near] == pytest.approx(dense[near], abs=2e-3)


@pytest.mark.parametrize(
    "limit_state",
    [
        LimitState("g", Uniform(2, 3), Uniform(0, 1)),
        LimitState("g", Uniform(1, 2), Uniform(0, 1)),
        LimitState("g", Lognormal(1, 0.3), 0.0),
        LimitState.of("g", lambda X: 1 + (X - 2) ** 2, X=UNIT),
    ],
)
def test_impossible_failure_has_no_made_up_beta(limit_state):
    result = form(limit_state)
    assert (result.pf, result.beta, result.converged) == (0, np.inf, True)
    assert "failure is impossible" in result.warnings[0]
    assert np.isnan(list(result.design_point.values())).all()


def test_certain_failure_says_so():
    result = form(LimitState("g", Uniform(0, 1), Uniform(2, 3)))
    assert (result.pf, result.beta, result.warnings) == (1, -np.inf, ("g: failure is certain, so pf = 1.",))


@pytest.mark.parametrize(
    "function",
    [lambda X: np.where(X > 2, -1.0, 1.0), lambda X: np.maximum(2 - X, 0), lambda X: np.sqrt(X + 1) + 1],
)
def test_a_search_that_is_lost_is_not_called_safe(function):
    with pytest.raises(ConvergenceError):
        solve(function, X=UNIT)


@pytest.mark.parametrize("method", [form, fosm])
def test_constants(method):
    assert method(LimitState("g", Normal(10, 0), Normal(4, 2))).beta == pytest.approx(3)
    assert method(LimitState("g", 2.0, [1.0, 2.0, 3.0])).pf.tolist() == [0, 1, 1]
    with pytest.raises(ValueError, match="no random variables"):
        method(LimitState("g", Normal(10, 0), 4.0))


def test_running_out_of_iterations_carries_the_last_iterate():
    with pytest.raises(ConvergenceError, match="did not converge in 1 iteration") as caught:
        form(LimitState("g", Lognormal(10, 3), Gumbel(2, 1)), max_iterations=1)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert (result.converged, result.iterations) == (False, 1)
    assert np.isnan([result.beta, result.pf]).all()
    assert result.design_point["demand"] > 2


def test_in_a_batch_a_lost_problem_is_flagged():
    result = solve(lambda X: np.log(X), X=Normal([3.0, -3.0], 1))
    assert result.converged.tolist() == [True, False]
    assert result.pf == pytest.approx([special.ndtr(-2), np.nan], nan_ok=True)
    assert "1 of 2 problems" in result.warnings[0]
