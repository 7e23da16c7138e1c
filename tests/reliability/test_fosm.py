import numpy as np
import pytest

from reliability import GEV, ConvergenceError, LimitState, Lognormal, Normal, Uniform, fosm


def test_product_matches_the_closed_form_linearisation():
    result = fosm(
        LimitState.of(
            "hinge",
            lambda fy, Z, M: fy * Z - M,
            fy=Lognormal(4e8, 3e7),
            Z=Normal(2e-3, 1e-4),
            M=Normal(5e5, 2e4),
        )
    )
    variances = {"fy": (2e-3 * 3e7) ** 2, "Z": (4e8 * 1e-4) ** 2, "M": 2e4**2}
    total = sum(variances.values())
    assert result.beta == pytest.approx(3e5 / np.sqrt(total), rel=1e-9)
    assert result.importance == pytest.approx({name: each / total for name, each in variances.items()})
    assert (result.method, result.converged) == ("fosm", True)
    assert result.warnings == ("hinge: FOSM ignores the distribution of fy, so pf may be far out: use FORM.",)


def test_a_distribution_that_g_does_not_use_is_not_warned_of():
    assert fosm(LimitState.of("g", lambda R: R - 1, R=Normal(3, 1), spare=Lognormal(1, 1))).warnings == ()


def test_correlated_normals_match_the_closed_form():
    result = fosm(LimitState.of("g", lambda R, S: R - S, R=Normal(5, 2), S=Normal(9, 3), correlation={("R", "S"): 0.5}))
    assert result.beta == pytest.approx(-4 / np.sqrt(4 + 9 - 6))
    assert result.design_point["R"] == pytest.approx(result.design_point["S"])


def test_no_slope_at_the_mean_is_not_taken_for_safety():
    with pytest.raises(ConvergenceError, match="no slope"):
        fosm(LimitState.of("g", lambda X: 3 - (X - 1) ** 2, X=Normal(1, 0.7)))


def test_a_design_point_outside_the_support_is_reported():
    assert "cannot take" in fosm(LimitState("g", Uniform(2, 3), Uniform(0, 1))).warnings[0]


def test_a_variable_without_a_variance_is_refused():
    with pytest.raises(ValueError, match="finite mean and std"):
        fosm(LimitState("g", 10.0, GEV.from_parameters(0, 1, 0.6)))
