import pickle

import numpy as np
import pytest

from reliability import LimitState, Normal, form, fosm, regress

ICE = np.linspace(0, 2, 9)
LOAD = regress(ICE, 10 + 20 * ICE)


@pytest.mark.parametrize("method", [form, fosm])
@pytest.mark.parametrize(
    "limit_state",
    [
        LimitState("arm", capacity=Normal(50, 3), demand=LOAD),
        LimitState("arm", capacity=Normal(50, 3), demand=lambda ice: 10 + 20 * ice),
        LimitState("arm", capacity=lambda ice: 90 - 20 * ice, demand=Normal(50, 3)),
        LimitState.of("arm", lambda R, intensity: R - 10 - 20 * intensity, R=Normal(50, 3)),
        LimitState.of("arm", lambda R, S: R - S, R=Normal(50, 3), S=LOAD),
        LimitState.of("arm", lambda **terms: terms["R"] - terms["S"], R=Normal(50, 3), S=LOAD),
    ],
)
def test_every_way_of_writing_it_gives_the_closed_form(limit_state, method):
    assert method(limit_state.at(Normal(1, 0.2))).beta == pytest.approx(20 / np.hypot(3, 4))
    with pytest.raises(ValueError, match="depends on the intensity"):
        method(limit_state)


def test_a_design_point_beyond_the_data_is_reported():
    inside, outside = (form(LimitState("arm", capacity, LOAD).at(Normal(1, 0.5))) for capacity in (50, 60))
    assert (inside.outside_data, inside.warnings) == (False, ())
    assert outside.outside_data
    assert outside.warnings == ("arm: intensity at the design point is outside the fitted data, 0 to 2.",)


def test_a_fit_of_several_variables_uses_them_by_name():
    strength = regress({"a": [1, 2, 1, 2], "b": [1, 1, 3, 3]}, [7, 10, 15, 18])  # 3 a + 4 b
    result = form(LimitState.of("truss", lambda P: P - 5, P=strength, b=Normal(2, 0.1), a=Normal(1.5, 0.1)))
    assert result.beta == pytest.approx(7.5 / 0.5)
    assert len(result.warnings) == 2


def test_the_range_of_data_is_what_all_sources_share():
    limit_state = LimitState.of("arm", lambda S: 50 - S, S=LOAD, data_ranges={"intensity": (1, 5)})
    assert limit_state.data_ranges == {"intensity": (1, 2)}


def test_only_capacity_and_demand_keywords_are_private():
    assert LimitState("arm", Normal(50, 3), LOAD).at(1).private == {"capacity", "demand"}
    assert not LimitState.of("arm", lambda capacity: capacity, capacity=Normal(50, 3)).private


def test_a_limit_state_and_its_result_can_be_sent_to_a_worker():
    limit_state = pickle.loads(pickle.dumps(LimitState("arm", Normal(50, 4), LOAD).at(1.0)))
    assert pickle.loads(pickle.dumps(form(limit_state))).beta == pytest.approx(5)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: LimitState.of("g", lambda R, S: R - S, R=Normal(1, 1)), "takes S"),
        (lambda: LimitState("g", np.nan, 1.0), "capacity of 'g' is NaN"),
        (lambda: LimitState.of("g", lambda R: R, R=1.0, data_ranges={"S": (0, 1)}), "data for S"),
        (lambda: form(LimitState.of("g", lambda R: np.min([R, 2 * R]), R=Normal(1, 1))), "for each point"),
        (lambda: form(LimitState.of("g", lambda R: R > 0, R=Normal(1, 1))), "real number"),
    ],
)
def test_a_malformed_limit_state_names_its_fault(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
