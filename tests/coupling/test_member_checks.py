import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from coupling.lattice.checks import MemberChecks
from coupling.lattice.member_reliability import MemberUncertainty, member_betas, series_pf
from coupling.lattice.study import LatticeStudy
from fe_models import PINNED, Guy, Lattice, Loads, Member, Steel, StrungWire, angle_named, wire_named

ANGLE, STEEL = angle_named("L100x100x8"), Steel(345e6)
FEET = {"x": (3.0, 0.0, 0.0), "y": (0.0, 3.0, 0.0), "z": (0.0, 0.0, -3.0)}
TRIPOD = Lattice(
    {"top": (0.0, 0.0, 0.0), **FEET},
    [Member(foot, foot, "top", ANGLE, STEEL) for foot in FEET],
    dict.fromkeys(FEET, PINNED),
    connections="pinned",
)
EULER = math.pi**2 * STEEL.modulus * ANGLE.inertias[1] / 3.0**2


def senses(*ratios):
    """Members that are equally strong both ways."""
    return np.array([ratios, np.negative(ratios)], float)


def test_a_tripod_by_statics_euler_and_lognormal_algebra():
    cases = {"push": Loads({"top": (0.5 * EULER, 0, -0.8 * EULER)}), "pull": Loads({"top": (0, -100e3, 100e3)})}
    checks = MemberChecks(uncertainty=MemberUncertainty(load_distribution="lognormal"))
    results = LatticeStudy(TRIPOD, checks, cases, self_weight=False).run()
    members = results.tables["member_checks"]
    used = np.array([0.8, 0.5, 100e3 / (0.9 * 345e6 * (ANGLE.area - 0.0191 * 0.008))])
    assert members["member"].tolist() == ["z", "x", "y"]
    assert members["case"].tolist() == ["push", "push", "pull"]
    assert members["sense"].tolist() == ["compression", "compression", "tension"]
    assert members["utilisation"] == pytest.approx(used)
    assert members["beta_fosm"] == pytest.approx((1 - used) / np.hypot(0.1, 0.2 * used))
    exact = np.log(math.sqrt(1.04 / 1.01) / used) / math.sqrt(math.log(1.01 * 1.04))
    assert members["beta_form"] == pytest.approx(exact, abs=1e-5)
    assert results.summary["pf_lower"].value == pytest.approx(stats.norm.sf(exact[0]))
    assert results.summary["pf_upper"].value == pytest.approx(1 - stats.norm.cdf(exact[:2]).prod())
    assert (results.summary["pf_case"].value, results.summary["overloaded"].value) == ("push", 0)


def test_the_steels_own_weight_is_not_scaled():
    heavy = replace(TRIPOD, members=[replace(m, steel=Steel(345e6, density=785e3)) for m in TRIPOD.members])
    dead = 1.5 * 3.0 * ANGLE.area * heavy.members[0].steel.unit_weight / EULER
    results = LatticeStudy(heavy, MemberChecks(), {"1": Loads({"top": (0, 0, -0.4 * EULER)})}).run()
    worst = next(results.tables["member_checks"].rows())
    assert worst["utilisation"] == pytest.approx(dead + 0.4)
    assert worst["beta_fosm"] == pytest.approx((0.6 - dead) / math.hypot(0.1, 0.2 * 0.4))


@settings(max_examples=20)
@given(st.floats(0.05, 8), st.floats(0.02, 0.3), st.floats(0, 0.6))
def test_one_lognormal_member_in_either_tail(used, capacity_cov, load_cov):
    scatter = MemberUncertainty(capacity_cov, 1.1, load_cov, 0.9, "lognormal")
    strength, load = math.log1p(capacity_cov**2), math.log1p(load_cov**2)
    exact = (math.log(1.1 / 0.9 / used) + (load - strength) / 2) / math.sqrt(strength + load)
    found = series_pf(senses(0), senses(used), np.array([0]), scatter).beta
    assert np.clip(found, -30, 30) == pytest.approx(np.clip(exact, -30, 30), abs=1e-5)


def test_many_like_members_against_adaptive_quadrature():
    capacity, scale = stats.lognorm(math.sqrt(math.log(1.01)), scale=1.01**-0.5), 0.2 * math.sqrt(6) / math.pi
    load = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
    exact = integrate.quad(lambda x: load.pdf(x) * (1 - capacity.sf(0.1 + 0.3 * x) ** 2000), 0, 8, points=[1, 2, 3])[0]
    found = series_pf(senses(*[0.1] * 2000), senses(*[0.3] * 2000), np.arange(2000), MemberUncertainty())
    assert found.pf == pytest.approx(exact, rel=1e-6)
    assert found.lower < found.pf < found.upper


def test_pieces_that_share_a_capacity_against_monte_carlo():
    random, runs = np.random.default_rng(1), np.array([5, 2, 5, 2, 9, 5])
    dead, live = np.array([0.1, -0.2, 0.3, 0.0, 0.9, -0.1]), np.array([0.6, 0.9, 0.4, -0.7, -0.2, -0.6])
    capacities = random.lognormal(-math.log(1.01) / 2, math.sqrt(math.log(1.01)), (400_000, 10))[:, runs]
    failed = (np.abs(dead + live * random.normal(1, 0.2, (400_000, 1))) > capacities).any(axis=1)
    found = series_pf(senses(*dead), senses(*live), runs, MemberUncertainty(load_distribution="normal"))
    assert found.pf == pytest.approx(failed.mean(), abs=4 * stats.sem(failed))


@pytest.mark.parametrize("distribution", ["gumbel", "normal", "lognormal"])
def test_form_converges_from_rounding_error_to_gross_overload(distribution):
    random = np.random.default_rng(0)
    dead, live = (senses(*random.choice([-1, 1], 500) * 10 ** random.uniform(-16, 1, 500)) for _ in range(2))
    assert not np.isnan(member_betas(dead, live, MemberUncertainty(load_distribution=distribution))).any()


def test_a_case_with_no_answer_is_counted_and_widens_the_bounds():
    """The absurd load would shorten the mast by more than its length. The other is held to statics."""
    anchors = {"a": (4.0, 0.0, 0.0), "b": (-2.0, 3.5, 0.0), "c": (-2.0, -3.5, 0.0)}
    mast = Lattice(
        {"foot": (0.0, 0.0, 0.0), "top": (0.0, 0.0, 3.0), **anchors},
        [Member("mast", "foot", "top", ANGLE, STEEL, "leg")],
        dict.fromkeys(["foot", *anchors], PINNED),
        guys=[Guy(name, name, "top", StrungWire(wire_named("7/16 EHS"), 5e3)) for name in anchors],
        connections="pinned",
    )
    cases = {"light": Loads({"top": (1e3, 0, -1e4)}), "absurd": Loads({"top": (1e3, 0, -1e9)})}
    results = LatticeStudy(mast, MemberChecks(), cases).run()
    assert "Load case absurd has no answer" in results.errors[0]
    assert (results.summary["unsolved_cases"].value, results.summary["pf_upper"].value) == (1, 1.0)
    assert results.tables["member_checks"]["force"][0] == pytest.approx(-1e4 - 3 * 5e3 * 3 / 4, rel=0.05)
    assert results.tables["guy_checks"]["case"].tolist() == ["light"] * 3
