import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fe_models import PINNED, Angle, Lattice, Member, ModelError, Section, Steel, angle_named
from fe_models.lattice.capacity import member_capacities, member_capacity
from fe_models.lattice.codes import CODES
from fe_models.lattice.codes.code import Bolting
from fe_models.lattice.unbraced import Reach, Unbraced

SHARP, STEEL = Angle(0.1, 0.075, 0.01), Steel(250e6)  # 1,650 mm2


def strut(slenderness, section=SHARP, steel=STEEL, code="asce10", bolting=None, **options):
    length = slenderness * getattr(section, "least_radius", 0.01)
    member = Member("AB", "A", "B", section, steel, **options)
    tower = Lattice({"A": (0, 0, 0), "B": (0, 0, length)}, [member], {"A": PINNED, "B": PINNED})
    return member_capacities(tower, code, bolting or Bolting())[0]


@pytest.mark.parametrize(
    ("slenderness", "curve", "strength", "ratio", "effective", "local", "kilonewtons"),
    [
        (212.1320, 4, 355, 10, 212.1320, 355, 46.0582),
        (106.0660, 3, 235, 10, 113.0330, 235, 149.8926),
        (67.0820, 2, 355, 14, 80.3115, 292.8750, 226.1419),
        (176.7767, 6, 355, 25, 154.9177, 110.0974, 75.0079),
    ],
)
def test_the_worked_values_of_openohl(slenderness, curve, strength, ratio, effective, local, kilonewtons):
    wall = math.sqrt(1000e-6 / (2 * ratio + 1))
    angle, steel = Angle((ratio + 1) * wall, (ratio + 1) * wall, wall), Steel(strength * 1e6, 210e9)
    found = strut(slenderness, angle, steel, curve=curve)
    assert (found.curve, found.slenderness) == (curve, pytest.approx(effective, abs=1e-4))
    assert CODES["asce10"].local_buckling(found.width_ratio, steel) / 1e6 == pytest.approx(local, abs=1e-4)
    assert found.compression / 1e3 == pytest.approx(kilonewtons, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "strength", "slenderness", "options", "printed"),
    [
        ("L130x10", 353.0e6, 59.21, {"role": "leg"}, 748_300 / 2512),
        ("L75x5", 245.1e6, 124.1, {"curve": 5}, 94_597 / 727),
    ],
)
def test_is_802_against_table_1_of_manikandan_et_al(name, strength, slenderness, options, printed):
    angle = angle_named(name)
    found = strut(slenderness, angle, Steel(strength, 200_742e6), "is802", **options)
    assert found.compression / angle.area / 1e6 == pytest.approx(printed, rel=2e-4)


@given(st.floats(235e6, 460e6), st.floats(5, 30))
def test_the_two_codes_agree_on_local_buckling(strength, ratio):
    """Their constants are conversions of the same ones in ksi, at E = 200 GPa."""
    asce, indian = (code.local_buckling(ratio, Steel(strength)) for code in CODES.values())
    assert indian == pytest.approx(asce, rel=0.006)
    assert max(asce, indian) <= strength


@given(st.floats(5, 300), st.sampled_from([None, 1, 2, 3, 4, 5, 6]), st.sampled_from(list(CODES)))
def test_a_longer_strut_is_weaker_and_none_passes_its_squash_load(slenderness, curve, code):
    short, long = (strut(slenderness * factor, code=code, curve=curve).compression for factor in (1, 1.05))
    assert 0 < long < short < STEEL.yield_strength * SHARP.area


def test_a_curve_is_not_used_outside_its_range():
    slender, stocky = strut(180, curve=3), strut(60, curve=6)
    assert (slender.curve, slender.slenderness) == (4, pytest.approx(180))
    assert (stocky.curve, stocky.slenderness) == (3, pytest.approx(90))
    assert "curve 3 does not cover" in slender.warnings[0]


@pytest.mark.parametrize(
    ("code", "role", "limit"),
    [("asce10", "leg", 150), ("is802", "leg", 120), ("asce10", "bracing", 200), ("is802", "redundant", 250)],
)
def test_slenderness_limits_by_role(code, role, limit):
    within, beyond = (strut(limit + step, code=code, role=role) for step in (-1, 1))
    assert within.within_limits and not within.warnings
    assert not beyond.within_limits and f"over the {limit}" in beyond.warnings[0]


def test_a_legs_limit_is_on_its_plain_slenderness():
    found = strut(160, role="leg", curve=6)
    assert found.slenderness == pytest.approx(160) and not found.within_limits


def test_a_leg_too_thin_for_the_formulas_is_named():
    found = strut(50, Angle(0.1, 0.1, 0.003))
    assert not found.within_limits and "w/t is over the 25" in found.warnings[0]


@pytest.mark.parametrize(
    ("code", "role", "bolting", "square_millimetres"),
    [
        ("asce10", "leg", Bolting(), 1650 - 2 * 191),
        ("asce10", "leg", Bolting(holes=0), 1650),
        ("asce10", "bracing", Bolting(), 0.9 * (1650 - 191)),
        ("asce10", "bracing", Bolting(0.022, 2, punched=False), 0.9 * (1650 - 440)),
        ("asce10", "bracing", Bolting(bolted_leg="short"), 0.9 * (1400 - 191)),
        ("is802", "leg", Bolting(), 1650 - 2 * 175),
        ("is802", "bracing", Bolting(), 775 + 700 / (1 + 700 / 775 / 3)),
        ("is802", "bracing", Bolting(bolted_leg="short"), 525 + 950 / (1 + 950 / 525 / 3)),
    ],
)
def test_tension_on_the_net_area_by_hand(code, role, bolting, square_millimetres):
    assert strut(50, code=code, role=role, bolting=bolting).tension == pytest.approx(250 * square_millimetres)


def test_a_section_that_is_no_angle_buckles_as_euler_says_and_is_flagged():
    found = strut(180, Section(1e-3, 4e-7, 1e-7, 1e-8))
    assert found.compression == pytest.approx(math.pi**2 * 200e9 * 1e-7 / 1.8**2)
    assert found.tension == pytest.approx(250e3)
    assert found.within_limits and "not an angle" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"section": 1e-3}, "member AB has only an area"),
        ({"code": "en50341"}, "asce10 or is802"),
        ({"bolting": Bolting(holes=5)}, "holes do not fit in member AB"),
    ],
)
def test_what_cannot_be_checked_is_refused(options, message):
    with pytest.raises(ModelError, match=message):
        strut(100, **options)


def test_a_trial_section_is_as_good_as_the_real_one():
    member, unbraced = Member("AB", "A", "B", SHARP, STEEL), Unbraced(Reach(1.0), Reach(2.0))
    trial = angle_named("L60x60x5")
    assert member_capacity(member, unbraced, section=trial) == member_capacity(replace(member, section=trial), unbraced)
