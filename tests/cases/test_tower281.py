"""Expected values are printed in Sandage (1993), or were recomputed from it by a separate program."""

import numpy as np
import pytest

from cases import tower281
from cases.printed import sandage_tower as printed
from fe_models.units import INCH, KIP


@pytest.fixture(scope="module")
def results():
    return tower281.run()


@pytest.fixture(scope="module")
def computed(results):
    return dict(zip(results.tables["checks"]["id"], results.tables["checks"]["computed"], strict=True))


@pytest.mark.parametrize(
    ("equation", "coefficients"),
    [("4.2", (10.249, 12.274, 12.868)), ("4.3", (3.179, 3.717, 3.213)), ("4.4", (790.55, 798.62, 751.55, -15.09))],
)
def test_regressions_of_the_printed_tables(computed, equation, coefficients):
    found = [computed[f"eq_{equation}_c{power}"] for power in range(len(coefficients))]
    assert found == pytest.approx(coefficients, rel=2e-4)


def test_reliability_of_the_printed_equations(computed):
    expected = {"beta_buckling_1.5in": 2.425, "beta_insulator_1.5in": 0.938, "beta_arm_1.5in": 1.823}
    expected |= {"lower_1.5in": 0.174, "upper_1.5in": 0.479, "lower_1.25in": 0.00205, "upper_1.25in": 0.00626}
    expected |= {"system_1.5in": 0.266, "system_1.25in": 0.00482}
    expected |= {"broken_pf_node_1": 0.0505, "broken_pf_node_9": 0.180}
    assert {name: computed[name] for name in expected} == pytest.approx(expected, rel=2e-3)


def test_fe_loads_are_those_of_tables_4_1_and_4_2(results):
    forces, moments = results.tables["attachment_forces"], results.tables["member_moments"]
    for side in ("left", "middle", "right"):
        assert -forces.where(attachment=f"{side} phase")["fz"] / KIP == pytest.approx(printed.PHASE_LOAD, rel=0.03)
    for side in ("left", "right"):
        assert -forces.where(attachment=f"{side} shield")["fz"] / KIP == pytest.approx(printed.SHIELD_LOAD, rel=0.03)
        arm = moments.where(member=f"{side} outboard arm")["base_moment"][:19] / (KIP * INCH)
        assert arm == pytest.approx(printed.ARM_MOMENT, rel=0.03)


def test_fe_buckling_is_near_80_kips_and_is_called_a_fit(results):
    [check] = results.tables["checks"].where(id="fe_buckling").rows()
    assert check["computed"] == pytest.approx(80, rel=0.15)
    assert check["basis"] == "fit"


def test_the_fe_system_probability_is_that_of_counted_samples_of_its_fitted_modes(results, computed):
    generator, count = np.random.default_rng(0), 200_000
    ice, failed = generator.normal(1.5 * INCH, 0.15 * INCH, count), np.zeros(count, bool)
    for mode in results.tables["modes"].where(scenario="ice").rows():
        terms = results.tables["fits"].where(scenario="ice", mode=mode["mode"])["coefficient"]
        failed |= np.polyval(terms[::-1], ice) >= mode["mean_capacity"] * generator.normal(1, 0.05, count)
    assert computed["fe_system_1.5in"] == results.summary["pf"].value == pytest.approx(failed.mean(), abs=4e-3)


def test_the_insulator_governs(results):
    assert results.summary["governing_mode"].value == "insulator"


def test_more_weight_lowers_the_pull_at_collapse_and_the_hinge_is_not_at_the_base(results):
    collapse = results.tables["collapse"]
    assert collapse["ratio"].tolist() == [0.2, 0.4, 0.6, 0.8]
    assert (np.diff(collapse["horizontal_load"]) > 0).all()
    assert (collapse["station"] > 0).all()
    for scenario in collapse["scenario"]:
        assert len(results.tables["modes"].where(scenario=scenario, demand_quantity="moment")) == 5


def test_every_input_is_marked(results):
    assert set(results.tables["inputs"]["source"]) == {"published", "derived", "assumed"}
