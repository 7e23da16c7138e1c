"""Expected values are closed forms unless a test names another source."""

import csv
import json

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from coupling import read_results
from linerisk import InputError, load_study

METHODS = ["fosm", "form", "sorm", "monte_carlo", "importance", "subset", "auto"]


def normal(mean=0, std=1):
    return f'{{ distribution = "normal", mean = {mean}, std = {std} }}'


APART = {
    "R": '{ distribution = "uniform", lower = 2, upper = 3 }',
    "S": '{ distribution = "uniform", lower = 0, upper = 1 }',
}


@pytest.fixture
def write(tmp_path):
    def write(variables, formulas, method="form", more="", top=""):
        formulas = {"g": formulas} if isinstance(formulas, str) else formulas
        lines = ['kind = "formula"', top, "[variables]", *(f'"{name}" = {text}' for name, text in variables.items())]
        lines += ["[limit_states]", *(f"{json.dumps(name)} = {json.dumps(text)}" for name, text in formulas.items())]
        lines += ["[analysis]", f'method = "{method}"', more]
        (tmp_path / "study.toml").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "study.toml"

    return write


@pytest.fixture
def solve(write):
    """Runs a study without writing its report."""

    def solve(*parts, **named):
        results = load_study(write(*parts, **named)).run()
        return {name: figure.value for name, figure in results.summary.items()} | {"warnings": results.warnings}

    return solve


def test_haldars_conductor_with_and_without_units(answer, write, solve):
    """Haldar prints beta = 3.40."""
    plain = {
        "R": '{ distribution = "lognormal", mean = 139e3, cov = 0.12 }',
        "t": '{ distribution = "gumbel", mean = 9.02, std = 6.3 }',
    }
    found = answer("run", write(plain, "R - 2385*t - 20260"))
    assert (found["beta"], found["pf"]) == pytest.approx((3.40, ndtr(-found["beta"])), rel=2e-3)
    assert found["design_point"]["R"] == pytest.approx(2385 * found["design_point"]["t"] + 20260)
    assert sum(found["importance"].values()) == pytest.approx(1)

    measured = {
        "R": '{ distribution = "lognormal", mean = "139 kN", cov = 0.12 }',
        "t": '{ distribution = "gumbel", mean = "9.02 mm", std = "0.63 cm" }',
    }
    same = solve(measured | {"k": '"2385 N/mm"', "T": '"20.26 kN"'}, "min(R - k*t - T, where(t > 0, R, 2*R))")
    assert (same["beta"], same["warnings"]) == (pytest.approx(found["beta"]), ())
    assert "units of its terms do not agree" in solve(measured, "R - 2385*t - 20260")["warnings"][0]


