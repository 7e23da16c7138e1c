import csv
import math

import pytest

from fe_models import angle_named
from fe_models.units import INCH, KSI

TRIPOD = {
    "nodes.csv": "node,x_m,y_m,z_m,support\ntop,0,0,3,\nA,3,0,3,pinned\nB,0,3,3,pinned\nC,0,0,0,pinned\n",
    "members.csv": "member,node_i,node_j,section\n<b>,A,top,L100x8\nB,B,top,L100x8\npost,C,top,L100x8\n",
    "loads.csv": "node,fx_kN,fy_kN,fz_kN\ntop,10,0,-100\n",
}
STRUCTURE = 'kind = "structure"\n[structure]\ntype = "tables"\n'


@pytest.fixture
def tripod(tmp_path):
    def write(analysis="", members=TRIPOD["members.csv"]):
        for name, text in (TRIPOD | {"members.csv": members}).items():
            (tmp_path / name).write_text(text)
        files = "".join(f'{name.removesuffix(".csv")} = "{name}"\n' for name in TRIPOD)
        options = 'joints = "pinned"\nyield_strength = "345 MPa"\n[analysis]\ntype = "checks"\nself_weight = false\n'
        (tmp_path / "tripod.toml").write_text(STRUCTURE + files + options + analysis)
        return tmp_path / "tripod.toml"

    return write


def test_the_answer_the_table_and_the_report(tripod, cli, tmp_path):
    """By Euler's formula."""
    done = cli("run", tripod('code = "is802"\nhole_diameter = "22 mm"'))
    used = 100e3 * 3.0**2 / (math.pi**2 * 200e9 * angle_named("L100x8").inertias[1])
    assert done.exit_code == 0
    assert f"Member post (L100x8) governs, at {used:.2f} of its capacity" in done.stdout
    with (tmp_path / "tripod-results" / "member_checks.csv").open() as file:
        assert float(next(csv.DictReader(file))["utilisation"]) == pytest.approx(used)
    page = (tmp_path / "tripod-results" / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("IS 802", "second hand", "hole of 22 mm", ">&lt;b&gt;<"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('code = "asce"', "analysis.code: 'asce' cannot be used. Did you mean 'asce10'?"),
        ("capacity_cov = 10", "analysis.capacity_cov: capacity_cov is a ratio"),
        ('load_distribution = "weibull"', "analysis.load_distribution: choose gumbel"),
        ("holes = 9", "analysis.hole_diameter: the bolt holes do not fit"),
        ("holes = -1", "analysis.holes"),
    ],
)
def test_bad_options_are_named(tripod, cli, line, message):
    done = cli("run", tripod(line))
    assert done.exit_code == 2 and message in done.stderr


def test_a_member_with_only_an_area_is_named(tripod, cli):
    done = cli("run", tripod(members=TRIPOD["members.csv"].replace("section", "area_mm2").replace("L100x8", "900")))
    assert done.exit_code == 2 and "structure: member <b> has only an area" in done.stderr


def test_the_115_kv_tower_from_its_unedited_tables(shared_data, tmp_path, answer):
    """Lengths are from the table of nodes. No forces are published, so the legs' are held to statics."""
    folder = shared_data / "towers" / "du_115kv"
    files = "".join(f"{name} = '{folder / name}.csv'\n" for name in ("nodes", "members", "sections", "loads"))
    (tmp_path / "du.toml").write_text(
        f'{STRUCTURE}{files}up = "y"\nmodulus = "29000 ksi"\n[analysis]\ntype = "checks"\nself_weight = false\n'
    )
    found = answer("run", tmp_path / "du.toml")
    members = {row["member"]: row for row in found["members"]}
    assert len(members) == sum(group["members"] for group in found["groups"]) == 361

    # The lowest piece of a leg is held in both faces at node 3.
    leg, length = members["3"], math.dist((3.8182, 24, -206.1818), (-7.6364, -48, -217.6364)) * INCH
    assert (leg["curve"], leg["axis"], leg["unbraced_length"]) == (1, "least", pytest.approx(length))
    assert 0.7 < -leg["force"] / (49.25 / 4 * KSI * INCH**2) < 1.1
    # The diagonal beside it has no plan bracing to hold it out of the face, from node 4 to the far leg.
    diagonal = members["4"]
    assert (diagonal["axis"], diagonal["unbraced_length"]) == ("parallel", pytest.approx(7.30, abs=0.005))
    inertia = angle_named("L3x2.5x0.25").area * diagonal["radius"] ** 2
    assert diagonal["compression"] == pytest.approx(math.pi**2 * 29000 * KSI * inertia / 7.30**2, rel=0.03)

    assert found["utilisation"] == max(row["utilisation"] for row in members.values()) < 1
    assert found["pf_lower"] < found["pf"] < found["pf_upper"] and not found["errors"]
