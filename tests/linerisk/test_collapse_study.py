import math

import pytest

from fe_models.angle import angle_named

# A tripod with one leg upright: a vertical load is that leg's alone.
NODES = "node,x,y,z,support\na,0,0,0,pinned\nb,3,0,0,pinned\nc,0,3,0,pinned\nt,0,0,4,\n"
MEMBERS = "member,node_i,node_j,section\n1,a,t,L90x90x9\n2,b,t,L150x150x15\n3,c,t,L150x150x15\n"
LOADS = "case,node,fx,fy,fz\nlight,t,0,0,-10\nheavy,t,0,0,-20\n"
STUDY = """kind = "structure"
[structure]
type = "tables"
nodes = "nodes.csv"
members = "members.csv"
loads = "loads.csv"
joints = "pinned"
yield_strength = "350 MPa"
units = { length = "m", force = "kN" }
attachments = { wire = "t" }
[analysis]
self_weight = false
"""
EULER = math.pi**2 * 200e9 * angle_named("L90x90x9").inertias[1] / 4**2


@pytest.fixture
def tripod(tmp_path):
    def write(analysis):
        for name, text in (("nodes.csv", NODES), ("members.csv", MEMBERS), ("loads.csv", LOADS)):
            (tmp_path / name).write_text(text)
        (tmp_path / "tripod.toml").write_text(STUDY + analysis)
        return tmp_path / "tripod.toml"

    return write


def test_a_pushover_reports_the_weakest_case_near_eulers_load(tripod, answer, tmp_path):
    found = answer("run", tripod('type = "pushover"'), "--workers", 1)
    assert (found["model"], found["case"], found["peaked"]) == ("refined", "heavy", True)
    assert 0.93 * EULER < found["critical_load"] < EULER
    assert found["load_factor"] == pytest.approx(found["critical_load"] / 20e3)
    assert [(each["member"], each["mode"]) for each in found["failures"]] == [("1", "buckling")]
    assert "Order of failure" in (tmp_path / "tripod-results" / "report.html").read_text()


def test_a_held_case_takes_its_share_of_eulers_load(tripod, answer):
    found = answer("run", tripod('type = "pushover"\nmodel = "fast"\nheld = "heavy"'), "--workers", 1)
    assert found["critical_load"] == pytest.approx(EULER - 20e3, rel=2e-3)


def test_an_envelope_by_statics(tripod, answer, tmp_path):
    """Pushed toward -y, the upright leg takes V + 4 H / 3."""
    corners = '[{ vertical = "0 kN", horizontal = "50 kN" }, { vertical = "60 kN", horizontal = "0 kN" }]'
    keys = f'type = "envelope"\ndirection = "-90 deg"\nrays = 4\npieces = 1\nrefined = 1\npublished = {corners}'
    found = answer("run", tripod(keys), "--workers", 1)
    [piece] = found["pieces"]
    assert (piece["intercept"], piece["slope"]) == pytest.approx((0.75 * EULER, -0.75), rel=5e-3)
    assert found["vertical_resistance"] == pytest.approx(EULER, rel=5e-3)
    assert 0 < found["fast_difference_greatest"] < 0.07
    assert (tmp_path / "tripod-results" / "published_envelope.csv").exists()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('type = "pushover"\ncase = "gale"', "analysis.case: there is no load case 'gale'"),
        ('type = "pushover"\nelements = 3', "analysis.elements"),
        ('type = "pushover"\ncode = "bs"', "analysis.code"),
        ('type = "envelope"\nrays = 3', "analysis.rays"),
        ('type = "envelope"\nmodel = "refined"\nrefined = 2', "analysis.refined"),
    ],
)
def test_bad_keys_are_named(tripod, cli, keys, words):
    done = cli("run", tripod(keys))
    assert done.exit_code == 2
    assert words in done.stderr


def test_the_115_kv_tower_is_pushed_past_its_peak(shared_data, tmp_path, answer):
    """Nothing is published. Its first member must fail where the linear member checks say, and before the peak."""
    folder = shared_data / "towers" / "du_115kv"
    files = "".join(f"{name} = '{folder / name}.csv'\n" for name in ("nodes", "members", "sections", "loads"))
    head = f'kind = "structure"\n[structure]\ntype = "tables"\njoints = "rigid"\nup = "y"\n{files}'
    for name, keys in (("push", 'type = "pushover"\nmodel = "fast"'), ("check", 'type = "checks"')):
        (tmp_path / f"{name}.toml").write_text(f"{head}[analysis]\nself_weight = false\n{keys}")
    found, checked = answer("run", tmp_path / "push.toml"), answer("run", tmp_path / "check.toml")
    assert found["peaked"]
    assert found["first_failure_factor"] == pytest.approx(1 / checked["members"][0]["utilisation"], rel=0.02)
    assert found["load_factor"] >= found["first_failure_factor"]
