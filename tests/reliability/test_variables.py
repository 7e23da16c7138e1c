import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from reliability import (
    DISTRIBUTIONS,
    GEV,
    Exponential,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    SciPyVariable,
    Truncated,
    Uniform,
    Weibull,
)

BY_MOMENTS = [Normal, Lognormal, Gumbel, Weibull, Gamma]
WITH_SCIPY = [
    (Normal.from_parameters(3, 2), stats.norm(3, 2)),
    (Lognormal.from_parameters(1.2, 0.4), stats.lognorm(0.4, scale=np.exp(1.2))),
    (Gumbel.from_parameters(5, 2), stats.gumbel_r(5, 2)),
    (Weibull.from_parameters(2.5, 7), stats.weibull_min(2.5, scale=7)),
    (Weibull.from_parameters(0.7, 7), stats.weibull_min(0.7, scale=7)),
    (Weibull.from_parameters(300, 7), stats.weibull_min(300, scale=7)),
    (Gamma.from_parameters(3.5, 2), stats.gamma(3.5, scale=2)),
    (GEV.from_parameters(5, 2, 0.2), stats.genextreme(-0.2, 5, 2)),
    (GEV.from_parameters(5, 2, -0.03), stats.genextreme(0.03, 5, 2)),
    (GEV.from_parameters(5, 2, 0), stats.gumbel_r(5, 2)),
    (Exponential(0.25), stats.expon(scale=4)),
    (SciPyVariable(stats.logistic(2, scale=3)), stats.logistic(2, 3)),
]
BOUNDED = [
    (Uniform(-1, 3), stats.uniform(-1, 4)),
    (Truncated(Normal(1, 2), 0, 4), stats.truncnorm(-0.5, 1.5, 1, 2)),
    (Truncated(Normal(0, 1), lower=10), stats.truncnorm(10, np.inf)),
    (Truncated(Normal(0, 1), upper=-1), stats.truncnorm(-np.inf, -1)),
    (Truncated(Exponential(1), upper=3), stats.truncexpon(3)),
]


@pytest.mark.parametrize(("variable", "reference"), WITH_SCIPY + BOUNDED)
def test_moments_support_and_quantiles_match_scipy(variable, reference):
    standard = np.linspace(-4, 4, 17)
    quantiles = reference.ppf(special.ndtr(standard))
    assert (variable.mean, variable.std) == pytest.approx((reference.mean(), reference.std()), rel=1e-8)
    assert variable.support == pytest.approx(reference.support())
    assert variable.from_standard(standard) == pytest.approx(quantiles, rel=1e-9)
    assert variable.to_standard(quantiles) == pytest.approx(standard, abs=1e-7)


@pytest.mark.parametrize(("variable", "reference"), WITH_SCIPY)
def test_far_tails_have_the_probability_that_scipy_gives(variable, reference):
    far = np.array([8.0, 15.0, 30.0])
    assert reference.logsf(variable.from_standard(far)) == pytest.approx(special.log_ndtr(-far), rel=1e-8)
    assert reference.logcdf(variable.from_standard(-far)) == pytest.approx(special.log_ndtr(-far), rel=1e-8)
    both = np.r_[-far, far]
    assert variable.to_standard(variable.from_standard(both)) == pytest.approx(both, rel=1e-8)


def test_open_tail_of_a_truncated_variable_matches_the_closed_form():
    half_normal = Truncated(Normal(0, 1), lower=0)
    value = -special.ndtri(special.ndtr(-30.0) / 2)
    assert half_normal.from_standard(30) == pytest.approx(value, rel=1e-12)
    assert half_normal.to_standard(value) == pytest.approx(30, rel=1e-12)


@pytest.mark.parametrize("family", [*BY_MOMENTS, lambda mean, cov: GEV(mean, cov=cov, shape=-0.2)])
@given(mean=st.floats(1e-3, 1e7), cov=st.floats(1e-3, 1.5))
def test_quadrature_of_the_transform_returns_the_moments_given(family, mean, cov):
    nodes, weights = special.roots_hermitenorm(120)
    weights /= weights.sum()
    values = family(mean, cov=cov).from_standard(nodes)
    assert np.all(np.diff(values) >= 0)
    assert weights @ values == pytest.approx(mean, rel=1e-7)
    assert np.sqrt(weights @ (values - mean) ** 2) == pytest.approx(mean * cov, rel=1e-6)


@pytest.mark.parametrize("family", BY_MOMENTS)
def test_a_deviation_of_zero_is_a_constant_also_within_a_batch(family):
    batch = family([0.0, 2.0, 2.0], cov=[0.1, 0.0, 0.1])
    assert batch.from_standard(3.0) == pytest.approx([0, 2, family(2, cov=0.1).from_standard(3.0)])
    assert family(2, 0).support == (2, 2)
    assert family(2, 0).to_standard([1, 2, 3]).tolist() == [-np.inf, 0, np.inf]


def test_cov_of_a_negative_mean_gives_a_positive_deviation():
    assert Normal(-1, cov=0.1).std == 0.1


def test_moments_that_do_not_exist_are_infinite():
    heavy = GEV.from_parameters(0, 1, 0.7)
    assert heavy.std == Truncated(heavy, lower=0).std == np.inf


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Normal(np.nan, 1), "mean is NaN"),
        (lambda: Normal(np.inf, 1), "mean must be finite"),
        (lambda: Normal("1 m", 1), "must be a number"),
        (lambda: Normal(1, [1, -2]), "std cannot be negative, got -2"),
        (lambda: Normal(1), "exactly one of std and cov"),
        (lambda: Gumbel(1, 1, cov=1), "exactly one of std and cov"),
        (lambda: Lognormal(-1, cov=0.1), "mean must be positive"),
        (lambda: Weibull(0, 1), "mean must be positive"),
        (lambda: Gamma.from_parameters(0, 1), "shape must be positive"),
        (lambda: GEV(1, 1, shape=0.5), "below 0.5"),
        (lambda: Uniform(2, 1), "upper cannot be below lower"),
        (lambda: Exponential(0), "rate must be positive"),
        (lambda: Truncated(Uniform(0, 1), 2, 3), "no probability"),
        (lambda: SciPyVariable(stats.norm(0, -1)), "does not allow"),
        (lambda: SciPyVariable(stats.poisson(3)), "continuous"),
    ],
)
def test_impossible_parameters_name_their_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_a_variable_is_a_frozen_value():
    means = np.array([1.0, 2.0])
    variable = Normal(means, 0.5)
    means[0] = 9
    assert variable == Normal([1, 2], 0.5) == pickle.loads(pickle.dumps(variable))
    assert len({Normal(1, 2), Normal(1, cov=2), Gumbel(1, 2)}) == 2
    with pytest.raises(FrozenInstanceError):
        variable.mean = 3
    with pytest.raises(ValueError, match="read-only"):
        variable.mean[0] = 3


def test_registry_names_are_the_class_names_in_lower_case():
    assert DISTRIBUTIONS["lognormal"] is Lognormal
    assert all(name == family.__name__.lower() for name, family in DISTRIBUTIONS.items())
