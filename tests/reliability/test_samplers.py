"""Expected values are closed forms."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliability import SAMPLERS, LimitState, Normal, Uniform, auto, importance, monte_carlo, subset

UNIT = Normal(0, 1)
tail = stats.norm.sf
every_sampler = pytest.mark.parametrize("sampler", SAMPLERS.values(), ids=SAMPLERS)


def of_one(function, variable=UNIT):
    return LimitState.of("g", function, X=variable)


def plane(beta):
    return LimitState("g", Normal(5 * beta, 3), Normal(0, 4))


@every_sampler
def test_two_design_points_both_count(sampler):
    estimate = sampler(of_one(lambda X: 3 - abs(X)))
    assert estimate.pf == pytest.approx(2 * tail(3), rel=3 * estimate.cov)
    assert estimate.beta == pytest.approx(stats.norm.isf(estimate.pf))
    assert estimate.converged
    assert estimate.cov < 0.07
    assert SAMPLERS[estimate.method] is sampler


@every_sampler
def test_beta_is_negative_when_the_mean_fails(sampler):
    estimate = sampler(LimitState("g", Normal(100, 10), Normal(120, 10)))
    assert estimate.pf == pytest.approx(0.92135, rel=4 * estimate.cov)
    assert estimate.beta == pytest.approx(-np.sqrt(2), abs=0.05)


@every_sampler
def test_impossible_and_certain_failure_say_so(sampler):
    never, always = sampler(LimitState("g", Uniform(2, 3), Uniform(0, 1))), sampler(of_one(lambda X: X - 5000))
    assert (never.pf, never.beta, never.interval, never.converged) == (0, np.inf, (0, 0), True)
    assert "failure is impossible" in never.warnings[0]
    assert (always.pf, always.beta, always.warnings) == (1, -np.inf, ("g: failure is certain, so pf = 1.",))


@every_sampler
def test_no_failure_seen_is_an_upper_bound(sampler):
    estimate = sampler(of_one(lambda X: np.where(abs(X - 5) < 1e-9, -1.0, 1.0)))
    assert (estimate.pf, estimate.converged) == (0, False)
    assert estimate.interval[1] > 1e-6
    assert "no failure was seen" in estimate.warnings[0]


@pytest.mark.parametrize("function", [lambda X: 6 - X, lambda X: abs(X - 2.3) - 1e-8])
def test_too_few_samples_do_not_make_failure_impossible(function):
    assert monte_carlo(of_one(function), samples=1000).interval == pytest.approx((0, 1 - 0.025**0.001))


@every_sampler
def test_an_undefined_g_is_neither_failed_nor_safe(sampler):
    estimate = sampler(of_one(lambda X: np.sqrt(X) - 0.1, Normal(1, 1)))
    assert estimate.pf == pytest.approx(tail(0.99) - tail(1), rel=4 * estimate.cov)
    assert estimate.interval[1] == pytest.approx(tail(0.99), rel=0.1)
    assert not estimate.converged
    assert "g is undefined at" in estimate.warnings[0]


@every_sampler
def test_the_seed_decides_the_numbers_and_every_evaluation_is_counted(sampler):
    sizes = []

    def margin(X):
        sizes.append(len(X))
        return 2.5 - X

    first = sampler(of_one(margin), seed=7)
    assert (first.evaluations, first.seed) == (sum(sizes), 7)
    assert first.interval == sampler(of_one(margin), seed=7).interval != sampler(of_one(margin), seed=8).interval


@every_sampler
def test_failure_beyond_the_fitted_data_is_reported(sampler):
    estimate = sampler(LimitState.of("g", lambda X: 2.5 - X, X=UNIT, data_ranges={"X": (-2, 2)}))
    assert estimate.warnings == ("g: X is outside the fitted data, -2 to 2, in 100 % of the failures.",)


@pytest.mark.parametrize(
    ("sampler", "problem", "pf"),
    [
        (partial(monte_carlo, samples=2000), plane(2), tail(2)),
        (partial(monte_carlo, samples=2000, design="latin_hypercube"), plane(1), tail(1)),
        (partial(monte_carlo, samples=2000, design="sobol"), plane(1), tail(1)),
        # Nearly every replicate counts exactly 10 of 100, so their scatter alone would give no width.
        (partial(monte_carlo, samples=2000, design="latin_hypercube"), LimitState("g", Uniform(0, 1), 0.1003), 0.1003),
        (partial(subset, samples=4000), plane(4), tail(4)),
    ],
)
def test_intervals_cover_the_truth(sampler, problem, pf):
    intervals = np.array([sampler(problem, seed=seed).interval for seed in range(100)])
    assert np.sum((intervals[:, 0] <= pf) & (pf <= intervals[:, 1])) >= stats.binom.ppf(0.005, 100, 0.95)


@pytest.mark.parametrize("design", ["latin_hypercube", "sobol"])
def test_a_design_narrows_the_interval(design):
    assert np.ptp(monte_carlo(plane(0), design=design).interval) < 0.8 * np.ptp(monte_carlo(plane(0)).interval)


def test_memory_does_not_grow_with_the_samples():
    tracemalloc.start()
    estimate = monte_carlo(plane(3), samples=4e6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert estimate.evaluations == 4_000_000
    assert peak < 16e6  # the samples alone would take 64e6


@settings(max_examples=6)
@given(beta=st.floats(-8, 12), power=st.integers(-100, 100))
def test_importance_sampling_finds_any_plane_in_any_units(beta, power):
    estimate = importance(LimitState.of("g", lambda a, b: 10.0**power * (5 * beta - 3 * a - 4 * b), a=UNIT, b=UNIT))
    assert estimate.beta == pytest.approx(beta, abs=0.03)


def test_auto_says_when_form_is_wrong_and_only_then():
    estimate = auto(of_one(lambda X: 3 - abs(X)))
    assert (estimate.chosen, estimate.form_pf) == ("importance", pytest.approx(tail(3)))
    factor = estimate.pf / tail(3)
    amount = f"{factor:.3g} times" if factor >= 2 else f"{100 - 100 / factor:.0f} %"
    assert estimate.warnings == (f"g: FORM would have been wrong: its pf of 0.00135 is {amount} too low.",)
    assert (auto(plane(1)).chosen, auto(plane(1)).warnings, auto(plane(4)).warnings) == ("monte_carlo", (), ())
    assert np.isnan(auto(of_one(lambda X: np.where(X > 2, -1.0, 1.0))).form_pf)


@pytest.mark.parametrize("seed", range(4))
def test_auto_does_not_blame_form_where_g_is_undefined(seed):
    estimate = auto(of_one(lambda X: np.sqrt(X + 1) - 0.1), seed=seed)
    assert not estimate.converged
    assert not any("FORM" in text for text in estimate.warnings)


def test_auto_reaches_the_cov_asked_for_or_says_that_it_did_not():
    assert auto(plane(4), cov=0.004).cov <= 0.004
    assert "not the 0.001 sought" in auto(plane(4), cov=0.001, max_samples=10_000).warnings[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: monte_carlo(plane(1), samples=100.5), "samples must be a whole number"),
        (lambda: monte_carlo(plane(1), design="halton"), "unknown design"),
        (lambda: subset(plane(1), seed=None), "seed must be a whole number"),
        (lambda: auto(plane(1), cov=0), "cov must be positive"),
        (lambda: auto(plane(np.array([1, 2]))), "is a batch"),
        (lambda: importance(LimitState("g", 2.0, 1.0)), "no random variables"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
