"""lb and kg as weights in distributions, sweeps and formulas. A pound weighs 4.4482216 N (NIST SP 811)."""

import math

import pytest
from scipy import stats

from linerisk.errors import InputError

LB = 4.4482216152605
POLE = """kind = "structure"
structure = { type = "pole", height = "20 m", sides = 4, base_diameter = "400 mm", top_diameter = "400 mm", \
thickness = "8 mm", yield_strength = "450 MPa" }
[analysis]
type = "buckling"
self_weight = false
"""
EULER = math.pi**2 * 200e9 * (0.4**4 - 0.384**4) / 12 / 40**2 / LB
SECTION = """kind = "section"
spans = ["300 m"]
conductor = {{ name = "Drake", weight = {} }}
stringing = {{ horizontal_tension = {} }}
weather = {{ ice = "10 mm" }}
"""
NORMAL = stats.norm(70_000, 15_000)
DEMANDS = {
    '{ distribution = "normal", mean = "70000 lb", std = "15 kip" }': NORMAL,
    '{ distribution = "normal", mean = "70 kips", std = "6803.88555 kg" }': NORMAL,
    '{ distribution = "uniform", lower = "50000 lbs", upper = "100 kips" }': stats.uniform(50_000, 50_000),
    '{ distribution = "exponential", rate = "2e-5 / lb" }': stats.expon(scale=50_000),
    '{ distribution = "truncated", upper = "100 kips", variable = { distribution = "normal", mean = "70000 lb", '
    'std = "15000 lb" } }': stats.truncnorm(-math.inf, 2, 70_000, 15_000),
    '{ distribution = "truncated", upper = "100000 lb", variable = { distribution = "normal", mean = "70000 lb", '
    'std = "15000 lb" } }': stats.truncnorm(-math.inf, 2, 70_000, 15_000),
}


@pytest.mark.parametrize("demand", DEMANDS)
def test_a_demand_in_pounds_is_a_force_in_both_methods(load, demand):
    for more, table, name in (("", "variables", "variable"), ("[campaign]\nsamples = 9", "varied", "input")):
        preview = load(f"{POLE}demand = {demand}\n{more}").preview()
        [row] = preview.tables[table].where(**{name: "demand"}).rows()
        assert row["mean"] == pytest.approx(LB * DEMANDS[demand].mean(), rel=1e-4)
        assert row["std"] == pytest.approx(LB * DEMANDS[demand].std(), rel=1e-3)
        assert not preview.warnings


def test_keys_of_the_model_take_mixed_units(load):
    weight = '{ distribution = "normal", mean = "1.1 lb/ft", std = "0.5 N/m" }'
    tension = '{ distribution = "lognormal", mean = "6000 lb", cov = 0.05 }'
    curve = '[reliability]\ncurve = { against = "horizontal_tension", from = "5000 lb", to = "7 kips", points = 3 }'
    study = load(SECTION.format(weight, tension) + curve)
    table = study.preview().tables["variables"]
    assert table["quantity"].tolist() == ["weight", "force"]
    assert table["mean"] == pytest.approx([1.1 * LB / 0.3048, 6000 * LB])
    assert study.study.method.levels == pytest.approx([5000 * LB, 6000 * LB, 7000 * LB])


@pytest.mark.parametrize("sweep", ['from = "5000 lb", to = "7 kips", points = 2', 'values = ["5000 lb", "7 kips"]'])
def test_a_sweep_takes_mixed_units(load, sweep):
    points = load(SECTION.format('"16 N/m"', f"{{ {sweep} }}")).preview().tables["points"]
    assert points["stringing.horizontal_tension"] == pytest.approx([5000 * LB, 7000 * LB])


def test_unlike_units_are_still_refused(load):
    with pytest.raises(InputError, match=r"analysis\.demand\.std"):
        load(POLE + 'demand = { distribution = "normal", mean = "70000 lb", std = "15 kip ft" }')


@pytest.mark.parametrize(
    ("capacity", "load_", "margin"),
    [
        ('"100 kips"', 'mean = "70000 lb", std = "15 kip"', "R - S"),
        ('"100 kips"', 'mean = "70000 lb", std = "15000 lb"', "R - S"),
        ('"100000 lb"', 'mean = "70000 lb", std = "15000 lb"', "R - S"),
        ('"200 kip ft"', 'mean = "70000 ft-lb", std = "15 kip-ft"', "R - 2*S"),
        ('"100 klf"', 'mean = "70000 lb/ft", std = "15000 lb/ft"', "R - S"),
        ('"100 kips"', 'mean = "70000 lb", std = "15000 lb"', "R - 9.80665*S"),
    ],
)
def test_a_formula_weighs_a_mass_once_where_it_meets_a_force(load, capacity, load_, margin):
    found = load(f"""kind = "formula"
variables = {{ R = {capacity}, S = {{ distribution = "normal", {load_} }} }}
limit_states = {{ g = "{margin}" }}
analysis = {{ method = "form" }}
""")
    assert found.run(1).summary["beta"].value == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize(
    "table", [pytest.param("[reliability]", marks=pytest.mark.slow), "[campaign]\nsamples = 20000"]
)
def test_a_limit_states_variable_in_pounds_is_set_against_an_output(load, table):
    found = load(f"""{POLE}{table}
variables = {{ load = {{ distribution = "normal", mean = "70000 lb", std = "15000 lb" }} }}
limit_states = {{ buckling = "critical_load - load" }}
""")
    assert found.run(1).summary["pf"].value == pytest.approx(NORMAL.sf(EULER), rel=0.06)
