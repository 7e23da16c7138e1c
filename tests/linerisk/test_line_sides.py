"""Winds with no direction, and clearances. A side that is left open must equal the worse of the sides when given."""

import math
from dataclasses import replace

import numpy as np
import pytest

from linerisk.answers import headline
from linerisk.display import Units
from linerisk.kinds.line.answer import details
from linerisk.kinds.line.report import sections
from linerisk.study_file import load_study
from linerisk.tabulate import Sheet

LINE = """
conductor = {{ name = "Drake", weight = "16 N/m" }}
stringing = {{ horizontal_tension = "25 kN", temperature = "15 degC" }}
insulator = {{ length = "2 m", weight = "500 N", strength = "45 kN" }}
structures.R = {{ type = "rigid", like = "P" }}
line.supports = [
    {{ name = "A", type = "R", span = "300 m" }},
    {{ name = "B", type = "{inner}", span = "300 m", line_angle = "{first}" }},
    {{ name = "C", type = "{inner}", span = "300 m", line_angle = "{second}" }},
    {{ name = "D", type = "R" }},
]
[structures.P]
type = "pole"
height = "24 m"
sides = 12
base_diameter = "800 mm"
top_diameter = "350 mm"
thickness = "9 mm"
yield_strength = "450 MPa"
elements = 3
[[structures.P.arms]]
side = "both"
height = "23 m"
length = "2 m"
sides = 8
base_diameter = "350 mm"
top_diameter = "200 mm"
thickness = "8 mm"
"""
SIDES = {"open": "", "left": 'direction = "90 deg"', "right": 'direction = "270 deg"'}


def winds(more=""):
    return "".join(f'[[weather]]\nname = "{n}"\nwind_speed = "30 m/s"\n{side}\n{more}\n' for n, side in SIDES.items())


@pytest.fixture
def run(tmp_path):
    def results_of(more, kind="structure", inner="P", first="5 deg L", second="7 deg R"):
        text = f'kind = "{kind}"' + LINE.format(inner=inner, first=first, second=second) + more
        (tmp_path / "line.toml").write_text(text, encoding="utf-8")
        return load_study(tmp_path / "line.toml").run(1)

    return results_of


