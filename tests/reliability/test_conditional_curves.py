"""Curves against a variable that is correlated with others. The oracle is the conditional normal law."""

import numpy as np
import pytest
from scipy.special import ndtr

from coupling import AdaptiveStudy
from reliability import LimitState, Lognormal, Normal, fragility
from reliability.learning.belief import Run
from reliability.learning.loop import learn
from reliability.learning.space import Space

LEVELS = np.array([11.0, 13.0])
STRENGTH, LOAD = Lognormal(16, cov=0.12), Lognormal(9, cov=0.25)


def lognormal_beta(pearson):
    """Of STRENGTH against each level of LOAD. The logarithms' correlation is that of Der Kiureghian and Liu (1986)."""
    own, other = np.sqrt(np.log1p([0.12**2, 0.25**2]))
    coupling = np.log1p(pearson * 0.12 * 0.25) / (own * other)
    score = np.log(LEVELS / 9) / other + other / 2
    return (np.log(16 / LEVELS) - own**2 / 2 + own * coupling * score) / (own * np.sqrt(1 - coupling**2))


def curve(function, space):
    def model(points):
        return [Run({"g": function(**point)}) for point in points]

    return [each.pf for each in learn(model, space, budget=60, batch=8, tolerance=0.1, seed=0).curve.values()]


@pytest.mark.parametrize("pearson", [-0.6, 0.4])
def test_a_learned_curve_is_conditional_on_the_demand(pearson):
    space = Space({"r": STRENGTH}, LOAD, {("r", "demand"): pearson}, LEVELS)
    assert curve(lambda r: r, space) == pytest.approx(ndtr(-lognormal_beta(pearson)), rel=0.06)


def test_a_learned_curve_is_conditional_on_an_intensity_of_the_model():
    space = Space({"r": STRENGTH, "ice": LOAD}, 0.0, {("ice", "r"): -0.5}, LEVELS, "ice")
    assert curve(lambda r, ice: r - ice, space) == pytest.approx(ndtr(-lognormal_beta(-0.5)), rel=0.06)


def test_the_demand_is_conditional_on_an_intensity():
    space = Space({"wind": LOAD}, STRENGTH, {("wind", "demand"): -0.5}, LEVELS, "wind")
    survival = 1 - np.array(curve(lambda wind: wind, space))
    assert survival == pytest.approx(ndtr(-lognormal_beta(-0.5)), rel=0.06)


def test_a_level_that_the_demand_cannot_take_is_pointed_out():
    study = AdaptiveStudy(lambda r: r, {"r": STRENGTH}, demand=LOAD, correlation={("r", "demand"): 0.3}, levels=[0, 12])
    results = study.run(1)
    assert results.tables["curve"]["pf"][0] == 0
    assert any("all but never reaches" in text for text in results.warnings)


def test_fragility_at_exact_intensities_is_conditional():
    pair = {("r", "intensity"): -0.5}
    mode = LimitState.of("g", lambda r, intensity: r - intensity, r=STRENGTH, intensity=LOAD, correlation=pair)
    found = fragility(mode, LEVELS, cov=0)
    assert found.beta[0] == pytest.approx(lognormal_beta(-0.5), abs=1e-4)
    assert found.design_points[0].keys() == found.importance[0].keys() == {"r", "intensity"}
    assert found.design_points[0]["r"] == pytest.approx(LEVELS, rel=1e-4)
    assert found.importance[0]["r"] == pytest.approx(1)


@pytest.mark.parametrize("method", ["fosm", "form", "sorm"])
def test_variables_that_share_the_intensity_gain_a_partial_correlation(method):
    terms = {"a": Normal(8, 1), "b": Normal(8, 2), "intensity": Normal(9, 2)}
    pairs = {("a", "intensity"): 0.5, ("b", "intensity"): -0.6}
    mode = LimitState.of("g", lambda a, b, intensity: a + b - intensity, correlation=pairs, **terms)
    covariance = 0.5 * 1 - 0.6 * 2  # of a + b with the intensity's score
    beta = (16 + covariance * (LEVELS - 9) / 2 - LEVELS) / np.sqrt(5 - covariance**2)
    assert fragility(mode, LEVELS, cov=0, method=method).beta[0] == pytest.approx(beta, abs=1e-4)


def test_a_shared_variable_is_conditional_in_every_mode_of_a_system():
    pair = {("r", "intensity"): -0.5}
    slack = LimitState.of("slack", lambda r, intensity: 2 * r - intensity, r=STRENGTH, intensity=LOAD, correlation=pair)
    tight = LimitState.of("tight", lambda r, intensity: r - intensity, r=STRENGTH)
    assert fragility([slack, tight], LEVELS, cov=0).system == pytest.approx(ndtr(-lognormal_beta(-0.5)), rel=1e-3)


def test_a_correlation_with_an_intensity_that_has_no_distribution_is_pointed_out():
    mode = LimitState.of("g", lambda r, intensity: r - intensity, r=STRENGTH, correlation={("r", "intensity"): 0.5})
    assert any("left out" in text for text in fragility(mode, LEVELS, cov=0).warnings)
