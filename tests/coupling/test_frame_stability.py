"""Buckling that a linear analysis and the member checks must not miss, against Timoshenko and Gere (1961)."""

import math
from dataclasses import replace

import pytest
from scipy.optimize import brentq

from coupling import AnalysisError, BucklingAnalysis, LatticeStudy, LinearAnalysis, MemberChecks, NonlinearAnalysis
from coupling.lattice.linear import linear_cases, stability_of
from fe_models import FIXED, Lattice, Loads, Member, Section, Steel, angle_named
from linerisk.display import Units
from linerisk.kinds.structure.answer import headline

HEIGHT = 3.0
BAY = 5.0
STEEL = Steel(345e6, 200e9)
SQUARE = Section(2e-3, 1.5e-6, 1.5e-6, 2e-6)
EULER = math.pi**2 * STEEL.modulus * SQUARE.inertia_y / HEIGHT**2
IN_PLANE = (False, True, False, True, False, True)
HINGED = (True, True, True, True, False, True)


def portal():
    """On hinged feet, and held out of its plane."""
    joints = {"a": (0.0, 0.0, 0.0), "b": (0.0, 0.0, HEIGHT), "c": (BAY, 0.0, HEIGHT), "d": (BAY, 0.0, 0.0)}
    members = [Member(name, *name, SQUARE, STEEL, "leg") for name in ("ab", "bc", "dc")]
    return Lattice(joints, members, {"a": HINGED, "d": HINGED, "b": IN_PLANE, "c": IN_PLANE})


def on_portal(share):
    """It sways when k h tan(k h) = 6 h / b. The columns' shortening lowers that by under 0.1 %."""
    root = brentq(lambda x: x * math.tan(x) - 6 * HEIGHT / BAY, 0.1, 1.57)
    load = share * EULER * (root / math.pi) ** 2
    return Loads({"b": (20.0, 0.0, -load), "c": (0.0, 0.0, -load)})


def run(lattice, analysis, loads):
    return LatticeStudy(lattice, analysis, {"1": loads}, self_weight=False).run(1)


@pytest.mark.parametrize(
    ("foot", "top", "pinned", "critical"),
    [
        (FIXED, None, (False, False), 0.25),
        ((True, True, True, False, False, True), (True, True, False, False, False, False), (False, False), 1.0),
        (FIXED, (True, True, False, False, False, False), (False, False), 2.0457),
        (FIXED, (True, True, False, True, True, True), (False, True), 2.0457),
        (FIXED, (False, False, False, True, True, True), (True, False), 0.25),
        (FIXED, (True, True, False, True, True, True), (False, False), 4.0),
    ],
)
@pytest.mark.parametrize("inertias", [(1.5e-6, 5e-6), (5e-6, 1.5e-6)])
def test_a_linear_analysis_is_overloaded_from_a_columns_critical_load(foot, top, pinned, critical, inertias):
    member = Member("post", "foot", "top", Section(2e-2, *inertias, 2e-6), STEEL, pinned=pinned)
    supports = {"foot": foot} | ({"top": top} if top else {})
    post = Lattice({"foot": (0.0, 0.0, 0.0), "top": (0.0, 0.0, HEIGHT)}, [member], supports)
    cases = {str(share): Loads({"top": (0.0, 0.0, -share * critical * EULER)}) for share in (0.99, 1.01)}
    results = LatticeStudy(post, LinearAnalysis(), cases, self_weight=False).run(1)
    assert results.tables["greatest"]["status"].tolist() == ["solved", "overloaded"]


def test_a_skew_frame_of_angles_with_a_tie_buckles_where_a_fine_mesh_does():
    joints = {"a": (0.0, 0.0, 0.0), "b": (3.0, 0.5, 0.0), "c": (1.0, 2.5, 0.0), "top": (4.0, 1.0, 4.0)}
    members = [Member(foot, foot, "top", angle_named("L100x75x8"), STEEL) for foot in "abc"]
    tripod = Lattice(joints, members, dict.fromkeys("abc", FIXED))
    loads = Loads({"top": (2e3, 0.0, -1e4)})
    meshed = run(tripod, BucklingAnalysis(16), loads).figures["critical_factor"]
    found = linear_cases(tripod.model(), [loads], self_weight=False)
    assert found.axial.max() > 0
    assert stability_of(found).factor(found.axial[0], 1.5 * meshed) == pytest.approx(meshed, rel=5e-3)


def test_the_member_checks_do_not_pass_a_portal_that_sways():
    results = run(portal(), MemberChecks(), on_portal(1.25))
    assert results.figures["utilisation"] < 0.5
    assert results.figures["unstable_cases"] == 1
    assert results.figures["capacity_utilisation"] == pytest.approx(1.25, rel=5e-3)
    assert "buckles as a whole" in headline(results, Units("si"))[0]


def test_the_member_checks_warn_of_a_portal_that_would_sway_before_a_member_fails():
    results = run(portal(), MemberChecks(), on_portal(0.625))
    assert results.figures["unstable_cases"] == 0
    assert any("buckles as a whole at 160%" in text for text in results.warnings)


def test_the_member_checks_trust_an_unbraced_length_that_is_given():
    member = Member("post", "foot", "top", SQUARE, STEEL, "leg")
    supports = {"foot": (True, True, True, False, False, True), "top": (True, True, False, False, False, False)}
    post = Lattice({"foot": (0.0, 0.0, 0.0), "top": (0.0, 0.0, 2 * HEIGHT)}, [member], supports)
    braced = replace(post, members=[replace(member, unbraced_length=HEIGHT)])
    results = run(braced, MemberChecks(), Loads({"top": (0.0, 0.0, -0.5 * EULER)}))
    assert results.figures["unstable_cases"] == 0


def test_a_nonlinear_analysis_that_stops_past_buckling_says_where_that_is():
    with pytest.raises(AnalysisError, match="buckles at 62%"):
        run(portal(), NonlinearAnalysis(), on_portal(1 / 0.62))
