import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from coupling import AnalysisError, UnstableError, eigen_buckling, equilibrium
from fe_models import Loads, Pole, Splice, Steel, Tube

STEEL = Steel(450e6)
UNIFORM = Tube(10.0, 12, 0.3, 0.3, 0.008, STEEL)
TAPERED = Tube(30.0, 12, 0.9, 0.3, 0.008, STEEL)
DOWN = Loads({"top": (0.0, 0.0, -1.0)})


def critical(tube, **mesh):
    return eigen_buckling(Pole(tube, **mesh).model(), DOWN, self_weight=False).factor


def euler(tube):
    return math.pi**2 * STEEL.modulus * tube.section(0.0).inertia / (2 * tube.length) ** 2


def shooting(tube):
    """The load at which EI(z) w'' + P w = 0 has w'(0) = 0 and w(L) = 0, by integrating that equation."""

    def tip(load):
        def slope(z, w):
            return w[1], -load * w[0] / (STEEL.modulus * tube.section(z).inertia)

        return solve_ivp(slope, (0, tube.length), (1.0, 0.0), rtol=1e-9, atol=1e-11).y[0, -1]

    return brentq(tip, 0.02 * euler(tube), 0.7 * euler(tube))


def test_euler_column_within_one_percent_at_the_default_mesh():
    assert critical(UNIFORM) == pytest.approx(euler(UNIFORM), rel=1e-3)


def test_tapered_column_against_the_closed_form_in_bessel_functions():
    """With I proportional to x^3, w = sqrt(x) Z1(2k / sqrt(x)) (Timoshenko and Gere, section 2.15)."""
    from scipy.special import jv, yv

    base, top = (30 * diameter / 0.6 for diameter in (0.892, 0.292))  # distances from the cone's apex

    def determinant(load):
        k = math.sqrt(load * base**3 / (STEEL.modulus * TAPERED.section(0.0).inertia))
        at_top, at_base = 2 * k / math.sqrt(top), 2 * k / math.sqrt(base)
        return jv(1, at_top) * yv(2, at_base) - yv(1, at_top) * jv(2, at_base)

    exact = brentq(determinant, 0.1 * euler(TAPERED), 0.7 * euler(TAPERED))
    assert shooting(TAPERED) == pytest.approx(exact, rel=1e-3)
    assert critical(TAPERED) == pytest.approx(exact, rel=5e-3)


def test_spliced_column_against_its_differential_equation():
    tube = replace(TAPERED, splices=[Splice(12.0, 0.006, 0.012)])
    assert critical(tube) == pytest.approx(shooting(tube), rel=5e-3)


@pytest.mark.parametrize(("tube", "exact"), [(UNIFORM, euler), (TAPERED, shooting)], ids=["uniform", "tapered"])
def test_the_error_falls_with_the_square_of_the_element_length(tube, exact):
    errors = np.abs([critical(tube, elements=count) / exact(tube) - 1 for count in (8, 16, 32)])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([2, 2], abs=0.15)


def test_the_mode_shape_is_a_quarter_cosine():
    result = eigen_buckling(Pole(UNIFORM).model(), DOWN, self_weight=False)
    heights = np.array([z for _, _, z in result.model.nodes.values()])
    assert np.linalg.norm(result.shapes[0], axis=1) == pytest.approx(1 - np.cos(np.pi * heights / 20), abs=1e-3)
    assert result.factors / result.factor == pytest.approx([1, 1, 9], rel=0.01)


def test_own_weight_is_held_not_scaled():
    """Timoshenko and Gere, section 2.13: the critical load falls by 0.3 of the column's weight."""
    tube = replace(UNIFORM, length=30.0)
    weight = tube.section(0.0).area * 30 * STEEL.unit_weight
    assert eigen_buckling(Pole(tube).model(), DOWN).factor == pytest.approx(euler(tube) - 0.3 * weight, rel=5e-3)


@pytest.mark.parametrize("size", [1e-6, 1e9])
def test_the_size_of_the_reference_load_does_not_matter(size):
    factor = eigen_buckling(Pole(TAPERED).model(), Loads({"top": (0, 0, -size)}), self_weight=False).factor
    assert factor * size == pytest.approx(critical(TAPERED), rel=1e-6)


def test_a_pulled_pole_never_buckles():
    with pytest.raises(AnalysisError, match="compress nothing"):
        eigen_buckling(Pole(UNIFORM).model(), Loads({"top": (0, 0, 1.0)}), self_weight=False)


def test_an_h_frame_loaded_on_its_poles_buckles_as_two_cantilevers(frame):
    loads = Loads({f"{side} pole top": (0, 0, -0.5) for side in ("left", "right")})
    result = eigen_buckling(replace(frame, elements=20).model(), loads, self_weight=False)
    assert result.factor == pytest.approx(2 * shooting(frame.pole), rel=5e-3)


def test_the_large_displacement_frame_loses_its_stability_near_the_eigenvalue(frame):
    def loads(total):
        return Loads(dict.fromkeys(frame.phases, (0, 0, -total / 3)))

    factor = eigen_buckling(frame.model(), loads(1.0)).factor
    assert equilibrium(frame.model(), loads(0.96 * factor)).displacement("left phase")[2] < 0
    with pytest.raises(UnstableError):
        equilibrium(frame.model(), loads(1.04 * factor))
