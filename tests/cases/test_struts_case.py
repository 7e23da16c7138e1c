"""Expected values are the paper's, and its equations recomputed by a separate program from Table 1's rounded L/r."""

import pytest

from cases import struts
from linerisk import write_report


@pytest.fixture(scope="module")
def results():
    return struts.run()


def computed(results, pattern):
    return [results.tables["checks"].where(id=pattern.format(name))["computed"].item() for name in struts.STRUTS]


def test_the_printed_betas_follow_from_l_over_r(results):
    assert computed(results, "beta_{}") == pytest.approx([0.1384, 0.7212, -0.1923], abs=1e-4)


def test_the_printed_capacities_follow_from_kl_over_r(results):
    assert computed(results, "capacity_{}") == pytest.approx([748_264, 94_596, 176_468], rel=1e-4)
    assert computed(results, "beta_{}_klr") == pytest.approx([0.1385, 0.7839, -0.4531], abs=3e-4)
    assert results.tables["struts"]["compression"][2] == pytest.approx(176_827, rel=1e-4)


def test_form_against_a_general_optimiser(results):
    from scipy.optimize import minimize

    for strut, beta in zip(struts.STRUTS.values(), computed(results, "form_{}"), strict=True):
        state = struts.buckling(strut, effective=True, by_code=True)

        def margin(u, state=state):
            values = {
                name: each.mean * (1 + 0.1 * x) for (name, each), x in zip(state.variables.items(), u, strict=True)
            }
            return float(state.margin(values)) / 1e5

        nearest = minimize(lambda u: u @ u, [0.1] * 5, constraints={"type": "eq", "fun": margin}, tol=1e-10)
        assert abs(beta) == pytest.approx(nearest.fun**0.5, abs=1e-4)


def test_every_input_is_marked_and_the_report_explains_the_misprints(results, tmp_path):
    assert all(results.tables["inputs"]["source"])
    write_report(results, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("The cross arm is weakest", "kgf/cm2", "Eq. 15", "beta_cross_arm"))
