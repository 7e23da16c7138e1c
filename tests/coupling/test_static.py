import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coupling import AnalysisError, UnstableError, equilibrium
from fe_models import PINNED, Bar, Loads, Model, Pole, Steel, Tube

TUBE = Tube(10.0, 12, 0.3, 0.3, 0.008, Steel(450e6, modulus=1.0))
STIFFNESS = 2e7
COLUMN = Pole(Tube(10.0, 12, 0.3, 0.3, 0.008, Steel(450e6, modulus=STIFFNESS / TUBE.section(0.0).inertia))).model()


def test_cantilever_deflection_and_moment():
    state = equilibrium(COLUMN, Loads({"top": (1e3, 0, -2e3)}), large_displacement=False, self_weight=False)
    assert state.displacement("top")[0] == pytest.approx(1e3 * 10**3 / (3 * STIFFNESS))
    assert state.moment("pole", 2.2) == pytest.approx(7.8e3)
    assert state.beam_forces[:, :, 0] == pytest.approx(-2e3)
    assert state.reaction("base") == pytest.approx([-1e3, 0, 2e3, 0, -1e4, 0], abs=1e-3)


def test_beam_column_moment_is_amplified_by_tan_kl_over_kl():
    k = math.sqrt(250e3 / STIFFNESS)
    state = equilibrium(COLUMN, Loads({"top": (0, 100.0, -250e3)}), self_weight=False)
    assert state.moment("pole", 0.0) == pytest.approx(100 * math.tan(10 * k) / k, rel=2e-3)


def test_elastica_of_bisshopp_and_drucker():
    """At P L^2 / EI = 1 the tip moves 0.30172 L sideways and 0.05643 L back."""
    state = equilibrium(COLUMN, Loads({"top": (STIFFNESS / 100, 0, 0)}), self_weight=False)
    assert state.displacement("top") == pytest.approx([3.0172, 0, -0.5643], rel=2e-3, abs=1e-6)


@pytest.mark.parametrize("times", [1.05, 2.3, 20])
def test_a_load_above_eulers_is_reported_unstable_where_it_becomes_so(times):
    with pytest.raises(UnstableError) as caught:
        equilibrium(COLUMN, Loads({"top": (0, 0, -times * 493.5e3)}), self_weight=False)
    assert float(re.search(r"([\d.]+)%", str(caught.value))[1]) == pytest.approx(100 / times, abs=0.25)


@pytest.mark.parametrize("large", [False, True])
def test_a_mechanism_gives_no_number(large):
    nodes = {"a": (0.0, 0.0, 0.0), "b": (1.0, 0.3, 0.2)}
    with pytest.raises(AnalysisError):
        equilibrium(
            Model(nodes, {"a": PINNED}, bars=(Bar("ab", "a", "b", 1e6),)),
            Loads({"b": (0, 0, -1.0)}),
            large_displacement=large,
        )


@settings(max_examples=6)
@given(st.lists(st.tuples(*[st.floats(-8e3, 8e3)] * 3), min_size=3, max_size=3))
def test_forces_and_moments_balance_in_the_deformed_frame(frame, forces):
    model, loads = frame.model(), dict(zip(frame.phases, forces, strict=True))
    state = equilibrium(model, Loads(loads), self_weight=False)
    acting = loads | {name: state.reaction(name)[:3] for name in model.supports}
    moment = sum(np.cross(model.nodes[name] + state.displacement(name), force) for name, force in acting.items())
    assert np.sum(list(acting.values()), axis=0) == pytest.approx([0, 0, 0], abs=0.1)
    assert moment + sum(state.reaction(name)[3:] for name in model.supports) == pytest.approx([0, 0, 0], abs=20)


@pytest.mark.parametrize("weak", [0, 1])
def test_an_instability_in_the_very_first_equation_is_noticed(weak):
    """A rigid post on a spring falls over at P = k L, whichever freedom it falls along."""
    nodes = {"foot": (0.0, 0.0, 0.0), "top": (0.0, 0.0, 2.0), "x": (1.0, 0.0, 2.0), "y": (0.0, 1.0, 2.0)}
    stays = [Bar(name, name, "top", 1e3 if number == weak else 1e6) for number, name in enumerate("xy")]
    model = Model(nodes, dict.fromkeys(("foot", "x", "y"), PINNED), bars=(Bar("post", "foot", "top", 1e9), *stays))
    with pytest.raises(UnstableError, match=r"at (39\.9|40\.0)%"):
        equilibrium(model, Loads({"top": (0, 0, -5e3)}))
