"""Every template and case gives what it gave at commit 1b6220e, but for the corrections that are on record."""

import pytest
from release import answers


@pytest.mark.slow
@pytest.mark.parametrize("name", answers.NAMES)
def test_a_released_study_gives_its_recorded_answer(name, tmp_path):
    assert answers.differences(answers.expected(name), answers.run(name, tmp_path)) == {}


def test_a_correction_gives_its_reason_and_takes_no_key_away():
    for name in answers.NAMES:
        keys = {answers.family(path) for path in answers.released(name)}
        kept = {answers.family(path) for path, value in answers.expected(name).items() if value != answers.ABSENT}
        assert keys - kept == set(), name
        assert all(len(correction["why"]) > 20 for correction in answers.corrections(name))


def test_the_comparison_sees_a_moved_number_a_lost_key_and_a_longer_list():
    wanted = answers.flattened({"pf": 0.291, "mode": "insulator", "curve": [0.0, 0.5], "warnings": ["a"]})
    same = {"pf": 0.29101, "mode": "insulator", "curve": [1e-9, 0.5], "warnings": [], "new": 1}
    assert answers.differences(wanted, same) == {}
    other = {"pf": 0.261, "curve": [0.0, 0.5, 1.0]}
    assert set(answers.differences(wanted, other)) == {"pf", "mode", "curve/#", "warnings"}
