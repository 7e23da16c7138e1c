"""Structures in one storm share the scatter of its load."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from reliability import Climate, Lognormal, Normal
from reliability.hazard import Exposed, FragilityPoints, annual_risk
from reliability.hazard.load_scatter import LoadScatter

ICE = Lognormal.from_parameters(np.log(0.01), 0.5)


def towers(name, count, median=0.035, strength=0.08, load=0.15):
    """A lognormal strength under a lognormal load factor has a lognormal curve, with both dispersions."""
    factor = Lognormal.from_parameters(0.0, load)
    scatter = LoadScatter(true_load=FragilityPoints.lognormal(median, strength), ice=factor, wind=Normal(1.0, 0.0))
    return Exposed(name, FragilityPoints.lognormal(median, np.hypot(strength, load)), count=count, load_scatter=scatter)


@pytest.mark.parametrize("seed", range(4))
def test_a_shared_factor_is_a_wider_climate(seed):
    """Closed form: a lognormal ice times one lognormal factor is lognormal. SciPy integrates the series over it."""
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 200))
    strength, load = random.uniform(0.03, 0.25, 2)
    true_ice = stats.lognorm(np.hypot(0.5, load), scale=0.01)
    exact = true_ice.expect(lambda ice: 1 - ndtr(np.log(0.035 / ice) / strength) ** count, lb=1e-3, ub=1.0)
    found = annual_risk(Climate(ICE), [towers("all", count, strength=strength, load=load)])
    assert found.annual.value == pytest.approx(exact, rel=5e-3)


def test_entries_share_the_scatter_as_a_count_does():
    whole = annual_risk(Climate(ICE), [towers("all", 40)])
    split = annual_risk(Climate(ICE), [towers("most", 30), towers("some", 9), towers("one", 1)])
    assert split.annual == pytest.approx(whole.annual)
    assert split.persistent == pytest.approx(whole.persistent)
    assert [each.share for each in split.shares] == pytest.approx([30 / 40, 9 / 40, 1 / 40])


def test_unlike_structures_agree_with_a_simulation_of_lives():
    """Each life draws its strengths and its load factor once, and the greatest ice of 50 years."""
    parts = [
        towers("weak", 3, 0.04, 0.1, 0.2),
        towers("many", 12, 0.05, 0.12, 0.1),
        Exposed("plain", FragilityPoints.lognormal(0.045, 0.1), count=2),
    ]
    risk = annual_risk(Climate(ICE), parts, years=50)
    random = np.random.default_rng(0)
    lives = 400_000
    score = random.standard_normal(lives)
    carried = np.array(
        [
            median * np.exp(strength * random.standard_normal((count, lives)).min(axis=0) - load * score)
            for count, median, strength, load in ((3, 0.04, 0.1, 0.2), (12, 0.05, 0.12, 0.1), (2, 0.045, 0.1, 0.0))
        ]
    )
    in_a_year = stats.lognorm(0.5, scale=0.01).sf(carried.min(axis=0))
    assert risk.annual.value == pytest.approx(in_a_year.mean(), rel=0.01)
    assert risk.persistent.value == pytest.approx((1 - (1 - in_a_year) ** 50).mean(), rel=0.01)
    first = np.bincount(carried.argmin(axis=0), in_a_year) / in_a_year.sum()
    shares = {each.structure: each.share for each in risk.shares}
    assert [shares[each.name] for each in parts] == pytest.approx(first, abs=0.005)
