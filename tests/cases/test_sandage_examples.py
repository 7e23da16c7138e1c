"""Expected values are the mechanisms' work equations, and plastic limit analysis by a separate program."""

import pytest

from cases import portal_frame, ten_bar
from linerisk import write_report


@pytest.fixture(scope="module")
def truss():
    return ten_bar.run()


@pytest.fixture(scope="module")
def portal():
    return portal_frame.run()


def computed(results, *names):
    return [results.tables["checks"].where(id=name)["computed"].item() for name in names]


def test_the_worked_example(truss):
    assert computed(truss, "first_yield", "collapse", "beta_45") == pytest.approx([1.177, 1.274, 2.828], abs=5e-4)


def test_both_methods_recover_the_trusss_limit_states(truss):
    exact = {"G1_R1": 9, "G7_R7": 15, "G45_R4": 18, "G45_R5": 24, "G58_R5": 16, "G58_R8": 20, "G48_R4": 6, "G48_R8": 10}
    exact |= {"G45_R4_method_2": 18, "G45_R5_method_2": 24, "G84_R8_method_2": -10}
    assert computed(truss, *exact) == pytest.approx([1 / value for value in exact.values()], rel=1e-6)
    assert "8 would unload" in truss.tables["surfaces"]["note"][-1]


def test_the_search_finds_the_dominant_modes_and_the_system_probability(truss):
    places = truss.tables["mechanisms"]["places"].tolist()
    assert [set(places[:2]), places[2:4], set(places[4:6])] == [{"1", "7"}, ["5, 8", "4, 5"], {"3", "10"}]
    found = computed(truss, "system_pf", "system_pf_0.8", "system_pf_1.2", "system_pf_1.4")
    # The smallest reference has 0.5 % of rounding, and a standard error of 0.45 %.
    assert found == pytest.approx([0.0522, 0.0102, 0.197, 0.509], rel=0.015)
    assert (truss.summary["confidence"].value, truss.warnings) == (1, ())
    assert truss.summary["left_out"].value < 0.01 * 0.0522


def test_table_3_2s_two_bad_rows_are_picked_out(truss):
    flagged = [row["published"] for row in truss.tables["checks"].rows() if row["id"].startswith("table_3.2")]
    assert flagged == [1.66, 1.38]


def test_the_portal_frames_moment_and_beam_mechanism(portal):
    assert computed(portal, "moment_7") == pytest.approx([57.45], abs=0.005)
    assert computed(portal, "beam_R7", "beam_R4", "beam_R2", "beam_P2") == pytest.approx([1, 2, 1, -5], rel=1e-6)
    assert portal.tables["mechanisms"]["beta"][0] == pytest.approx(152 / (2 * 3.75**2 + 10.1**2 + 60**2) ** 0.5)


def test_table_3_7_with_an_intercept_is_called_collinear(portal):
    assert computed(portal, "table_3.7_R4") == pytest.approx([2], rel=0.01)
    assert "collinear" in portal.tables["checks"].where(id="table_3.7_R4_with_intercept")["note"].item()


def test_every_input_is_marked_and_the_report_opens_with_the_answer(truss, portal, tmp_path):
    assert {*truss.tables["inputs"]["source"], *portal.tables["inputs"]["source"]} == {"published", "derived"}
    write_report(truss, tmp_path / "report.html")
    assert "The ten-bar truss collapses with a probability of 5.2 %" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
