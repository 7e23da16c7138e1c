import re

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


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("Filip", "x --degree 10"),
        ("Longley", "x1 x2 x3 x4 x5 x6"),
        ("NoInt1", "x --no-intercept"),
        ("Pontius", "x --degree 2"),
        ("Wampler1", "x --degree 5"),
        ("Wampler4", "x --degree 5"),
    ],
)
def test_nists_own_files_give_every_certified_figure_to_eight_digits(answer, shared_data, name, options):
    path = shared_data / "regression" / f"{name}.dat"
    text = path.read_text()
    fit = answer("regress", path, "--response", "y", "--terms", *options.split())
    regression, residual = (
        [float(word) for word in re.search(rf"^{line} +(\d.*)", text, re.M)[1].split()]
        for line in ("Regression", "Residual")
    )
    estimates, errors = zip(*re.findall(r"^\s+B\d+\s+(\S+)\s+(\S+)\s*$", text, re.M), strict=True)
    deviation, r_squared = (re.search(rf"{label} +(\d\S+)", text)[1] for label in ("Standard Deviation", "R-Squared"))
    certified = map(float, [*estimates, *errors, deviation, r_squared, *regression, *residual])
    anova = fit["anova"]
    computed = [*fit["coefficients"].values(), *fit["standard_errors"].values(), fit["residual_std"], fit["r_squared"]]
    computed += [*anova["regression"].values(), anova["f_statistic"] or float("inf"), *anova["residual"].values()]
    assert computed == [pytest.approx(value, rel=1e-8, abs=0 if value else 1e-8) for value in certified]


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
