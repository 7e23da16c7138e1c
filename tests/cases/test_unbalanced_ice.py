"""A few curves of the nine-span line against statics and Jones's formula, and the criteria on made-up medians."""

import math
from collections import defaultdict

import pytest

from cases import unbalanced_ice as case
from cases import unbalanced_ice_conclusions as paper
from cases.unbalanced_ice_conclusions import ACROSS, ALONG, CALM, Curve
from linerisk.answers import json_answer
from linerisk.display import Units
from linerisk.kinds.unbalanced_ice.report import sections

CURVES = [
    Curve("5", CALM, "uniform"),
    Curve("5", ACROSS, "L2", "100/50"),
    Curve("5", ACROSS, "L2", "70/28"),
    Curve("3", ALONG, "L1"),
    Curve("3", ALONG, "L2"),
]


@pytest.mark.slow
def test_a_small_version_obeys_statics_and_leaves_the_rest_undecided():
    results = case.run(1, curves=CURVES, checks=1)
    tables, answer = results.tables, json_answer(results)
    assert not results.errors
    assert set(tables["inputs"]["source"]) == {"published", "derived", "assumed"}
    supports = tables["line_supports"]
    assert supports["height"] == pytest.approx([30.5, 28.75, 27.5, 33.25, 33.25, 30.25, 30.25, 28.75, 33.25, 27.5])

    # Eq. 5, with Best's 0.1204 g/m3 of water in rain of 2 mm/h.
    checks = {row["id"]: row["computed"] for row in answer["checks"]}
    assert checks["jones_rate"] == pytest.approx(math.hypot(2, 3.6 * 10 * 0.1204) / (0.9 * math.pi), rel=1e-3)
    along = 2 / math.hypot(2, 3.6 * 20 * 0.1204)
    assert checks["less_ice"] == pytest.approx(100 * (1 - along), rel=1e-3)
    name = tables["paper_curves"].where(tower="3")["scenario"][0]
    catch = tables["patterns"].where(scenario=name, wire="shield")["catch"]
    assert catch == pytest.approx([1, 1] + [along] * 7, rel=1e-3)

    # Every tower, the terminals too, stands under the 30 mm that it was sized for, and none under twice that.
    uniform = tables["modes"].where(scenario=tables["paper_curves"]["scenario"][0], mode="structure")
    assert len(uniform) == 10
    assert ((uniform["ice_50_percent"] > 0.030) & (uniform["ice_50_percent"] < 0.060)).all()

    # Less ice and less imbalance load a tower less; so does shedding from the only spans that caught much.
    verdicts = {row["id"]: row["verdict"] for row in answer["conclusions"]}
    for name in ("70_28_not_worst", "l2_over_l1_0", "no_wind_load", "r2_prediction"):
        assert verdicts[name] == paper.CONFIRMED
    for name in ("zero_curves", "uniform_governs", "longitudinal_first", "far_side_worse"):
        assert verdicts[name] == paper.UNDECIDED

    shown = sections(results, Units("us"))
    next(shown)
    captions = [block.caption.partition(":")[0] for block in next(shown).blocks[1:-1]]
    assert captions == [f"Fig. {number}" for number in (3, 4, 6, 7, 8, 9, 10, 11)]


A, B, C = (Curve("5", CALM, each) for each in ("L1", "L2", "TR"))


@pytest.mark.parametrize(
    ("first", "second", "verdict", "number"),
    [
        ((0.020, 0.020), (0.025, 0.025), paper.CONFIRMED, 25),
        ((0.025, 0.025), (0.020, 0.020), paper.NOT_CONFIRMED, -20),
        ((0.020, 0.020), (0.0202, 0.0202), paper.TOO_CLOSE, 1),
        ((0.020, 0.020), (0.080, math.inf), paper.CONFIRMED, 300),
        ((0.080, math.inf), (0.020, 0.020), paper.NOT_CONFIRMED, -75),
        ((0.080, math.inf), (0.080, math.inf), paper.UNDECIDED, math.nan),
        ((0.020, 0.020), (0.0, math.inf), paper.UNDECIDED, math.nan),
    ],
)
def test_a_ranking_is_decided_only_by_what_is_known(first, second, verdict, number):
    found = paper.ordered({A: first, B: second}, "", "", "", [(A, B)])
    assert (found.verdict, found.number) == (verdict, pytest.approx(number, nan_ok=True))


def test_one_pair_refutes_a_claim_about_all():
    medians = {A: (0.020, 0.020), B: (0.030, 0.030), C: (0.010, 0.010)}
    found = paper.ordered(medians, "", "", "", [(A, B), (A, C)])
    assert (found.verdict, found.number) == (paper.NOT_CONFIRMED, pytest.approx(-50))
    assert "1 of 2" in found.evidence


def test_no_conclusion_is_drawn_from_no_curves_and_the_case_runs_all_that_they_need():
    medians = defaultdict(lambda: (0.0, math.inf))
    assert {each.verdict for each in paper.of_curves(medians)} == {paper.UNDECIDED}
    assert set(medians) <= set(case.CURVES)
