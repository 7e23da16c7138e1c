import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliability import Climate, Gumbel, Lognormal, Normal
from reliability.hazard import (
    AnnualMaximum,
    LargestOf,
    Sometimes,
    chance_within,
    fit_maxima,
    fit_peaks,
    fit_winds,
    from_failure_rate,
    from_return_level,
    return_level,
    return_period,
)


def test_haldars_equation_1_gives_his_mean_ice():
    ice = from_return_level(25.4, 50, 0.7)
    assert ice.mean == pytest.approx(9.02, abs=0.005)
    assert return_period(ice, 25.4) == pytest.approx(50)


def test_haldars_equation_7():
    ice = from_failure_rate(50, 0.1, 0.4)
    printed = [50 * (1 - 0.78 * (2.30 + np.log(np.log(period / (period - 1)))) * 0.4) for period in (25, 50)]
    assert return_level(ice, [25, 50]) == pytest.approx(printed, abs=0.06)  # he rounds ln 10 to 2.30
    assert return_period(Gumbel(21.6, cov=0.96), 25.4) == pytest.approx(2.8, abs=0.02)  # his old design ice


def test_a_50_year_value_comes_in_50_years_with_a_chance_of_64_percent():
    assert chance_within(50, 50) == pytest.approx(1 - 0.98**50)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(1, 20), st.floats(0.05, 0.95), st.floats(0.5, 8))
def test_derived_variables_have_their_closed_forms(count, chance, value):
    one, beyond = Lognormal.from_parameters(0, 0.8), stats.lognorm(0.8).sf(value)
    for variable, expected in (
        (LargestOf(one, count), 1 - (1 - beyond) ** count),
        (Sometimes(one, chance), chance * beyond),
        (AnnualMaximum(one, count), 1 - np.exp(-count * beyond)),
    ):
        assert 1 / return_period(variable, value) == pytest.approx(expected)
        assert variable.from_standard(variable.to_standard(value)) == pytest.approx(value)


def test_the_mean_of_the_larger_of_two_normals():
    assert LargestOf(Normal(0, 1), 2).mean == pytest.approx(np.pi**-0.5)


def hold_to_openturns(speeds, family):
    ot = pytest.importorskip("openturns")
    sample = ot.Sample(speeds[:, None])
    if family == "gev":
        theirs = ot.GeneralizedExtremeValueFactory().buildMethodOfLikelihoodMaximization(sample)
    else:
        factory = ot.MaximumLikelihoodFactory(ot.Gumbel(10.0, 95.0))
        theirs = factory.build(sample)
    ours = return_level(fit_maxima(speeds, family).variable, [2, 50, 500])
    assert ours == pytest.approx([theirs.computeQuantile(1 - 1 / each)[0] for each in (2, 50, 500)], rel=1e-3)


@pytest.mark.parametrize("family", ["gumbel", "gev"])
def test_a_record_like_lisbons_is_fitted_as_openturns_fits_it(family):
    """Thirty years in whole km/h, drawn from the GEV that OpenTURNS fits to Lisbon's winds of 1941 to 1970."""
    hold_to_openturns(stats.genextreme(0.199, 96.03, 12.85).rvs(30, random_state=0).round(), family)


def test_the_lisbon_fits_agree_with_openturns(shared_data):
    speeds = np.loadtxt(shared_data / "annual_maxima/lisbon_wind.csv", delimiter=",", skiprows=1)[:, 1]
    for family in ("gumbel", "gev"):
        hold_to_openturns(speeds, family)


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_a_gev_fit_is_scipys_in_any_unit(unit):
    data = stats.genextreme(-0.1, 10, 2).rvs(80, random_state=1)
    shape, location, scale = stats.genextreme.fit(data, -0.1, loc=10, scale=2)
    found = fit_maxima(data * unit, "gev").parameters
    assert list(found.values()) == pytest.approx([location * unit, scale * unit, -shape], rel=2e-3)


def test_peaks_are_scipys_pareto_at_their_poisson_rate():
    peaks = 3 + stats.genpareto(0.1, scale=2).rvs(90, random_state=2)
    shape, _, scale = stats.genpareto.fit(peaks, floc=3)
    expected = stats.genpareto(shape, 3, scale).isf(-np.log(0.98) / 3)
    assert return_level(fit_peaks([*peaks, 1, 2], 30, 3).variable, 50) == pytest.approx(expected, rel=1e-3)


def test_a_lognormal_band_is_the_noncentral_t_interval():
    logs = np.random.default_rng(3).normal(3, 0.3, 25)
    factors = stats.nct(24, stats.norm.isf(0.02) * 5).ppf([0.05, 0.95]) / 5
    exact = np.exp(logs.mean() + factors * logs.std(ddof=1))
    assert fit_maxima(np.exp(logs), "lognormal").band(50) == pytest.approx(exact, rel=0.04)


def test_a_gumbel_band_is_near_the_large_sample_one():
    fit = fit_maxima(stats.gumbel_r(30, 4).rvs(400, random_state=4))
    reduced = -np.log(-np.log(0.98))
    error = fit.parameters["scale"] * np.sqrt((1.1087 + 0.5140 * reduced + 0.6079 * reduced**2) / 400)  # Fisher's
    assert np.ptp(fit.band(50)) == pytest.approx(2 * 1.645 * error, rel=0.12)


def test_years_with_no_ice_are_a_mass_at_zero():
    ice = stats.gumbel_r(10, 2).rvs(20, random_state=5)
    fit = fit_maxima([*ice, *[0] * 20])
    assert return_level(fit.variable, 50) == pytest.approx(stats.gumbel_r(*stats.gumbel_r.fit(ice)).isf(1 / 25))
    assert return_level(fit.variable, 1.5) == 0


def test_daily_winds_are_lognormal_by_their_logarithms():
    winds = np.random.default_rng(6).lognormal(3.31, 0.321, 2000)
    assert list(fit_winds(winds).parameters.values()) == pytest.approx([np.log(winds).mean(), np.log(winds).std()])


def test_a_short_record_and_a_stray_value_are_warned_of():
    short, stray = fit_maxima([*range(20, 34), 999]).warnings
    assert "only 15 years" in short
    assert "far above" in stray


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fit_maxima([1, 2, 3, 4, 0, 0]), "4 years above zero"),
        (lambda: fit_maxima(range(1, 15), "gev"), "at least 20"),
        (lambda: fit_maxima([3] * 30), "three different"),
        (lambda: fit_maxima([-1, *range(30)]), "negative"),
        (lambda: fit_peaks(range(40), 2, 3), "covers 2 years"),
        (lambda: return_level(Normal(1, 1), 1), "above 1"),
        (lambda: Climate(wind=Normal(1, 1), storms_per_year=2), "give ice"),
    ],
)
def test_what_cannot_be_fitted_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
