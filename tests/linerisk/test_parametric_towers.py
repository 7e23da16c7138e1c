"""Towers given by their dimensions. A sized tower must pass the checks that it was sized to."""

import pytest

from linerisk.errors import InputError
from linerisk.study_file import load_study

SMALL_V = (('"24 m"', '"14 m"'), ('width = "1 m"', 'width = "1 m"\npanels = 5'), ("= true", "= false"))


@pytest.mark.parametrize(("template", "edits"), [("lattice_checks", ()), ("guyed_v", SMALL_V)])
def test_a_sized_tower_passes_its_checks_and_states_its_sizes(study, template, edits):
    results = load_study(study(template, *edits)).run()
    assert results.summary["utilisation"].value <= 0.9
    assert results.summary["outside_limits"].value == 0
    members, text = results.tables["members"], " ".join(results.assumptions)
    assert f"[{7850 * members['area'] @ members['length']:.5g} kg]" in text
    sizes = results.tables["sizes"]
    assert set(zip(sizes["group"], sizes["section"], strict=True)) == set(
        zip(members["group"], members["section"], strict=True)
    )


def test_the_checks_take_the_code_and_the_bolts_that_the_tower_was_sized_to(study):
    edits = ('code = "asce10"                 # or is802', 'code = "is802"\nholes = 0'), ('code = "asce10"', "")
    results = load_study(study("lattice_checks", *edits)).run()
    assert results.summary["code"].value == "IS 802"
    assert results.summary["utilisation"].value == pytest.approx(results.tables["sizes"]["utilisation"].max())


def test_slips_that_would_lighten_the_weather_are_warned_of(study):
    edits = ("circuits = 2", 'duty = "dead_end"'), ("[weather] ", "[exposure]\nspan_factor = 0.07\n[weather] ")
    warnings = " ".join(load_study(study("lattice", *edits)).warnings)
    assert "span_factor = 0.07 is unusual" in warnings
    assert "set dead_end = true" in warnings


def test_a_tower_that_nobody_sized_says_so(tmp_path):
    text = 'kind = "structure"\nanalysis.type = "linear"\n[structure]\ntype = "lattice"\narm_height = "60 ft"\n'
    (path := tmp_path / "tower.toml").write_text(text)
    assert "no design" in load_study(path).warnings[0]
    path.write_text(text + 'sections = { "*" = "L4x4x1/4" }')
    assert not load_study(path).warnings


@pytest.mark.parametrize(
    ("template", "old", "new", "message"),
    [
        ("lattice_checks", "arm * chords", "arm 1 cords", "structure.sections: .*'arm 1 chords'"),
        ("lattice_checks", '"L90x90x6"\n', '"90 by 6"\n', "structure.sections: group"),
        ("lattice_checks", 'stock = "metric"', 'stock = ["L45x4", "L60x5"]', "design.stock: .*'body 1 legs'"),
        ("lattice_checks", "utilisation = 0.9", "utilisation = 90", "design.utilisation: .*such as 0.9"),
        ("lattice_checks", "shield = {", "# {", "design.shield: is missing"),
        ("lattice_checks", "peaks = 1", 'joints = "pinned"\nredundants = true', "structure.redundants: .*planar"),
        ("guyed_v", '"10 %"', '"120 %"', "structure.guys.pretension"),
        ("guyed_v", "broken_wires = true", 'wind_speed = "30 m/s"', "either phase and shield, or weather"),
    ],
)
def test_bad_input_names_its_key(study, template, old, new, message):
    with pytest.raises(InputError, match=message):
        load_study(study(template, (old, new)))
