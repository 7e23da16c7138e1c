import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fe_models import Angle, ModelError, angle_named
from fe_models.units import INCH

# From the AISC Shapes Database v15, in inches or in millimetres.
PROPERTIES = ("area", "t", "x", "y", "rx", "ry", "rz")
AISC = {
    "L2X2X1/8": (INCH, (0.491, 0.125, 0.534, 0.534, 0.620, 0.620, 0.391)),
    "L3X3X1/4": (INCH, (1.44, 0.25, 0.836, 0.836, 0.926, 0.926, 0.585)),
    "L4X3X5/16": (INCH, (2.09, 0.313, 0.750, 1.25, 1.27, 0.880, 0.638)),
    "L6X4X1/2": (INCH, (4.75, 0.5, 0.981, 1.98, 1.91, 1.14, 0.864)),
    "L8X8X1": (INCH, (15.1, 1.0, 2.36, 2.36, 2.43, 2.43, 1.56)),
    "L102X76X7.9": (1e-3, (1350, 7.94, 19.1, 31.8, 32.3, 22.4, 16.2)),
    "L152X152X11.1": (1e-3, (3280, 11.1, 41.9, 41.9, 47.2, 47.2, 30.0)),
}
AISC_TORSION = {"L2X2X1/8": 0.00293, "L3X3X1/4": 0.0313, "L4X3X5/16": 0.0731, "L6X4X1/2": 0.407, "L8X8X1": 5.08}
# From the tables of the Blueprints library: the leg, the thickness, and the radii of root and toe, in millimetres.
EUROPEAN = {"L40x40x4": (40, 4, 6, 3), "L100x100x10": (100, 10, 12, 6), "L200x200x20": (200, 20, 18, 9)}


def rows(shared_data, name):
    with (shared_data / "angles" / name).open() as file:
        return {row.pop("name"): {key: float(value) for key, value in row.items()} for row in csv.DictReader(file)}


def hold_to_aisc(name, listed, unit):
    angle = angle_named(name)
    assert angle.area == pytest.approx(listed["area"] * unit**2, rel=0.03), name
    assert angle.least_radius == pytest.approx(listed["rz"] * unit, rel=0.03), name
    assert angle.leg_radii == pytest.approx((listed["ry"] * unit, listed["rx"] * unit), rel=0.03), name
    # The shear centre lies at half the thickness from the heel, and the centroid at the table's x and y.
    apart = math.hypot(listed["x"] - listed["t"] / 2, listed["y"] - listed["t"] / 2) * unit
    assert math.hypot(*angle.shear_centre) == pytest.approx(apart, rel=0.04), name


def hold_to_torsion_constants(listed):
    """J hangs on the fillet, which a designation does not give, and the table has two figures for small angles."""
    ratios = [angle_named(name).torsion_constant / INCH**4 / constant for name, constant in listed.items()]
    assert ratios == pytest.approx([1.0] * len(ratios), abs=0.13)
    assert np.median(ratios) == pytest.approx(1.0, abs=0.05)


def hold_to_european(name, millimetres):
    """That table gives only dimensions. The area is EN 10056's formula, and the radius is summed over a grid."""
    angle = angle_named(name)
    leg, wall, root, toe = (size / 1e3 for size in millimetres)
    area = wall * (2 * leg - wall) + (1 - math.pi / 4) * (root**2 - 2 * toe**2)
    assert Angle(leg, leg, wall, root, toe).area == pytest.approx(area, rel=3e-4)
    assert angle.area == pytest.approx(area, rel=0.03)
    across = np.meshgrid(*[(np.arange(300) + 0.5) * leg / 300] * 2)
    x, y = np.maximum(*across), np.minimum(*across)
    fillet = (x < wall + root) & (np.hypot(x - wall - root, y - wall - root) > root)
    rounded = (x > leg - toe) & (y > wall - toe) & (np.hypot(x - leg + toe, y - wall + toe) > toe)
    least = ((x + y)[((y < wall) & ~rounded) | fillet] / math.sqrt(2)).std()
    assert angle.least_radius == pytest.approx(least, rel=0.03), name


@pytest.mark.parametrize("name", AISC)
def test_an_aisc_angle_from_its_designation(name):
    unit, figures = AISC[name]
    hold_to_aisc(name, dict(zip(PROPERTIES, figures, strict=True)), unit)


def test_torsion_constants_of_aisc_angles():
    hold_to_torsion_constants(AISC_TORSION)


