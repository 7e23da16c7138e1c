"""Wires through OpenSees, against the elastic catenary and CIGRE TB 324."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupling import UpliftError, equilibrium, incremental_ice
from fe_models import PINNED, Cable, Insulator, Loads, Model, StrungWire, Wire
from fe_models.units import celsius

DRAKE = Wire(0.0281, 15.97, 468.6e-6, 74e9, 18.84e-6)
# CIGRE's catenaries do not stretch.
RIGID = replace(DRAKE, modulus=74e11)


def hang(cable, ends, load=(0, 0, 0)):
    """The cable in two halves, so that its middle can be seen. Returns the state and the end pulls."""
    (first, last), half = ends.values(), replace(cable, length=cable.length / 2)
    middle = (np.add(first, last) / 2 - (0, 0, 0.02 * math.dist(first, last))).tolist()
    halves = (replace(half, name="1", end="middle"), replace(half, name="2", start="middle"))
    model = Model({**ends, "middle": middle}, dict.fromkeys(ends, PINNED), cables=halves)
    state = equilibrium(model, Loads(cables={"1": load, "2": load}))
    return middle + state.displacement("middle"), state.cable_forces[0, 0], state.cable_forces[1, 1]


def strung(wire, tension, far_end, temperature=15.0, load=(0, 0, 0)):
    ends = {"a": (0.0, 0.0, 0.0), "b": far_end}
    return hang(StrungWire(wire, tension).cable("wire", ends, celsius(temperature)), ends, load)


@given(st.floats(100, 700), st.floats(-0.15, 0.15), st.floats(15e3, 40e3), st.floats(0, 80))
def test_any_span_satisfies_irvines_elastic_catenary(span, slope, tension, ice):
    ends = {"a": (0.0, 0.0, 0.0), "b": (span, 0.0, slope * span)}
    cable = StrungWire(DRAKE, tension).cable("wire", ends, celsius(15))
    _, (pull, _, first), (_, _, last) = hang(cable, ends, (0, 0, -ice))
    weight, length, stiffness = cable.weight + ice, cable.length, cable.axial_stiffness
    reach = pull * length / stiffness + pull / weight * (math.asinh(-last / pull) - math.asinh(first / pull))
    rise = (first - last) * length / (2 * stiffness) + (math.hypot(pull, last) - math.hypot(pull, first)) / weight
    assert (reach, rise) == pytest.approx((span, slope * span), abs=1e-5)


@given(st.floats(100, 700), st.floats(-0.15, 0.15), st.floats(15e3, 40e3))
def test_a_wire_hangs_at_the_tension_it_was_strung_to(span, slope, tension):
    assert strung(DRAKE, tension, (span, 0.0, slope * span))[1][0] == pytest.approx(tension, rel=1e-6)


def test_cigre_level_span():
    """CIGRE TB 324, pages 11 to 15."""
    middle, pull, _ = strung(DRAKE, 28e3, (300.0, 0.0, 0.0))
    assert -middle[2] == pytest.approx(6.42, abs=0.01)
    assert np.linalg.norm(pull) == pytest.approx(28_102, abs=1)


@pytest.mark.parametrize(
    ("rise", "low_point", "tensions"), [(10.0, 91.6, (28_038, 28_198)), (35.0, -53.97, (28_013, 28_572))]
)
def test_cigre_inclined_spans(rise, low_point, tensions):
    """CIGRE TB 324, Table 2."""
    _, lower, upper = strung(replace(RIGID, weight=15.96), 28e3, (300.0, 0.0, rise))
    assert np.linalg.norm([lower, upper], axis=1) == pytest.approx(tensions, abs=2)
    assert 28e3 / 15.96 * math.asinh(-lower[2] / lower[0]) == pytest.approx(low_point, abs=0.1)


def test_cigre_extra_100_mm_of_wire():
    """CIGRE TB 324, page 13."""
    ends = {"a": (0.0, 0.0, 0.0), "b": (300.0, 0.0, 0.0)}
    middle, pull, _ = hang(Cable("wire", "a", "b", 1e10, 300.466, 15.97), ends)
    assert (pull[0], -middle[2]) == pytest.approx((24_800, 7.241), rel=2e-3)


def test_cigre_change_of_state_under_wind():
    """CIGRE TB 324, page 57: Arbutus, whose load rises from 10.89 to 15.6 N/m."""
    arbutus = Wire(0.0261, 10.89, 403e-6, 58.9e9, 23e-6)
    middle, pull, _ = strung(arbutus, 15_330, (300.0, 0.0, 0.0), load=(0, math.sqrt(15.6**2 - 10.89**2), 0))
    assert pull[0] == pytest.approx(20_745, rel=3e-3)
    assert math.hypot(*middle[1:]) == pytest.approx(8.5, abs=0.05)


def test_cooling_tightens_the_wire_as_openohl_computes():
    wire = Wire(0.0281, 1.6285 * 9.80665, 1.0, 34.64e6, 1.89e-5)
    assert strung(wire, 28e3, (300.0, 0.0, 0.0), temperature=-5)[1][0] == pytest.approx(31_748, rel=1.5e-3)


def test_ice_adds_to_the_wires_own_weight_and_does_not_replace_it():
    ends = {"a": (0.0, 0.0, 0.0), "b": (300.0, 0.0, 0.0)}
    _, first, last = hang(Cable("wire", "a", "b", 3e7, 300.5, 15.0), ends, (0, 0, -10.0))
    assert (first[2], last[2]) == pytest.approx((-3756.25, -3756.25))


def test_a_span_turned_in_plan_keeps_its_tension():
    turned = (300 * math.cos(math.pi / 6), 150.0, 0.0)
    straight, askew = (strung(DRAKE, 28e3, end, load=(0, 0, -20))[1] for end in ((300.0, 0.0, 0.0), turned))
    assert math.hypot(*askew[:2]) == pytest.approx(straight[0])


def test_a_level_line_hangs_one_span_of_iced_wire_on_each_attachment(line):
    sweep = incremental_ice(replace(line, spans=(300.0,) * 4), [0.0, 0.03], density=900.0)
    wire = line.conductor.wire
    per_metre = wire.weight + np.array([0, math.pi * 0.03 * (wire.diameter + 0.03) * 900 * 9.80665])
    assert -sweep.force("left phase")[:, 2] == pytest.approx(2 * 300 * per_metre + 800, rel=2e-3)
    assert sweep.force("left phase")[:, 0] == pytest.approx([0, 0], abs=1e-3)
    assert sweep.moment("left outboard arm") == pytest.approx(sweep.moment("right outboard arm"))


def test_unequal_spans_swing_the_string_along_its_load(line):
    sweep = incremental_ice(replace(line, spans=(200.0, 450.0)), [0.0, 0.03], temperature=celsius(15))
    state, force = sweep.states[1], sweep.force("middle phase")[1]
    string = state.displacement("middle phase clamp") - state.displacement("middle phase") - (0, 0, 3)
    assert state.displacement("middle phase clamp")[0] > 0.05
    assert string[0] / string[2] == pytest.approx(force[0] / (force[2] + 400), rel=1e-3)


def test_an_insulator_of_no_length_is_a_rigid_attachment(line):
    rigid, hung = (incremental_ice(each, [0.02]) for each in (replace(line, insulator=Insulator(0, 800, 80e3)), line))
    assert "left phase clamp" not in rigid.states[0].model.nodes
    assert rigid.moment("left outboard arm") == pytest.approx(hung.moment("left outboard arm"), rel=1e-3)


def test_a_structure_on_a_rise_carries_the_longer_weight_span(line):
    """The weight span grows by 2 H rise / (w span)."""
    raised = incremental_ice(replace(line, elevations=(0, 10, 0)), [0.0], temperature=celsius(15))
    expected = 2 * (300 * line.conductor.wire.weight + 2 * 28e3 * 10 / 300) + 800
    assert -raised.force("middle phase")[0, 2] == pytest.approx(expected, rel=3e-3)


def test_uplift_is_named(line):
    with pytest.raises(UpliftError, match="the middle structure is in uplift"):
        incremental_ice(replace(line, elevations=(40, 0, 40)), [0.0, 0.01])