def test_a_temperatures_std_is_a_difference_and_a_pound_is_pointed_out(solve):
    warm = {"T": normal('"50 degF"', '"9 degF"'), "limit": '"20 degC"'}
    assert solve(warm, "limit - T")["beta"] == pytest.approx(2)
    assert "read as a mass" in solve({"W": normal('"400 lb"', '"40 lb"'), "M": '"200 kg"'}, "M - W")["warnings"][0]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_on_a_likely_failure(answer, write, method):
    found = answer("run", write({"R": normal(100, 10), "S": normal(120, 10)}, "R - S", method))
    assert found["beta"] == pytest.approx(-(2**0.5), abs=0.04 if "interval" in found else 1e-6)
    assert found["pf"] == pytest.approx(0.92135, abs=6e-3 if "interval" in found else 1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_several_limit_states_are_a_series_system(solve, method):
    found = solve({"U": normal(), "V": normal()}, {"a": "2 - U", "b": "2 + U", "c": "1.5 - V"}, method)
    exact = 1 - (1 - 2 * ndtr(-2)) * ndtr(1.5)
    assert found["pf"] == pytest.approx(exact, rel=4 * found.get("cov", 1e-4))


def test_a_system_by_form_gives_its_bounds_and_modes(cli, answer, write):
    found = answer("run", write({"U": normal(), "V": normal()}, {"a": "2 - U", "b": "1 - V"}))
    exact = 1 - ndtr(2) * ndtr(1)
    assert [*found["bounds"], *found["ditlevsen"]] == pytest.approx([ndtr(-1), exact, exact, exact])
    assert (found["governing_mode"], found["modes"]["a"]["beta"]) == ("b", pytest.approx(2))
    half = cli("run", write({"U": normal()}, {"a": "2 - U", "b": "sqrt(U - 5)"}))
    assert (half.exit_code, "put it at 0.0228 or more" in half.stdout) == (1, True)


@pytest.mark.parametrize("method", METHODS)
def test_an_impossible_failure_has_no_beta(answer, write, method):
    found = answer("run", write(APART, "R - S", method))
    assert (found["beta"], found["pf"]) == (None, 0)
    assert "failure is impossible" in found["warnings"][0]


def test_inputs_that_trip_other_tools(solve):
    unused = {f"x{n}": normal() for n in range(6)}
    assert solve({"R": normal(200, 20), "S": normal(100, 15), **unused}, "R - S")["beta"] == pytest.approx(4)
    assert solve({"X": normal(1, 1)}, "sqrt(X) - 0.1")["beta"] == pytest.approx(0.99)
    assert "second design point" in solve({"U": normal()}, "3 - abs(U)")["warnings"][0]
    assert solve({"U": normal()}, "3 - abs(U)", "auto")["pf"] == pytest.approx(2.70e-3, rel=0.06)
    assert solve({"X": normal()}, "X - 5000", "subset")["pf"] == 1
    assert solve({"X": '{ distribution = "normal", mean = -1, cov = 0.1 }'}, "X + 1.3")["beta"] == pytest.approx(3)
    assert solve({"R": normal(5, 0), "S": normal(), "k": 2}, "R - k*S")["beta"] == pytest.approx(2.5)


def test_form_out_of_iterations_ends_with_status_1_and_the_last_iterate(cli, write):
    curved = {"R": '{ distribution = "lognormal", mean = 9, cov = 0.3 }', "S": normal(1, 0.3)}
    done = cli("run", write(curved, "R - S^3", more="max_iterations = 1"), "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["beta"], found["pf"], list(found["last_iterate"])) == (1, None, None, ["R", "S"])
    assert "last iterate was R = " in done.stderr


def test_samples_without_a_failure_are_not_called_safe(cli, write):
    done = cli("run", write({"U": normal()}, "6 - U", "monte_carlo", "samples = 1e3"))
    assert (done.exit_code, "not established" in done.stdout, "impossible" in done.stdout) == (1, True, False)


@pytest.mark.parametrize(
    ("keys", "scipy"),
    [
        ('"normal", location = 1, scale = 2', stats.norm(1, 2)),
        ('"lognormal", log_mean = 1, log_std = 0.5', stats.lognorm(0.5, scale=np.e)),
        ('"gumbel", location = 1, scale = 2', stats.gumbel_r(1, 2)),
        ('"weibull", shape = 2, scale = 3', stats.weibull_min(2, scale=3)),
        ('"gamma", mean = 4, std = 2', stats.gamma(4)),
        ('"gev", location = 1, scale = 2, shape = 0.1', stats.genextreme(-0.1, 1, 2)),
        ('"gev", mean = 0, std = 2, shape = -1', stats.genextreme(1, 0, 2)),
        ('"uniform", mean = 3, cov = 0.5', stats.uniform(3 - 1.5 * 3**0.5, 3 * 3**0.5)),
        ('"exponential", rate = "0.002 / mm"', stats.expon(scale=0.5)),
        ('"exponential", mean = 2', stats.expon(scale=2)),
        ('"normal", mean = 1, std = 2, lower = 0, upper = 5', stats.truncnorm(-0.5, 2, 1, 2)),
        (f'"truncated", variable = {normal(1, 2)}, upper = 5', stats.truncnorm(-np.inf, 2, 1, 2)),
    ],
)
def test_each_distribution_has_scipys_tail(solve, keys, scipy):
    found = solve({"X": f"{{ distribution = {keys} }}"}, f"{scipy.isf(0.01)} - X")
    assert found["pf"] == pytest.approx(0.01, rel=1e-5)


@pytest.mark.parametrize("method", ["fosm", "form", "auto"])
def test_any_name_can_be_a_variable_and_be_correlated(solve, method):
    names = ["E", "lambda", "gamma", "name", "intensity", "correlation", "capacity", "data_ranges", "self", "min", "β"]
    formulas = {"g": "7 - (" + " + ".join(names) + ")", "never": "99 - E"}
    found = solve(dict.fromkeys(names, normal()), formulas, method, "[correlation]\ncorrelation.intensity = 0.5")
    assert found["beta"] == pytest.approx(7 / 12**0.5, abs=0.03 if method == "auto" else 1e-6)


def test_fosm_makes_up_no_beta_when_only_some_variables_are_bounded(solve):
    variables = {"R": '{ distribution = "uniform", lower = 2, upper = 3 }', "unused": normal()}
    variables["extra"] = '{ distribution = "lognormal", mean = 1, cov = 0.5 }'
    found = solve(variables, "R + extra - 1", "fosm")
    assert (found["pf"], found["beta"]) == (0, float("inf"))


def test_the_seed_fixes_the_draws(solve):
    problem = {"U": normal(), "V": normal()}, "2 - U - V", "monte_carlo", 'samples = 4000\ndesign = "latin_hypercube"'
    first, again, other = (solve(*problem, top=f"seed = {seed}")["pf"] for seed in (1, 1, 2))
    assert first == again != other


def test_a_sum_of_a_hundred_terms(solve):
    names = [f"x{n}" for n in range(100)]
    assert solve(dict.fromkeys(names, normal()), "30 - " + " - ".join(names))["beta"] == pytest.approx(3)


def test_the_template_is_checked_and_run_and_names_stay_text(cli, answer, study, tmp_path):
    name = "=<b>$x$/../\u5854"
    path = study("formula", ('"dead end" =', f'"{name}" ='))
    assert cli("check", path).exit_code == 0
    assert "R - (T0 + k*t)" in (tmp_path / "study-results" / "model.html").read_text(encoding="utf-8")
    found = answer("run", path)
    by_form = [mode["pf"] for mode in found["modes"].values()]
    assert max(by_form) < found["interval"][0] < found["pf"] < found["interval"][1] < 1.1 * sum(by_form)

    folder = tmp_path / "study-results"
    assert read_results(folder / "results.h5").tables["modes"]["mode"].tolist() == ["conductor", name]
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert ("<b>" in page, "=&lt;b&gt;$x$/../\u5854" in page) == (False, True)
    with (folder / "modes.csv").open(encoding="utf-8") as file:
        assert [row["mode"] for row in csv.DictReader(file)] == ["conductor", f"'{name}"]
    assert answer("inspect", folder)["modes"] == found["modes"]


def test_no_random_variables_ends_with_status_2(cli, write):
    done = cli("run", write({"R": 3, "S": normal(1, 0)}, "R - S"))
    assert (done.exit_code, "no random variables" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"lognormal"', '"lognormel"', "variables.R.distribution: 'lognormel' is not known. Did you mean 'lognormal'?"),
        ("cov = 0.12", "cv = 0.12", "variables.R.cv: no such key for a lognormal distribution. Did you mean 'cov'?"),
        ("cov = 0.12", 'cov = 0.1, std = "1 kN"', "variables.R: a lognormal distribution takes mean and std; or"),
        ("cov = 0.12", "cov = nan", "variables.R.cov: should be a finite number"),
        ("cov = 0.12", 'cov = "12 %"', "variables.R.cov: '12 %' should be a plain number"),
        ("cov = 0.12", "cov = -0.12", "variables.R: Lognormal cov cannot be negative"),
        ('"139 kN"', '"139 degC"', "variables.R.cov: is ambiguous for a temperature"),
        ('"139 kN"', '"139"', "variables.R.mean: '139' has no unit"),
        ('"6.3 mm"', "6.3", "variables.t.std: 6.3 does not match the variable's other figures"),
        ('"6.3 mm"', '"6.3 kN"', "Give a unit that converts to m"),
        ('"20.3 kN"', "0", "variables.T0.cov: gives no scatter about a mean of 0"),
        ("k = ", '"k 2" = ', "variables.k 2: a name has letters"),
        ("R - (T0", "R - (TO", "limit_states.conductor: 'TO' is not under [variables]"),
        ("R - (T0", "R < (T0", "limit_states.conductor: a comparison is only true or false. Write the margin"),
        ('"R - (T0 + k*t)"', "3", "limit_states.conductor: 3 should be text in quotes"),
        ("R.T0 = 0.3", "R.t0 = 0.3", "correlation.R.t0: 't0' is not under [variables]. Did you mean 'T0'?"),
        ("R.T0 = 0.3", "R.T0 = 30", "correlation.R.T0: 30 should be a plain number strictly between"),
        ("R.T0 = 0.3", "R = 0.3", "such as R.S = 0.3"),
        ("R.T0 = 0.3", "R.T0 = 0.9\nR.C = 0.9\nC.T0 = -0.9", "correlation: the correlations contradict each other"),
        ('"auto"', '"montecarlo"', "Did you mean 'monte_carlo'?"),
        ('"auto"', '"form"\nsamples = 1000', "analysis.samples: form takes no samples"),
        ('"auto"', '"monte_carlo"\nsamples = 1e12', "analysis.samples: monte_carlo takes from 100 to 100,000,000"),
        ("[variables]", "[variables]\n" + "".join(f"x{n} = 1\n" for n in range(200)), "variables: give from 1 to 200"),
    ],
    ids=lambda each: each[:24],
)
def test_a_bad_study_gets_its_key_and_the_cure(study, old, new, message):
    with pytest.raises(InputError) as caught:
        load_study(study("formula", (old, new)))
    assert message in str(caught.value)
