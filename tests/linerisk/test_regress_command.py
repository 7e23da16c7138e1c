import math
import re
from typing import NamedTuple

import numpy as np
import pytest

from cases.printed.sandage_examples import TABLE_3_2


@pytest.fixture
def truss(tmp_path):
    """Sandage's Table 3.2 as a European spreadsheet saves it, with its first data in row 3."""
    lines = ["Ten-bar truss;;;;;;", "Mode;" + ";".join(f"{name} (kips)" for name in TABLE_3_2["1"])]
    for mode, table in TABLE_3_2.items():
        for row in zip(*table.values(), strict=True):
            lines.append(";".join([mode.replace(",", ""), *(f"{value:.2f}".replace(".", ",") for value in row)]))
    (tmp_path / "truss.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
    return "truss.csv"


class Certified(NamedTuple):
    """`regression` and `residual` are the lines of the analysis of variance: freedoms, squares, mean square and F."""

    estimates: list
    errors: list
    deviation: float
    r_squared: float
    regression: list
    residual: list


def hold_to_nist(answer, path, options, certified):
    fit = answer("regress", path, "--response", "y", "--terms", *options.split())
    anova = fit["anova"]
    computed = Certified(
        estimates=list(fit["coefficients"].values()),
        errors=list(fit["standard_errors"].values()),
        deviation=fit["residual_std"],
        r_squared=fit["r_squared"],
        regression=[*anova["regression"].values(), anova["f_statistic"] or math.inf],
        residual=list(anova["residual"].values()),
    )
    expected = [pytest.approx(value, rel=1e-8, abs=0 if value else 1e-8) for value in np.hstack(certified)]
    assert np.hstack(computed).tolist() == expected
    assert computed.r_squared == pytest.approx(certified.r_squared, rel=1e-10)


# NIST's Statistical Reference Datasets. Wampler (1970) took a quintic with coefficients of 1, and added to it
# multiples of a symmetric pattern that no quintic can follow.
STEPS = np.arange(21)
QUINTIC = np.polyval([1] * 6, STEPS)
HALF_PATTERN = [759, -2048, 2048, -2048, 2523, -2048, 2048, -2048, 1838, -2048]
PATTERN = np.array([*HALF_PATTERN, 2048, *reversed(HALF_PATTERN)])
GENERATED = {
    "NoInt1": (np.arange(60, 71), np.arange(130, 141), "x --no-intercept"),
    "Wampler1": (STEPS, QUINTIC, "x --degree 5"),
    "Wampler4": (STEPS, QUINTIC + 100 * PATTERN, "x --degree 5"),
}
CERTIFIED = {
    "NoInt1": Certified(
        estimates=[2.07438016529],
        errors=[0.0165289256198],
        deviation=3.56753034006,
        r_squared=0.999365492299,
        regression=[1, 200457.727273, 200457.727273, 15750.25],
        residual=[10, 127.272727273, 12.7272727273],
    ),
    "Wampler1": Certified(
        estimates=[1] * 6,
        errors=[0] * 6,
        deviation=0,
        r_squared=1,
        regression=[5, 1.88143172081e13, 3.76286344162e12, math.inf],
        residual=[15, 0, 0],
    ),
    "Wampler4": Certified(
        estimates=[1] * 6,
        errors=[215232.624678, 236355.173470, 77934.3524332, 10147.5507550, 564.566512171, 11.2324854679],
        deviation=236014.502379,
        r_squared=0.957478440826,
        regression=[5, 1.88143172081e13, 3.76286344162e12, 67.5524458240],
        residual=[15, 835542680000, 55702845333.3],
    ),
}


@pytest.mark.parametrize("name", GENERATED)
def test_nists_generated_data_give_every_certified_figure_to_eight_digits(answer, tmp_path, name):
    x, y, options = GENERATED[name]
    np.savetxt(tmp_path / "data.txt", np.column_stack([y, x]), fmt="%d", header="y x", comments="")
    hold_to_nist(answer, "data.txt", options, CERTIFIED[name])


@pytest.mark.parametrize(
    ("name", "options"), [("Filip", "x --degree 10"), ("Longley", "x1 x2 x3 x4 x5 x6"), ("Pontius", "x --degree 2")]
)
def test_nists_observed_data_do_so_from_its_own_files(answer, shared_data, name, options):
    path = shared_data / "regression" / f"{name}.dat"
    text = path.read_text()

    def figures(label):
        return [float(word) for word in re.search(rf"{label} +(\d.*)", text, re.M)[1].split()]

    estimates, errors = np.array(re.findall(r"^\s+B\d+\s+(\S+)\s+(\S+)\s*$", text, re.M), float).T
    [deviation] = figures("Standard Deviation")
    [r_squared] = figures("R-Squared")
    certified = Certified(estimates, errors, deviation, r_squared, figures("^Regression"), figures("^Residual"))
    hold_to_nist(answer, path, options, certified)


@pytest.mark.parametrize("terms", ["--terms R4 R5", "--terms R4 --terms R5", "--terms=R4 R5"])
def test_a_group_of_table_3_2_gives_its_mechanism(answer, truss, terms):
    fit = answer("regress", truss, *terms.split(), "--response", "P", "--where", "mode=45", "--no-intercept")
    assert fit["coefficients"] == pytest.approx({"R4": 1 / 18, "R5": 1 / 24}, abs=5e-4)  # by virtual work
    assert (fit["rows"], fit["outliers"], fit["units"]["P"]) == (7, [], "kips")


def test_a_bad_row_is_named_as_in_the_file(cli, answer, truss):
    words = ("regress", truss, "--response", "P", "--terms", "R5", "R8", "--where", "mode=58")
    done = cli(*words)
    assert answer(*words)["outliers"] == [25]
    assert re.search(r"^P = .*Coefficients.*Analysis of variance.*no outliers +FAILED +row 25", done.stdout, re.S)
    assert "row 25 is an outlier" in done.stderr


def test_auto_prints_the_polynomial_that_made_the_table(cli, answer, tmp_path):
    (tmp_path / "a.txt").write_text("t M\n" + "".join(f"{t} {-3 + 2 * t - t**2 / 4}\n" for t in range(12)))
    words = ("regress", "a.txt", "--response", "M", "--terms", "t", "--degree", "auto")
    assert cli(*words).stdout.startswith("M = -3 + 2 t - 0.25 t^2\n")
    assert answer(*words)["coefficients"] == pytest.approx({"intercept": -3, "t": 2, "t^2": -0.25})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--terms R44", "no column 'R44'. Did you mean 'R4'?"),
        ("--terms R4 p", "is the response"),
        ("--terms R4 r4", "twice"),
        ("--terms R4 --degree 0", "--degree takes"),
        ("--terms R4 --degree 999999", "limit of 200"),
        ("--terms R4 --where mode", "such as mode=45"),
        ("--terms R4 --where mode=9", "holds '1', '7', '45', '58', '48'"),
        ("--terms R4 R5 --degree 2 --where mode=58", "too few points"),
        ("--terms R4 --sheet one", "not a workbook"),
        ("--terms R4 --decimal point", "row 3, column P: '1,16' is not a number with a decimal point"),
        ("--terms R4 --separator coma", "Did you mean 'comma'?"),
        ("--terms R4 --encoding martian", "not a known encoding"),
        ("--terms R4 --header-row 99", "past the end"),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(cli, truss, options, cause):
    done = cli("regress", truss, "--response", "P", *options.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