def test_each_part_of_a_line_with_two_angles_takes_its_own_worse_side(run):
    results = run(winds() + "[analysis]\nchecked_cases = 1")
    tables = results.tables
    for name, column, worse in (
        ("member_usage", "usage", np.maximum),
        ("insulators", "force", np.maximum),
        ("spans", "tension", np.maximum),
        ("spans", "sag", np.maximum),
        ("spans", "clearance", np.minimum),
    ):
        either, left, right = (tables[name].where(case=case)[column] for case in SIDES)
        assert either == pytest.approx(worse(left, right), rel=1e-4)
    # The wires pull a structure toward the inside of its angle, and the worse wind blows the same way.
    cases = details(results)["cases"]
    for structure, side, direction in (("B", "left", 90), ("C", "right", 270)):
        assert math.degrees(cases["open"]["structures"][structure]["direction"]) == pytest.approx(direction)
        loads = tables["attachment_loads"].where(structure=structure)
        for column in ("longitudinal", "transverse", "vertical"):
            assert loads.where(case="open")[column] == pytest.approx(loads.where(case=side)[column])
    assert len(tables["loads_by_wind"]) == 2 * len(tables["attachment_loads"].where(case="open"))
    assert "with the wind toward" in headline(results, Units())[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_line_and_its_mirror_image_give_the_same_figures(run, seed):
    one, other = np.random.default_rng(seed).uniform(1, 20, 2)
    wind = '[[weather]]\nwind_speed = "30 m/s"'
    line = run(wind, inner="R", first=f"{one} deg L", second=f"{other} deg R").figures
    mirror = run(wind, inner="R", first=f"{one} deg R", second=f"{other} deg L").figures
    for key in ("insulator_usage", "wire_usage", "greatest_swing", "least_clearance", "greatest_unbalanced_load"):
        assert line[key] == pytest.approx(mirror[key], rel=1e-4)


def test_spans_that_turn_away_from_the_wind_get_their_own_or_are_named(run):
    wind = '[[weather]]\nwind_speed = "30 m/s"'
    turned = run(wind, inner="R", first="0 deg L", second="80 deg L")
    tried = np.degrees(turned.tables["loads_by_wind"].distinct("direction"))
    assert tried == pytest.approx([90, 270, 170, 350, 130, 310])
    warnings = run(wind, inner="R", first="0 deg L", second="25 deg L").warnings
    assert f"span 3 takes only {math.cos(math.radians(25)) ** 2:.0%}" in " ".join(warnings)


@pytest.mark.slow
def test_a_break_in_time_takes_each_peak_from_its_worse_side(run):
    broken = winds('broken_wires = { span = 1, wire = "left phase 1" }')
    analysis = '[analysis]\ntype = "transient"\nduration = "1.5 s"\ntime_step = "0.02 s"\nelements = 16'
    peaks = run(broken + analysis, inner="R").tables["peaks"].where(demand="string force", structure="B")
    either, left, right = peaks.rows()
    assert abs(left["peak"] / right["peak"] - 1) > 0.005
    worse = max(left, right, key=lambda row: row["peak"])
    assert (either["peak"], either["direction"]) == pytest.approx((worse["peak"], worse["direction"]))
    assert ("overloaded" in either["status"]) == (either["peak"] > 45e3)


@pytest.mark.parametrize(
    ("fixed", "key", "sides"),
    [
        ('[scenarios]\ntowers = "C"\npatterns = "uniform"\n[weather]\nwind_speeds = "20 m/s"', "directions", (90, 270)),
        ('[scenarios]\ntowers = "C"\npatterns = "TO1"', "side", ("right", "left")),
    ],
)
@pytest.mark.slow
def test_a_lines_fragility_is_the_higher_of_its_two_sides(run, fixed, key, sides):
    given = [f'{key} = "{side}{" deg" if key == "directions" else ""}"' for side in sides]
    inner = "R" if key == "directions" else "P"
    analysis = "[analysis]\nchecked_states = 1\n"
    either, *each = (run(f"{analysis}{fixed}\n{line}", "fragility", inner).tables for line in ("", *given))
    one, other = (tables["curves"]["pf_least"] for tables in each)
    assert np.abs(one - other).max() > 1e-3
    assert either["curves"]["pf_least"] == pytest.approx(np.maximum(one, other))
    assert either["scenarios"]["scenario"].tolist() == each[0]["scenarios"]["scenario"].tolist()


def test_a_sections_wind_speed_comes_from_each_supports_worse_side(tmp_path):
    text = """kind = "section"
    spans = ["300 m", "300 m", "300 m"]
    line_angles = ["6 deg", "-6 deg"]
    conductor = { name = "Drake", diameter = "28 mm" }
    stringing = { horizontal_tension = "25 kN" }
    insulator = { length = "0 m", weight = "0 N" }
    weather = [{ name = "open", wind_speed = "20 m/s" }, { name = "left", wind_pressure = "245 Pa" }]
    """
    (tmp_path / "section.toml").write_text(text, encoding="utf-8")
    results = load_study(tmp_path / "section.toml").run(1)
    supports = results.tables["supports"].where(weather="open", kind="suspension")
    tension = results.tables["spans"].where(weather="open")["horizontal_tension"].mean()
    statics = 2 * tension * math.sin(math.radians(3)) + 245 * 0.028 * 300
    assert supports["load_across"] == pytest.approx([statics, -statics], rel=0.01)
    assert supports["wind_toward"].tolist() == ["left", "right"]
    [warning] = results.warnings
    assert "In 'left'" in warning and "support 3" in warning.replace("supports", "support")


HOT = '[[weather]]\nname = "strung"\ntemperature = "15 degC"\n[[weather]]\nname = "hot"\ntemperature = "100 degC"\n'
STRAIGHT = {"inner": "R", "first": "0 deg L", "second": "0 deg L"}


def statuses_shown(results):
    table = next(block for block in next(sections(results, Units())).blocks if isinstance(block, Sheet))
    return [row[table.headers.index("status")] for row in table.rows]


def test_too_little_clearance_is_flagged_everywhere(run):
    """As strung the middle span clears 23 - 2 - w L^2 / 8 H = 13.8 m."""
    results = run(HOT + '[analysis]\nrequired_clearance = "13 m"', **STRAIGHT)
    cases = results.tables["cases"]
    assert cases["clearance"][0] == pytest.approx(21 - 16 * 300**2 / (8 * 25e3), abs=0.02)
    assert cases["status"].tolist() == ["valid", "low clearance"]
    assert statuses_shown(results) == ["solved", "low clearance"]
    assert (results.figures["verdict"], results.figures["low_clearance_cases"]) == ("low clearance", 1)
    assert headline(results, Units())[0].startswith("TOO LITTLE GROUND CLEARANCE")
    assert len(results.warnings) == 1
    assert run(HOT, **STRAIGHT).figures["verdict"] == "solved"


def test_an_overload_does_not_hide_a_low_clearance(run):
    results = run('[[weather]]\nice = "60 mm"\n[analysis]\nrequired_clearance = "13 m"', **STRAIGHT)
    [case] = results.tables["cases"].rows()
    assert (case["status"], case["verdict"]) == ("overloaded", "overloaded, low clearance")
    assert len(results.warnings) == 2


def test_a_stored_result_with_no_verdict_is_still_held_to_the_floor(run):
    results = run(HOT, **STRAIGHT)
    cases, spans = results.tables["cases"], results.tables["spans"]
    kept = [name for name in cases.columns if name not in ("verdict", "check", "direction", "clearance")]
    tables = {
        "cases": replace(cases, columns={name: cases[name] for name in kept}),
        "spans": replace(spans, columns={**spans.columns, "clearance": spans["clearance"] - 8.0}),
    }
    stored = replace(results, tables={**results.tables, **tables})
    assert statuses_shown(stored) == ["solved", "low clearance"]


@pytest.mark.parametrize("side", ["L", "R"])
def test_a_large_line_angle_meets_the_wind_along_its_bisector(run, side):
    """Two spans, each 30 deg from square to it, give 2 cos^2(30) = 1.5 of one square span's load, and not 1.25."""
    directions = range(0, 360, 30)
    cases = "".join(f'[[weather]]\nname = "{d}"\nwind_speed = "30 m/s"\ndirection = "{d} deg"\n' for d in directions)
    cases += '[[weather]]\nname = "open"\nwind_speed = "30 m/s"\n[analysis]\nchecked_cases = 1\n'
    loads = run(cases, inner="R", first=f"60 deg {side}", second="0 deg").tables["attachment_loads"]
    corner = loads.where(structure="B")
    assert np.abs(corner.where(case="open")["transverse"]).max() == pytest.approx(np.abs(corner["transverse"]).max())
