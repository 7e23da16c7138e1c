"""What a designer or a crew chose does not follow a sample. The oracle is the same study with the choice as a force."""

import math

import pytest
from scipy import optimize, stats

from fe_models import wire_named

STRENGTH = '{ distribution = "lognormal", mean = "120 kN", cov = 0.15 }'
WEAK = f'{{ name = "Drake", rated_strength = {STRENGTH} }}'
WEAK_STRAND = f'{{ name = "1/2 EHS", rated_strength = {STRENGTH} }}'
SECTION = """kind = "section"
spans = ["350 m"]
conductor = {}
stringing = {{ horizontal_tension = {}, temperature = "0 degC" }}
weather = {{ ice = "25 mm", temperature = "0 degC" }}
"""
LINE = f"""kind = "structure"
conductor = {WEAK}
shield_wire = {WEAK_STRAND}
stringing = {{ horizontal_tension = "20 %", shield_wire_tension = "10 %" }}
insulator = {{ length = "2 m", weight = "500 N", strength = "200 kN" }}
weather = {{ ice = "10 mm" }}
campaign = {{ samples = 2 }}
[structures.R]
type = "rigid"
phases = {{ centre = {{ height = "25 m" }} }}
shields = {{ top = {{ height = "30 m" }} }}
"""
ROWS = """[line]
supports = [
    { type = "R", span = "300 m" },
    { type = "R", span = "300 m", kind = "strain", conductor_tension = "25 %", shield_tension = "15 %" },
    { type = "R" },
]
"""
TABLE = "type,span (m),kind,conductor_tension,shield_tension\nR,300,strain,,\nR,300,strain,25 %,15 %\nR,,strain,,\n"


def at_sample(campaign, folder, value):
    """The study that one job of a campaign builds, with every sampled key at this value."""
    job = campaign.study.campaign.job
    return job.examine(dict.fromkeys(job.units, value), folder, {}).study


def test_a_share_of_a_random_strength_gives_the_pf_of_the_parabolic_state_change(load):
    study = load(SECTION.format(WEAK, '"25 %"'))
    wire = study.study.centre.section.conductor.wire
    iced = wire.weight + math.pi * 0.025 * (wire.diameter + 0.025) * 913 * 9.80665

    def excess(tension):
        slack = 350**2 / 24 * ((iced / tension) ** 2 - (wire.weight / 30e3) ** 2)
        return slack - (tension - 30e3) / (wire.modulus * wire.area)

    horizontal = optimize.brentq(excess, 30e3, 200e3)
    spread = math.sqrt(math.log1p(0.15**2))
    pf = stats.norm.cdf(math.log(math.hypot(horizontal, iced * 175) / 120e3) / spread + spread / 2)
    assert study.run(1).summary["pf"].value == pytest.approx(pf, rel=0.06)


@pytest.mark.parametrize("route", [ROWS, '[line]\ntable = "line.csv"\n'], ids=["rows", "table"])
def test_each_section_of_a_line_is_strung_to_the_mean_strength(load, tmp_path, route):
    (tmp_path / "line.csv").write_text(TABLE)
    line = at_sample(load(LINE + route), tmp_path, 80e3).line
    assert line.conductor.wire.rated_strength == line.shield_wire.wire.rated_strength == 80e3
    assert line.conductor.horizontal_tension == pytest.approx(24e3)
    assert line.shield_wire.horizontal_tension == pytest.approx(12e3)
    assert line.supports[1].conductor_tension == pytest.approx(30e3)
    assert line.supports[1].shield_tension == pytest.approx(18e3)


@pytest.mark.slow
def test_a_weak_guy_has_the_pretension_of_a_sound_one(load, tmp_path):
    tower = """kind = "structure"
campaign = {{ samples = 2 }}
analysis = {{ type = "buckling" }}
structure = {{ type = "guyed_v", height = "20 m", panels = 6, guys = {{ wire = {}{} }} }}
"""
    by_share, by_force = (
        at_sample(load(tower.format(WEAK_STRAND, given)), tmp_path, 70e3).lattice.guys[0].wire
        for given in ("", ', pretension = "12 kN"')
    )
    assert by_share.wire.rated_strength == 70e3
    assert by_share.horizontal_tension == pytest.approx(by_force.horizontal_tension)


def test_the_angles_of_a_tower_with_no_design_do_not_follow_a_sampled_dimension(load, tmp_path):
    campaign = load("""kind = "structure"
campaign = { samples = 2 }
analysis = { type = "buckling" }
[structure]
type = "lattice"
arm_height = "20 m"
panels = 4
redundants = false
base_width = { distribution = "normal", mean = "6 m", cov = 0.1 }
""")
    narrow, wide = (at_sample(campaign, tmp_path, width).lattice.members for width in (5.0, 7.5))
    assert {member.group: member.section for member in narrow} == {member.group: member.section for member in wide}


def tensions(load, conductor, tension):
    """The stringing tension of each job, with the table of jobs."""
    text = SECTION.format(conductor, tension).replace('"25 mm"', '"0 mm"') + "[campaign]\nsamples = 2\n"
    jobs = load(text).run(1).tables["jobs"]
    return jobs["greatest_horizontal_tension"], jobs


def test_a_sweep_is_a_choice_so_a_share_is_of_each_swept_strength(load):
    found, _ = tensions(load, '{ name = "Drake", rated_strength = { values = ["100 kN", "160 kN"] } }', '"25 %"')
    assert found == pytest.approx([25e3, 40e3], rel=1e-3)


def test_a_share_is_of_each_swept_wire_while_its_modulus_is_sampled(load):
    modulus = '{ distribution = "lognormal", mean = "70 GPa", cov = 0.1 }'
    found, _ = tensions(load, f'{{ name = {{ values = ["Drake", "Hawk"] }}, modulus = {modulus} }}', '"25 %"')
    rated = [wire_named(name).rated_strength for name in ("Drake", "Hawk")] * 2
    assert found == pytest.approx([0.25 * each for each in rated], rel=1e-3)


def test_a_swept_or_random_share_is_of_the_mean_strength(load):
    found, _ = tensions(load, WEAK, '{ values = ["20 %", "30 %"] }')
    assert found == pytest.approx([24e3, 36e3] * 2, rel=1e-3)
    found, jobs = tensions(load, WEAK, '{ distribution = "normal", mean = "25 %", std = "2 %" }')
    assert found[0] != pytest.approx(found[1], rel=1e-3)
    assert found == pytest.approx(120e3 * jobs["stringing.horizontal_tension"], rel=1e-3)
