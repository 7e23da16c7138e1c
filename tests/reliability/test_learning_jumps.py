"""Active learning on capacities that jump. Each expected pf is a closed form of the normal law, or a quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import ndtr

from coupling import AdaptiveStudy
from reliability import Lognormal, Normal
from reliability.learning.belief import Run
from reliability.learning.border import Border
from reliability.learning.jumps import find_jump, price
from reliability.learning.loop import NARROW, learn
from reliability.learning.rivals import fit_rivals
from reliability.learning.space import Space
from reliability.learning.stepped import Stepped

PAIR = {"a": Normal(0, std=1), "b": Normal(0, std=1)}
WALL = {"wall": Normal(1.0, cov=0.03), "steel": Lognormal(1.0, cov=0.07)}
DEMAND, COMPACT = 0.825, 1.165


def learned(function, space, seed=0, budget=50):
    def model(points):
        return [Run({"g": function(**point)}) for point in points]

    return learn(model, space, budget=budget, batch=8, tolerance=0.1, seed=seed)


def assert_holds(bounds, pf):
    assert bounds.pf == pytest.approx(pf, rel=0.08)
    assert 0.98 * bounds.lower <= pf <= 1.02 * bounds.upper  # a 95 % interval may just miss


def tube(wall, steel):
    """As by ASCE 48: a thin wall of strong steel buckles before it yields, and loses the plastic reserve."""
    return wall * steel * (1.0 if steel**0.5 / wall <= COMPACT else 0.77)


def tube_pf():
    def given(score):
        steel = float(WALL["steel"].from_standard(score))
        step, yields, buckles = ndtr(
            (np.array([steel**0.5 / COMPACT, DEMAND / steel, DEMAND / 0.77 / steel]) - 1) / 0.03
        )
        return stats.norm.pdf(score) * (min(step, buckles) + max(yields - step, 0))

    return integrate.quad(given, -7, 7, limit=200)[0]


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))])
def test_a_jump_that_lies_away_from_the_design_point_is_found(seed):
    assert_holds(learned(tube, Space(WALL, DEMAND), seed).bounds, tube_pf())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("margin", "pf"),
    [
        (lambda a, b: 2.7 + a - 9 * (b > 3.15), 1 - ndtr(2.7) * ndtr(3.15)),
        (lambda a, b: 2.3 + a + 0.8 * (b < 0.4), ndtr(0.4) * ndtr(-3.1) + ndtr(-0.4) * ndtr(-2.3)),
    ],
    ids=["past the first runs", "through the limit state"],
)
def test_other_jumps(margin, pf, seed):
    assert_holds(learned(margin, Space(PAIR), seed).bounds, pf)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_the_interval_holds_after_every_batch_while_two_jumps_are_still_being_placed(seed):
    found = learned(lambda a, b: 3.4 + a - 0.7 * (b > 1) - 0.9 * (b < -1.5), Space(PAIR), seed)
    pf = ndtr(-1) * ndtr(-2.7) + ndtr(-1.5) * ndtr(-2.5) + (ndtr(1) - ndtr(-1.5)) * ndtr(-3.4)
    assert all(bounds.lower <= pf <= bounds.upper for _, bounds in found.history)


def test_a_jump_that_is_the_whole_limit_state_is_placed_and_reported():
    results = AdaptiveStudy(lambda a: 10 + 0.1 * a - 5 * (a > 2.5), {"a": PAIR["a"]}, demand=7.0, budget=40).run(1)
    assert results.summary["pf_lower"].value <= ndtr(-2.5) <= results.summary["pf_upper"].value
    assert results.summary["pf"].value == pytest.approx(ndtr(-2.5), rel=0.1)
    assert any("appears to jump" in text for text in results.warnings)


def test_a_kink_is_no_jump():
    found = learned(lambda a, b: min(2.6 + a, 3 * (2.8 - b)), Space(PAIR))
    assert found.stopped == NARROW
    assert not isinstance(found.belief.processes["g"], Stepped)
    assert found.bounds.pf == pytest.approx(1 - ndtr(2.6) * ndtr(2.8), rel=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_any_plane_step_is_told_from_a_smooth_output_and_its_border_holds(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 4))
    scores = np.vstack([np.zeros(size), 1.5 * rng.standard_normal((60, size))])
    normal = stats.uniform_direction(size).rvs(random_state=rng) if size > 1 else np.ones(1)
    beyond = scores @ normal > 1
    smooth = scores.sum(axis=1) + 0.03 * scores[:, 0] ** 2
    gain, found = find_jump(scores, smooth - beyond, size, None)
    assert found.tolist() == beyond.tolist()
    assert gain > price(found, size)
    noisy = smooth + 0.05 * rng.standard_normal(len(scores))
    assert not isinstance(fit_rivals(scores, noisy, size, False, None).best, Stepped)

    others = rng.standard_normal((2000, size))
    depth = Border(scores, beyond).depth(others)
    sure = np.abs(depth) > 1.96
    assert sure.mean() > 0.6
    assert np.mean((depth > 0)[sure] == (others @ normal > 1)[sure]) > 0.99


def dropping(a, b, ice=0.0):
    return 10 + a - 5 * (b > 3.5) - ice


@pytest.mark.slow
@pytest.mark.parametrize(
    "space",
    [Space(PAIR, 9.5, levels=[6, 9]), Space({**PAIR, "ice": Normal(9, std=1)}, levels=[6, 9], intensity="ice")],
    ids=["demand", "intensity"],
)
def test_a_jump_that_matters_only_in_the_tail_of_a_curve_is_found(space):
    bounds = learned(dropping, space, budget=42).curve[6]
    pf = ndtr(-4) * ndtr(3.5) + ndtr(1) * ndtr(-3.5)
    assert bounds.lower <= pf <= bounds.upper
    assert bounds.lower > 2 * ndtr(-4)


def test_a_margin_that_stops_at_zero_has_the_pf_of_one_that_goes_on():
    assert_holds(learned(lambda a, b: max(3 + 0.8 * a + 0.6 * b, 0.0), Space(PAIR)).bounds, ndtr(-3))


def test_a_sloping_margin_that_is_zero_at_the_first_runs_declares_nothing():
    assert not learned(lambda a, b: 3 + a + b, Space(PAIR), budget=18).belief.declared.any()


def test_the_search_in_a_curves_tail_leaves_a_normal_size_positive():
    sizes = []

    def capacity(strength, size):
        sizes.append(size)
        return strength * (1 - 0.05 * size)

    space = Space({"strength": Lognormal(10, cov=0.1), "size": Normal(1, std=0.2)}, 8.0, levels=[5, 9])
    assert learned(capacity, space).stopped == NARROW
    assert 0 < min(sizes) < 0.2
