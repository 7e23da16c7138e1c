"""The catalogue's conductors, whose figures are Alubar's, against the sheet of another maker, Priority Wire."""

import pytest

from fe_models import wire_named
from fe_models.units import GRAVITY

# Diameter in mm, areas of aluminium and of steel in mm2, mass in kg/km, and rated strength in kN.
SHEET = {
    "Hawk": (21.79, 241.5, 39.3, 976.2, 86.74),
    "Drake": (28.14, 403.0, 65.6, 1628.1, 140.12),
    "Cardinal": (30.38, 483.3, 62.6, 1827.5, 150.35),
    "Bluejay": (31.98, 564.2, 39.0, 1867.6, 132.56),
    "Pheasant": (35.10, 644.7, 81.7, 2433.1, 193.94),
}


@pytest.mark.parametrize("name", SHEET)
def test_a_conductor_has_the_other_makers_size_and_is_rated_a_little_lower(name):
    diameter, aluminium, steel, mass, rated = SHEET[name]
    wire = wire_named(name)
    assert wire.diameter == pytest.approx(diameter / 1e3, rel=0.005)
    assert wire.area == pytest.approx((aluminium + steel) / 1e6, rel=0.005)
    assert wire.weight == pytest.approx(mass / 1e3 * GRAVITY, rel=0.005)
    assert 0.96 < wire.rated_strength / (1e3 * rated) < 1


def test_drake_has_the_modulus_and_expansion_of_cigre_tb_324():
    drake = wire_named("Drake")
    assert drake.modulus == pytest.approx(74e9, rel=0.005)
    assert drake.expansion == pytest.approx(18.84e-6, rel=0.005)
