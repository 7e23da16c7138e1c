import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import Normal, form
from reliability.piecewise import fit_piecewise

V = np.array([0, 100, 200, 300, 400, 480, 520, 545, 570.0])
R_H = np.where(V <= 500, 179.2 - 0.1107 * V, 1012 - 1.772 * V)  # Fenton and Sutherland's Eq. 5, in kN


def test_recovers_fenton_and_sutherlands_equation_5():
    fit = fit_piecewise(V[::-1], R_H[::-1])
    assert fit.intercepts == pytest.approx((179.2, 1012))
    assert fit.slopes == pytest.approx((-0.1107, -1.772))
    assert fit.breakpoints == pytest.approx(((1012 - 179.2) / (1.772 - 0.1107),))  # they round it to 500
    assert fit([250, 600]) == pytest.approx([179.2 - 0.1107 * 250, 0])
    assert fit.ranges[0] == (0, 570)


def test_scatter_along_the_rays_leaves_the_breakpoint_near():
    noise = 1 + 0.005 * np.random.default_rng(1).standard_normal(len(V))
    fit = fit_piecewise(V * noise, R_H * noise)
    assert fit.breakpoints[0] == pytest.approx(501.3, rel=0.02)
    assert fit.errors == pytest.approx(1 / noise - 1, abs=0.01)


def test_its_limit_state_is_linear_on_one_piece_and_knows_its_range():
    fit = fit_piecewise(V, R_H)
    state = fit.limit_state("tower", vertical=Normal(200, 20), horizontal=Normal(100, 15))
    assert form(state).beta == pytest.approx((179.2 - 0.1107 * 200 - 100) / np.hypot(0.1107 * 20, 15), rel=1e-4)
    assert state.margin({"vertical": 600.0, "horizontal": 0.0, "strength": 1.0}) < 0
    assert state.margin({"vertical": 0.0, "horizontal": 0.0, "strength": 0.5}) == pytest.approx(179.2 / 2)
    assert state.outside_data({"vertical": np.array([300.0, 600.0])})["vertical"].tolist() == [False, True]


def test_an_upright_last_piece_and_a_spare_one():
    box = fit_piecewise([0, 1, 2, 3, 3, 3], [2, 2, 2, 1.5, 1, 0])
    assert box.breakpoints[0] == pytest.approx(3, rel=2e-3)
    assert np.abs(box.errors).max() < 1e-3
    assert fit_piecewise([0, 1, 2, 3, 4], [4, 3, 2, 1, 0]).slopes == pytest.approx((-1,))


@given(st.floats(-0.4, 0.3), st.floats(0.55, 0.9), st.floats(1e-3, 1e6))
def test_any_convex_bilinear_envelope_is_recovered(slope, corner, unit):
    x = np.concatenate([np.linspace(0, 0.9 * corner, 4), np.linspace(corner, 1, 4)[1:]])
    y = np.minimum(1 + slope * x, (1 + slope * corner) * (1 - x) / (1 - corner))
    assert fit_piecewise(unit * x, y).breakpoints == pytest.approx((unit * corner,))


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [([0, 1, 2], [2, 1, 0], "at least 4"), ([0, 1, 2, 3], [3, 2, -1, 0], "negative"), ([0] * 4, [np.nan] * 4, "NaN")],
)
def test_bad_points_are_refused(x, y, words):
    with pytest.raises(ValueError, match=words):
        fit_piecewise(x, y)