@pytest.mark.parametrize("name", EUROPEAN)
def test_a_european_angle_from_its_designation(name):
    hold_to_european(name, EUROPEAN[name])


def test_every_angle_of_the_whole_tables(shared_data):
    for table, unit in (("aisc_L_us.csv", INCH), ("aisc_L_si.csv", 1e-3)):
        assert len(rows(shared_data, table)) == 137
        for name, row in rows(shared_data, table).items():
            hold_to_aisc(name, {key.split("_")[0]: value for key, value in row.items()}, unit)
    hold_to_torsion_constants({name: row["J_in4"] for name, row in rows(shared_data, "aisc_L_us.csv").items()})
    for name, row in rows(shared_data, "metric_equal.csv").items():
        hold_to_european(name, row.values())


@given(st.floats(0.04, 0.3), st.floats(0.4, 0.99), st.floats(0.03, 0.3))
def test_a_sharp_angle_is_two_rectangles(long, ratio, thinness):
    """By parallel axes and Mohr's circle."""
    short, wall = ratio * long, thinness * ratio * long
    sides = np.array([(long, wall), (wall, short - wall)])
    centres, areas = np.array([(long / 2, wall / 2), (wall / 2, (short + wall) / 2)]), sides.prod(axis=1)
    centroid = areas @ centres / areas.sum()
    about_short, about_long = areas @ (sides**2 / 12 + (centres - centroid) ** 2)
    product = areas @ (centres - centroid).prod(axis=1)
    mean, radius = (about_long + about_short) / 2, math.hypot((about_short - about_long) / 2, product)
    turn = math.pi / 2 - math.atan2(-2 * product, about_short - about_long) / 2
    x, y = wall / 2 - centroid

    angle = Angle(long, short, wall)
    assert angle.area == pytest.approx(areas.sum())
    assert angle.inertias == pytest.approx((mean + radius, mean - radius), rel=1e-8, abs=0)
    assert angle.leg_radii == pytest.approx(np.sqrt(np.array([about_long, about_short]) / areas.sum()))
    assert angle.principal_angle == pytest.approx(turn)
    cosine, sine = math.cos(turn), math.sin(turn)
    assert angle.shear_centre == pytest.approx((x * cosine + y * sine, y * cosine - x * sine))


def test_a_thin_equal_angle_meets_thin_walled_theory():
    leg, wall = 0.1, 1e-4
    angle = Angle(leg, leg, wall)
    assert angle.principal_angle == pytest.approx(math.pi / 4)
    assert angle.inertias == pytest.approx((wall * leg**3 / 3, wall * leg**3 / 12), rel=3e-3, abs=0)
    assert angle.shear_centre == pytest.approx((-leg / math.sqrt(8), 0.0), rel=3e-3, abs=1e-12)
    assert angle.torsion_constant == pytest.approx(2 * leg * wall**3 / 3, rel=3e-3, abs=0)


@pytest.mark.parametrize(
    ("millimetres", "spellings"),
    [
        ((90, 90, 6), ["L90x90x6", " l 90 X 90 X 6 ", "90x90x6", "L90x6", "L90*90*6", "ISA 90x90x6", "90x90x6 EA"]),
        ((90, 90, 6), ["L90x90x6 mm", "\N{ANGLE}90\N{MULTIPLICATION SIGN}6"]),
        ((100, 65, 6.5), ["L100x65x6.5", "L65x100x6,5"]),
        ((88.9, 76.2, 6.35), ["L3-1/2x3x1/4", "L3 1/2 x 3 x 1/4", "L3.5x3x.25", "L3½x3x¼", 'L3.5"x3"x1/4"']),
        ((88.9, 76.2, 6.35), ["L89X76X6.4", "L3.5x3x0.25 in"]),
        ((76, 76, 6), ["L76x76x6"]),
    ],
)
def test_designations_as_people_write_them(millimetres, spellings):
    for angle in map(angle_named, spellings):
        assert (angle.long_leg, angle.short_leg, angle.thickness) == pytest.approx(np.array(millimetres) / 1e3)


@pytest.mark.parametrize(
    "text", ["", "L90", "W8x31", "2L4x4x1/4", "L4x4x4", "L50x50x1/4", "L90x90x0", "L4x4x1/0", "L90x90x6 in", "L0x0x0"]
)
def test_what_is_not_an_angle_is_refused(text):
    with pytest.raises(ModelError, match=repr(text)):
        angle_named(text)
