import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import series_bounds


@pytest.mark.parametrize(
    ("modes", "closed_form"),
    [
        ([0.1, 0.2], (0.2, 0.28)),
        ([1e-200, 3e-200], (3e-200, 4e-200)),
        ([1, 0.5], (1, 1)),
        ([0.1, np.nan], (0.1, 1)),
    ],
)
def test_closed_forms(modes, closed_form):
    assert series_bounds(modes) == pytest.approx(closed_form, rel=1e-14, abs=0)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=8))
def test_bounds_are_ordered_and_within_booles_inequality(modes):
    lower, upper = series_bounds(modes)
    assert max(modes) == lower <= upper <= min(1, sum(modes) * (1 + 1e-12))


@pytest.mark.parametrize("modes", [[], [1.1], [-0.1]])
def test_what_is_not_a_probability_is_refused(modes):
    with pytest.raises(ValueError, match=r"probability|at least one"):
        series_bounds(modes)
