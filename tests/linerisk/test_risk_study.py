from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

import linerisk
from coupling import write_results
from linerisk import load_study
from linerisk.errors import InputError
from reliability import accreted_ice

ICE = 'ice = { distribution = "lognormal", mean = "10 mm", cov = 0.5 }\n'
SPREAD = np.sqrt(np.log(1.25))
MAXIMA = stats.gumbel_r(90, 12).rvs(25, random_state=1).round(1)
ROWS = "".join(f"{1990 + at},{each},1\n" for at, each in enumerate(MAXIMA))


@pytest.fixture
def load(tmp_path):
    def read(text, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        (tmp_path / "risk.toml").write_text(f'kind = "risk"\n[climate]\n{text}')
        return load_study(tmp_path / "risk.toml")

    return read


def test_the_template_gives_its_answer_and_a_report(study, answer):
    found = answer("run", study("risk"))
    assert found["structures"] == 42
    assert found["annual_loss"] == pytest.approx(2.5e6 * found["annual_pf"])
    assert sum(each["share"] for each in found["shares"]) == pytest.approx(1)
    assert not found["warnings"]
    assert "Fragility over hazard" in (Path(found["folder"]) / "report.html").read_text(encoding="utf-8")


def test_a_lognormal_curve_and_its_points_give_the_closed_form(load):
    exact = ndtr(-(np.log(40 / 10) + SPREAD**2 / 2) / np.hypot(SPREAD, 0.2))
    points = "".join(f"{ice / 25.4},{100 * ndtr(np.log(ice / 40) / 0.2)}\n" for ice in range(160, 0, -4))
    for curve in ('median = "4 cm"\ndispersion = 0.2', 'points = "curve.csv"'):
        results = load(f"{ICE}[[fragility]]\n{curve}", curve=f"ice (in),pf (%)\n{points}").run(1)
        assert results.summary["annual_pf"].value == pytest.approx(exact, rel=1e-3)


def test_a_table_of_maxima_is_scipys_fit_without_its_poor_years(load):
    table = f"year,speed (km/h),coverage\n{ROWS}2020,,1\n2021,40,0.3\n"
    results = load('wind = { maxima = "winds.csv" }\nwind_factor = 1.5', winds=table).run(1)
    expected = stats.gumbel_r(*stats.gumbel_r.fit(MAXIMA)).isf(0.02) * 1.5 / 3.6
    assert results.summary["wind_50_years"].value == pytest.approx(expected)
    assert "left out: 2020, 2021" in results.warnings[0]
    assert "far beyond the record" in results.warnings[-1]


def test_weather_files_give_the_fit_of_each_winters_ice(load):
    rains, lines = (
        [1.0, 2.5, 0.0, 1.5, 4.0, 3.0],
        ["time,precipitation (mm),wind speed (m/s),weather,temperature (degC)"],
    )
    for year, rain in enumerate(rains, start=2001):
        hours = np.arange(f"{year}-11-01T00", f"{year + 1}-03-05T00", dtype="datetime64[h]").astype(str)
        wet = range(1000, 1010) if rain else ()
        lines += [f"{h}:00,{rain},8,FZRA,-1" if at in wet else f"{h}:00,0,4,,3" for at, h in enumerate(hours)]
    climate = load('ice = { weather = "hours*.csv" }', hours="\n".join(lines)).study.climate
    expected = np.sort(accreted_ice(np.array(rains) / 3.6e6, 8, 36000))
    assert climate.fits["ice"].observed == pytest.approx(expected)
    assert climate.fits["ice"].parameters["chance"] == pytest.approx(5 / 6)
    with pytest.raises(InputError, match="too short"):
        load('ice = { weather = "hours.csv" }', hours="\n".join(lines[:3000]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs ice, wind or both"),
        ('ice = { distribution = "gumbel", mean = 9, cov = 0.7 }', "with their units"),
        ('ice = { value = "25 m/s", return_period = 50, cov = 0.7 }', "climate.ice: value"),
        ('ice = { value = "25 mm", return_period = 50, cov = 0.7 }\nstorms_per_year = 2', "storms_per_year"),
        ('wind = "30 m/s"\n[fragility]\nmedian = "50 m/s"\ndispersion = 0.1', "wind_factor: is missing"),
        (f'{ICE}[fragility]\nmedian = "50 m/s"\ndispersion = 0.1', "give wind under"),
        (f'{ICE}[fragility]\nstudy = "risk.toml"', "is a risk study"),
        (f"{ICE}[analysis]\nfailure_cost = 5", "needs a fragility"),
        (f'{ICE}[analysis]\ntype = "anual"', "Did you mean 'annual'"),
        ('wind = { maxima = "winds.csv" }', "has no unit"),
        ('wind = { maxima = "winds.csv", unit = "mph" }', "1990 more than once"),
    ],
)
def test_bad_input_is_named(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text, winds=f"year,speed,coverage\n{ROWS}1990,80,1\n")


@pytest.mark.slow
def test_forty_h_frames_share_the_scatter_of_their_ice(load, tmp_path):
    """The oracle puts one normal factor on SciPy's Gumbel ice, and joins the stored FE demands with straight lines."""
    template = (Path(linerisk.__file__).parent / "templates" / "h_frame.toml").read_text()
    (tmp_path / "frame.toml").write_text(template.replace("[0.2, 0.4, 0.6, 0.8]", "[]"))
    frame = load_study(tmp_path / "frame.toml").run(1)
    write_results(frame, tmp_path / "frame.h5")
    text = 'ice = { value = "25 mm", return_period = 50, cov = 0.7 }\n[fragility]\nresults = "frame.h5"\ncount = 40'
    found = load(text).run(1).figures["annual_pf"]

    ice = np.linspace(0.0, 0.1, 1001)
    survival = np.ones_like(ice)
    for mode in frame.tables["modes"].rows():
        points = frame.tables["points"].where(mode=mode["mode"])
        demand = np.interp(ice, points["intensity"], points["demand"])
        survival *= stats.norm.sf(demand / mode["mean_capacity"], 1, 0.05)
    mean = 0.025 / (1 + 2.5923 * 0.7)
    scale = 0.7 * mean * np.sqrt(6) / np.pi
    factors = stats.norm.ppf((np.arange(2000) + 0.5) / 2000, 1, 0.1)[:, None]
    density = (stats.gumbel_r.pdf(ice / factors, mean - np.euler_gamma * scale, scale) / factors).mean(axis=0)
    assert found == pytest.approx((1 - survival**40) @ density * ice[1], rel=0.01)
    assert found == pytest.approx(8.3e-4, rel=0.01)
