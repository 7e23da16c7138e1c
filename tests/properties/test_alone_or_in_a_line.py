"""A structure gives the same answer alone as within a line that loads it alike. Each route is the other's oracle: they
have their own loads, FE models and integrals."""

import random

import numpy as np
import pytest
from properties import studies
from properties.twins import toml

from linerisk import load_study

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))]
CLAMP = {"length": "0 m", "weight": "0 N", "strength": "2000 kN"}


@pytest.fixture
def run(tmp_path):
    def of(study):
        (tmp_path / "study.toml").write_text(toml(study))
        results = load_study(tmp_path / "study.toml").run(1)
        assert results.errors == ()
        return results

    return of


def level_line(structure, span, tension, string, ends):
    """One structure, named T, between two dead ends."""
    return {
        "conductor": studies.WIRE,
        "stringing": {"horizontal_tension": tension},
        "insulators": {"suspension": string, "strain": CLAMP},
        "structures": {"tower": structure, "end": {"type": "rigid", **ends}},
        "line": {
            "supports": [{"type": "end", "span": span}, {"name": "T", "type": "tower", "span": span}, {"type": "end"}]
        },
    }


def median(curve):
    return np.interp(0.5, curve["pf_elastic"], curve["ice"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sections_wire_hangs_as_in_a_line_of_rigid_supports(seed, run):
    rng = random.Random(seed)
    line = studies.line_of(rng, {"type": "rigid", "phases": {"wire": {"height": "30 m"}}}, 2)
    line["structures"]["end"] = line["structures"]["tower"]
    supports = line["line"]["supports"]
    weather = [{"temperature": "-5 degC", "ice": studies.drawn(rng, 10, 25, "mm"), "wind_speed": "14 m/s"}]
    in_line = run({"kind": "structure", **line, "weather": weather, "exposure": {"exponent": 0.0}})
    strings = {kind: {key: string[key] for key in ("length", "weight")} for kind, string in line["insulators"].items()}
    # A section is given the levels of its clamps, and a line those of its structures.
    drops = (0.0, 1.8, 1.8, 0.0)
    levels = [f"{float(each['elevation'][:-2]) - drop} m" for each, drop in zip(supports, drops, strict=True)]
    alone = run(
        {
            "kind": "section",
            "spans": [each["span"] for each in supports[:-1]],
            "elevations": levels,
            "insulator": strings["suspension"],
            "strain_insulator": strings["strain"],
            "weather": weather,
            **{key: line[key] for key in ("conductor", "stringing")},
        }
    )
    for name in ("greatest_tension", "greatest_swing"):
        assert in_line.figures[name] == pytest.approx(alone.figures[name], rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_an_h_frames_strings_fail_at_the_same_ice(seed, run):
    study = studies.frame_fragility(random.Random(seed))
    study["insulator"] = CLAMP | {"strength": "24 kN"}
    scatter = {
        "insulator": {"distribution": "lognormal", "cov": 0.08},
        "ice": {"distribution": "lognormal", "cov": 0.1},
    }
    alone = run(study | {"uncertainty": scatter})
    tension = study["stringing"]["horizontal_tension"]
    line = level_line(study["structure"], study["spans"][0], tension, study["insulator"], {"like": "tower"})
    settings = {"scenarios": {"patterns": ["uniform"]}, "analysis": {"greatest_ice": "48 mm", "checked_states": 1}}
    in_line = run({"kind": "fragility", **line, **settings, "uncertainty": scatter})
    assert alone.figures["governing_mode"] == "insulator"
    curve = in_line.tables["curves"].where(mode="insulator")
    assert median(curve) == pytest.approx(alone.figures["ice_50_percent"], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_lattice_with_its_own_code_and_bolts_has_the_same_usage(seed, run):
    rng = random.Random(seed)
    tower = studies.lattice(rng) | {"joints": "rigid"}
    weather = {"name": "ice", "ice": studies.drawn(rng, 30, 40, "mm"), "temperature": "-5 degC"}
    own = {"code": ("asce10", "is802")[seed % 2], "holes": 2, "hole_diameter": studies.drawn(rng, 16, 22, "mm")}
    tower["design"] |= {"weather": [weather], **own}
    wires = tower["design"]["wires"]
    alone = run({"kind": "structure", "structure": tower, "analysis": {"type": "checks"}})
    line = level_line(tower, wires["wind_span"], wires["horizontal_tension"], CLAMP, {"like": "tower"})
    in_line = run({"kind": "structure", **line, "weather": [weather], "analysis": {"checked_cases": 1}})
    assert alone.figures["utilisation"] > 0.5
    assert in_line.figures["structure_usage"] == pytest.approx(alone.figures["utilisation"], rel=0.02)
