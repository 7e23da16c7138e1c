import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fe_models import ModelError, PolygonSection, Steel, local_buckling_stress, moment_capacity, plastic_moment
from fe_models.units import KSI

sections = st.builds(PolygonSection, st.sampled_from([4, 6, 8, 12, 16]), st.floats(0.3, 2), st.floats(0.003, 0.01))


def test_square_tube_has_the_textbook_properties():
    box = PolygonSection(4, 0.3, 0.01)
    assert box.area == pytest.approx(0.3**2 - 0.28**2)
    assert box.inertia == pytest.approx((0.3**4 - 0.28**4) / 12)
    assert box.section_modulus == pytest.approx((0.3**4 - 0.28**4) / 12 / 0.15)
    assert box.plastic_modulus == pytest.approx((0.3**3 - 0.28**3) / 4)
    assert box.torsion_constant == pytest.approx(0.29**3 * 0.01)


def test_twelve_sides_agree_with_asce_48():
    """A = 3.22 D t and I = 0.411 D^3 t, with D on the midline."""
    section = PolygonSection(12, 0.9, 0.008)
    assert section.area == pytest.approx(3.22 * 0.892 * 0.008, rel=2e-3)
    assert section.inertia == pytest.approx(0.411 * 0.892**3 * 0.008, rel=2e-3)


@pytest.mark.parametrize("sides", [6, 8, 12, 16])
def test_properties_agree_with_a_count_of_pixels(sides):
    section, edge = PolygonSection(sides, 1.0, 0.1), 1.2 / 1501
    y, z = np.meshgrid(*[(np.arange(1501) - 750) * edge] * 2)
    normals = 2 * np.pi * np.arange(sides) / sides
    apothem = np.max([y * np.sin(angle) + z * np.cos(angle) for angle in normals], axis=0)
    heights = z[(apothem > 0.4) & (apothem <= 0.5)]
    assert section.area == pytest.approx(heights.size * edge**2, rel=3e-3)
    assert section.inertia == pytest.approx((heights**2).sum() * edge**2, rel=3e-3)
    assert section.plastic_modulus == pytest.approx(np.abs(heights).sum() * edge**2, rel=3e-3)


@given(sections)
def test_fibres_add_up_to_the_section(section):
    y, z, area = section.fibres().T
    assert area.sum() == pytest.approx(section.area)
    assert [area @ y**2, area @ z**2] == pytest.approx([section.inertia] * 2, rel=4e-3)
    assert area @ np.abs(z) == pytest.approx(section.plastic_modulus, rel=1e-3)


def test_a_square_bent_about_its_diagonal_is_stressed_root_two_times_more():
    box = PolygonSection(4, 0.3, 0.01)
    assert box.greatest_compression(-1e3, 1e4, 0) == pytest.approx(1e3 / box.area + 1e4 / box.section_modulus)
    assert box.greatest_compression(0, 1, 1) / math.sqrt(2) == pytest.approx(math.sqrt(2) / box.section_modulus)


def with_flats(sides, ratio):
    """A section whose (w/t) sqrt(Fy in ksi) is `ratio`, for 65 ksi steel."""
    return PolygonSection(sides, (ratio / math.sqrt(65) / math.tan(math.pi / sides) + 10) * 0.005, 0.005)


@pytest.mark.parametrize(
    ("sides", "stocky", "factor", "slope", "limit"),
    [(8, 260, 1.42, 0.00114, 351), (12, 240, 1.45, 0.00129, 375), (16, 214, 1.42, 0.00137, 412)],
)
def test_local_buckling_follows_asce_48_in_its_us_form(sides, stocky, factor, slope, limit):
    steel = Steel(65 * KSI, 29_000 * KSI)
    assert local_buckling_stress(with_flats(sides, stocky), steel) == steel.yield_strength
    expected = factor * steel.yield_strength * (1 - slope * 330)
    assert local_buckling_stress(with_flats(sides, 330), steel) == pytest.approx(expected, rel=2e-3)
    with pytest.raises(ModelError, match="too thin for ASCE 48"):
        local_buckling_stress(with_flats(sides, limit + 2), steel)


def test_a_slender_wall_gets_no_plastic_moment():
    steel, stocky, slender = Steel(65 * KSI, 29_000 * KSI), with_flats(12, 230), with_flats(12, 300)
    assert moment_capacity(stocky, steel) == pytest.approx(plastic_moment(stocky, steel))
    assert moment_capacity(slender, steel) == pytest.approx(slender.section_modulus * 57.78 * KSI, rel=2e-3)


def test_a_thin_square_is_weaker_about_its_diagonal():
    """Its plastic modulus is sqrt(2) b^2 t there, and 1.5 b^2 t about an axis parallel to a flat."""
    box, steel = PolygonSection(4, 0.1, 0.004), Steel(300e6)
    ratio = moment_capacity(box, steel, math.pi / 4) / plastic_moment(box, steel)
    assert ratio == pytest.approx(math.sqrt(2) / 1.5, rel=1e-3)
