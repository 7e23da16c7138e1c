"""Expected values are printed in Fenton and Sutherland: section III, Table I and Eq. 5."""

import pytest

from cases import suspension_tower


def test_the_fits_hold_and_every_input_is_marked():
    results = suspension_tower.run(rays=5, refined=0)
    checks = {row["id"]: row for row in results.tables["checks"].rows()}
    for name in ("members", "joints", "upper_length"):
        assert checks[name]["computed"] == pytest.approx(checks[name]["published"], rel=0.06)
    # A tower sized for a load carries it, with the surplus of one stock size and of redistribution.
    for name in ("horizontal_resistance", "vertical_resistance"):
        assert checks[name]["basis"] == "fit"
        assert 0.97 < checks[name]["computed"] / checks[name]["published"] < 1.25
    assert checks["last_slope"]["computed"] < checks["first_slope"]["computed"] < 0
    assert results.summary["unfinished"].value == 0
    assert set(results.tables["inputs"]["source"]) == {"published", "derived", "assumed"}
    assert results.tables["published_envelope"]["vertical"][-1] == pytest.approx(570e3, rel=3e-3)
