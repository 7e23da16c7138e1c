import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliability import regress


def test_arm_moments_of_table_4_2_give_sandages_equation_4_4():
    moments = [789.48, 878.28, 980.39, 1098.04, 1229.00, 1377.70, 1537.50, 1712.82, 1901.43, 2105.56]
    moments += [2325.19, 2558.09, 2804.25, 3065.88, 3340.75, 3628.82, 3932.22, 4248.11, 4572.23]
    ice = np.linspace(0, 1.8, 19)
    fit = regress(ice, moments, degree=3)
    printed = {"intercept": 790.55, "x": 798.62, "x^2": 751.55, "x^3": -15.07}
    assert fit.coefficients == pytest.approx(printed, abs=0.025)
    assert (fit.ranges, fit.degree) == ({"x": (0, 1.8)}, 3)
    assert fit(ice) == pytest.approx(fit.fitted)
    assert fit.fitted + fit.residuals == pytest.approx(moments)


def test_a_line_matches_scipy():
    load, noise = np.random.default_rng(1).normal(size=(2, 30))
    fit, reference = regress(load, 2 * load + noise), stats.linregress(load, 2 * load + noise)
    assert fit.coefficients == pytest.approx({"intercept": reference.intercept, "x": reference.slope})
    assert fit.standard_errors == pytest.approx({"intercept": reference.intercept_stderr, "x": reference.stderr})
    assert fit.r_squared == pytest.approx(reference.rvalue**2)


@pytest.mark.parametrize("intercept", [True, False])
def test_an_exact_polynomial_in_two_variables_is_recovered(intercept):
    ice, wind = np.random.default_rng(2).uniform(1, 5, (2, 12))
    fit = regress({"ice": ice, "wind": wind}, 7 * intercept + 2 * ice - 3 * wind**2, 2, intercept)
    expected = {"ice": 2, "ice^2": 0, "wind": 0, "wind^2": -3} | ({"intercept": 7} if intercept else {})
    assert fit.coefficients == pytest.approx(expected, abs=1e-10)
    assert pickle.loads(pickle.dumps(fit))(wind=2, ice=[0, 1]) == pytest.approx(np.array([-12, -10]) + 7 * intercept)
    with pytest.raises(ValueError, match="ice, wind, by name"):
        fit(1.0)
    with pytest.raises(TypeError, match="read-only"):
        fit.coefficients["ice"] = 0


@given(x_unit=st.integers(-9, 9), y_unit=st.integers(-9, 9))
def test_predictions_do_not_depend_on_units(x_unit, y_unit):
    ice = np.linspace(0, 2, 15)
    scaled = regress(ice * 10.0**x_unit, np.exp(ice) * 10.0**y_unit, degree=4)
    expected = np.polyval(np.polyfit(ice, np.exp(ice), 4), 1.23)
    assert scaled(1.23 * 10.0**x_unit) / 10.0**y_unit == pytest.approx(expected, rel=1e-11)


RAMP = np.arange(6) / 7


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2, 3], [1, 4, 9], 2), "too few points"),
        (([], []), "too few points"),
        (([1, 1, 2, 2, 2], [1, 2, 3, 4, 5], 2), "rank deficient"),
        (({"a": RAMP, "b": 3 * RAMP + 1e6, "c": RAMP**2}, RAMP), r"a, b \(rank deficient"),
        (({"a": RAMP, "b": np.ones(6)}, RAMP), r"terms b \(rank deficient"),
        (([1, 2, 3], [1, np.nan, 3]), "response contains NaN"),
        (([1, 2, 3], [1, 2, 3, 4]), "shape"),
        ((RAMP, RAMP, 1.5), "whole number"),
        (({"intercept": RAMP}, RAMP), "two terms alike"),
    ],
)
def test_data_that_cannot_be_fitted_is_an_error(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        regress(*arguments)
