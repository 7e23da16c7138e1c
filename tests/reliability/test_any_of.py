"""Expected values are closed forms."""

import pickle

import numpy as np
import pytest
from scipy import stats

from reliability import LimitState, Lognormal, Normal, any_of, auto, form, fragility

UNIT = Normal(0, 1)
tail = stats.norm.sf


def within_four_errors(estimate, pf):
    return estimate.converged and estimate.pf == pytest.approx(pf, rel=4 * estimate.cov)


def test_a_name_is_one_variable():
    modes = [LimitState.of("a", lambda X: 3 - X, X=UNIT), LimitState.of("b", lambda X: 3.1 - X, X=Normal(0, 1))]
    assert within_four_errors(auto(modes), tail(3))


def test_private_variables_are_apart_even_in_equal_modes_and_nested_systems():
    bolt = LimitState("bolt", Normal(3, 1), 0.0)
    system = any_of([any_of([bolt, bolt]), bolt])
    assert system.joint().random == ("bolt.capacity", "bolt (2).capacity", "bolt (3).capacity")
    assert within_four_errors(auto(pickle.loads(pickle.dumps(system))), 1 - (1 - tail(3)) ** 3)


def test_the_intensity_is_shared_and_can_be_set_afterwards():
    system = any_of([LimitState("a", 13.0, lambda ice: ice), LimitState("b", 28.0, lambda ice: 2 * ice)])
    with pytest.raises(ValueError, match="depends on the intensity"):
        auto(system)
    assert within_four_errors(auto(system.at(Normal(10, 1))), tail(3))
    assert fragility(system, [10.0]).beta[0] == pytest.approx([3])


def test_correlations_are_kept():
    correlation = {("R", "S"): 0.5}
    first = LimitState.of("a", lambda R, S: R - S, R=Normal(4, 1), S=UNIT, correlation=correlation)
    second = LimitState.of("b", lambda T: 4.2 - T, T=UNIT)
    estimate = auto([second, first, LimitState("constant", 2.0, 1.0)])
    assert within_four_errors(estimate, tail(4) + tail(4.2))
    assert estimate.form_pf == pytest.approx(tail(4)) == form(any_of([second, first])).pf


def test_conflicting_definitions_are_refused():
    first = LimitState.of("a", lambda R, S: R - S, R=Normal(4, 1), S=UNIT)
    with pytest.raises(ValueError, match=r"R is Normal.* in 'a' but Lognormal.* in 'b'"):
        any_of([first, LimitState.of("b", lambda R: R - 1, R=Lognormal(4, 1))])
    with pytest.raises(ValueError, match="correlation of R and S"):
        any_of([first, LimitState.of("b", lambda R, S: R - S, correlation={("S", "R"): 0.3}, **first.variables)])
    with pytest.raises(ValueError, match="at least one"):
        any_of([])


def test_a_known_failure_outweighs_an_undefined_mode():
    system = any_of([LimitState.of("a", lambda X: np.sqrt(X), X=UNIT), LimitState.of("b", lambda X: X + 2, X=UNIT)])
    assert system.margin({"X": [-3, -1, 4]}) == pytest.approx([-1, np.nan, 2], nan_ok=True)
