import csv
import math
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

from fe_models import angle_named
from fe_models.units import INCH, KIP, POUND_FORCE
from linerisk import InputError, load_study

NODES = "node,x,y,z,support\na,3,0,0,pinned\nb,-3,0,0,pinned\nc,0,3,0,pinned\nt,0,0,4,\n"
MEMBERS = "member,node_i,node_j,section\n1,a,t,L90x90x6\n2,b,t,L90x90x6\n3,c,t,L90x90x6\n"
LOADS = "case,node,fx,fy,fz\ndown,t,0,0,-80\nside,t,30,0,0\n"
STUDY = """kind = "structure"
[structure]
type = "tables"
nodes = "nodes.csv"
members = "members.csv"
loads = "loads.csv"
joints = "pinned"
units = { length = "m", force = "kN" }
[analysis]
type = "linear"
self_weight = false
"""
ANGLE = angle_named("L90x90x6")


@pytest.fixture
def tripod(tmp_path):
    """Writes a tripod of 3-4-5 legs, with each `old` text replaced by its `new` wherever it is."""

    def write(*edits, **files):
        texts = {"nodes.csv": NODES, "members.csv": MEMBERS, "loads.csv": LOADS, "study.toml": STUDY}
        texts |= {f"{name}.csv": text for name, text in files.items()}
        for old, new in edits:
            assert any(old in text for text in texts.values())
            texts = {name: text.replace(old, new) for name, text in texts.items()}
        for name, text in texts.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def forces(path):
    return load_study(path).run().tables["member_forces"]["axial"]


def shared_study(tripod, folder, *edits):
    return tripod(*((f'"{name}.csv"', f"'{folder / name}.csv'") for name in ("nodes", "members", "loads")), *edits)


INCHES_AND_POUNDS = ('"m", force = "kN"', '"in", force = "lbf"')


def tower_of_25_bars():
    """The classic tower: a ridge on a square waist, and the waist on a square base. Each bar has 1 in2 of aluminium."""
    corners = {"nw": (-1, 1), "ne": (1, 1), "se": (1, -1), "sw": (-1, -1)}
    nodes = ["node,x,y,z,support", "west,-37.5,0,200,", "east,37.5,0,200,"]
    bars = [("west", "east"), *product(("west", "east"), corners)]
    for corner, (x, y) in corners.items():
        nodes += [f"{corner},{37.5 * x},{37.5 * y},100,", f"foot_{corner},{100 * x},{100 * y},0,pinned"]
    for corner, following in pairwise([*corners, "nw"]):
        bars += [(corner, following), (corner, f"foot_{corner}")]
        bars += [(corner, f"foot_{following}"), (following, f"foot_{corner}")]
    members = ["member,node_i,node_j,area,E,density", *(f"{a}-{b},{a},{b},1,1e7,0.1" for a, b in bars)]
    loads = ["case,node,fx,fy,fz", "1,west,1000,20000,-5000", "1,east,0,-20000,-5000", "1,nw,500,0,0", "1,sw,500,0,0"]
    return {"nodes": "\n".join(nodes), "members": "\n".join(members), "loads": "\n".join(loads)}


def test_the_25_bar_tower_matches_another_program(tripod, answer):
    """The figures are those of Python_Stable_3D_Truss_Analysis, in inches and pounds."""
    [case] = answer("run", tripod(INCHES_AND_POUNDS, **tower_of_25_bars()))["cases"].values()
    moves = {"west": (0.04025305, 0.7603443, -0.04204631), "se": (-0.1747799, 0.03120324, -0.1449505)}
    pounds = {
        "west-east": 742.5040,
        "west-sw": 15476.31,
        "east-se": -19046.98,
        "nw-ne": -48.08427,
        "nw-foot_ne": -11298.25,
        "ne-foot_ne": -4263.038,
    }
    assert len(case["axial"]) == 25
    for node, inches in moves.items():
        assert case["displacements"][node] == pytest.approx(np.multiply(inches, INCH), rel=1e-6)
    assert {bar: case["axial"][bar] / POUND_FORCE for bar in pounds} == pytest.approx(pounds, rel=1e-6)


def test_the_942_bar_tower_matches_that_program(shared_data, tripod, answer):
    folder = shared_data / "towers" / "bar942"
    cases = answer("run", shared_study(tripod, folder, INCHES_AND_POUNDS))["cases"]
    for row in csv.DictReader((folder / "displacements.csv").read_text().splitlines()):
        expected = [float(row[key]) * INCH for key in ("ux", "uy", "uz")]
        assert cases[row["case"]]["displacements"][row["node"]] == pytest.approx(expected, rel=1e-6)
    for row in csv.DictReader((folder / "member_forces.csv").read_text().splitlines()):
        expected = float(row["axial_tension_positive"]) * POUND_FORCE
        assert cases[row["case"]]["axial"][row["member"]] == pytest.approx(expected, rel=1e-6, abs=1e-8)


def test_a_real_tower_reads_unedited(shared_data, tripod):
    folder = shared_data / "towers" / "du_115kv"
    keys = ('units = { length = "m", force = "kN" }', f"up = 'y'\nsections = '{folder / 'sections.csv'}'")
    with pytest.raises(InputError, match="58 mechanisms"):
        load_study(shared_study(tripod, folder, keys))
    loaded = load_study(shared_study(tripod, folder, keys, ('"pinned"', '"rigid"')))
    lattice, reactions = loaded.study.lattice, loaded.run().tables["reactions"]
    assert (len(lattice.joints), len(lattice.members), loaded.study.axes.along) == (133, 361, "z")
    assert sorted(each.kind for each in lattice.attachments.values()) == ["phase"] * 3 + ["shield"] * 2
    assert {m.section.name for m in lattice.members if m.role == "leg"} == {"L6x6x0.4375"}
    assert reactions["fy"].sum() == pytest.approx((2 * 5.8 + 3 * 12.55) * KIP)
    assert any("source_section_tag" in text for text in loaded.warnings)


def test_a_tripod_by_statics(tripod, answer):
    cases = answer("run", tripod())["cases"]
    assert cases["down"]["axial"] == pytest.approx({"1": -50e3, "2": -50e3, "3": 0}, abs=1e-6)
    assert cases["side"]["axial"] == pytest.approx({"1": -25e3, "2": 25e3, "3": 0}, abs=1e-6)
    assert cases["down"]["displacements"]["t"][2] == pytest.approx(-50e3 * 5 / (200e9 * ANGLE.area) / 0.8)


@pytest.mark.parametrize("analysis", ["linear", "nonlinear"])
def test_holding_the_twist_of_a_leg_between_pins_changes_no_force(tripod, analysis):
    members = MEMBERS.replace("section", "section,role").replace("x6\n", "x6,\n").replace("x6,", "x6,leg", 1)
    edits = ('"pinned"', '"continuous_legs"'), ('"linear"', f'"{analysis}"'), ("-80", "-8"), ("t,30", "t,3")
    tables = load_study(tripod(*edits, members=members)).run().tables
    assert tables["member_forces"]["axial"] == pytest.approx([-5e3, -5e3, 0, -2.5e3, 2.5e3, 0], abs=1)
    assert tables["reactions"]["mz"] == pytest.approx(0, abs=1e-3)
    with pytest.raises(InputError, match="a moment spins"):
        load_study(tripod(*edits[:2], members=members, loads="node,mz\nt,1\n"))


def test_weather_that_leaves_a_shield_attachment_bare_says_so(tripod):
    wires = 'weather = [{}]\nwires = { conductor = "Drake", horizontal_tension = "20 %", wind_span = "300 m" }\n'
    edit = "[structure]", wires + '[structure]\nattachments = { phase = "t", shield = "t" }'
    assert any("nothing hangs from shield" in text for text in load_study(tripod(edit)).warnings)


def test_another_up_axis_turns_loads_moments_and_sections_alike(tripod):
    """A cantilever that bends about its minor axis: PL^3 / 3EI + ML^2 / 2EI, in the user's own axes."""
    files = {
        "nodes": "node,x,y,z,support\n1,0,0,0,fixed\n2,0,2,0,\n",
        "members": "member,node_i,node_j,section,vecxz_x,vecxz_y,vecxz_z\n1,1,2,L90x90x6,1,0,0\n",
        "loads": "node,fz,mx\n2,1,0.5\n",
    }
    tables = load_study(tripod(('joints = "pinned"', 'up = "y"\nalong = "z"'), **files)).run().tables
    [tip], [foot] = tables["displacements"].where(node="2").rows(), tables["reactions"].rows()
    expected = (1e3 * 8 / 3 + 500 * 4 / 2) / (200e9 * ANGLE.inertias[1])
    assert (tip["ux"], tip["uy"], tip["uz"]) == pytest.approx((0, 0, expected))
    assert (foot["fz"], foot["mx"]) == pytest.approx((-1e3, -2500))


@pytest.mark.parametrize(
    "edits",
    [
        [("fx,fy,fz", "FX_N,Fy (N),fz [N]"), ("-80", "-80000"), (",30,", ",30000,")],
        [("node,x,y,z", "Joint,X_MM,y_mm,z mm"), ("3,0,0", "3000,0,0"), ("0,3,0", "0,3000,0"), (",4,", ",4000,")],
        [("node_i,node_j", "Von,Nach"), ("[analysis]", 'columns = { Von = "node_i", Nach = "node_j" }\n[analysis]')],
        [('"nodes.csv"', r"'.\nodes.csv'"), ('"loads.csv"', '{ file = "loads.csv", decimal = "point" }')],
        [("\na,3", "\n7.0,3"), ("1,a,t", "1,7,t")],
        [("down,t,0,0,-80", "down,t,,,-30\ndown,t,0,0,-50")],
    ],
)
def test_other_ways_to_write_the_same_tower(tripod, edits):
    assert forces(tripod(*edits)) == pytest.approx([-50e3, -50e3, 0, -25e3, 25e3, 0], abs=1e-6)


@pytest.mark.parametrize("density", ["7850", "76.98", "7.85"])
def test_a_density_without_a_unit_is_that_of_a_metal(tripod, density):
    edits = (("section\n", "section,density\n"), ("x6\n", f"x6,{density}\n"))
    assert load_study(tripod(*edits)).study.lattice.members[0].steel.density == pytest.approx(7850, rel=1e-4)


def test_sections_and_optional_columns(tripod):
    sections = "section,long_leg,t,area,iy_cm4,iz_cm4,j_cm4\nA,100,10,,,,\nB,,,500,,,\nC,,,600,40,20,1\n"
    members = (
        "member,node_i,node_j,section,role,group,pinned,unbraced_length,curve,fy_mpa\n"
        "1,a,t,A,leg,main,both,2.5,4,355\n2,b,t,B,,,,,,\n3,c,t,C,Redundant,,,,,\n"
    )
    edit = ('"kN" }', '"kN", section = "mm" }\nsections = "sections.csv"')
    first, second, third = load_study(tripod(edit, sections=sections, members=members)).study.lattice.members
    assert (first.area, second.area, third.section.inertia_z) == pytest.approx((1900e-6, 500e-6, 20e-8))
    assert (first.group, first.pinned, first.unbraced_length, first.curve) == ("main", (True, True), 2.5, 4)
    assert (first.role, second.role, third.role, first.steel.yield_strength) == ("leg", "bracing", "redundant", 355e6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("c,0,3", "b,0,3", r"nodes.csv, row 4, column node: node 'b' is given twice, first in row 3"),
        ("2,b,t", "2,b,q", r"members.csv, row 3, column node_j: there is no node 'q'"),
        ("side,t", "side,u", r"loads.csv, row 3, column node: there is no node 'u'"),
        ("side,t", ",t", r"loads.csv, row 3, column case: the cell is empty"),
        ("fx,fy,fz", "fx,fy,vertical", r"loads.csv: column 'vertical' holds numbers"),
        ("fx,fy,fz", "fx,fz_kN,fz", r"'fz_kN' and 'fz' both give the fz"),
        ("fx,fy,fz", "fx,fy,fz (m)", r"'m' is not a unit of force"),
        ("3,c,t,L90x90x6", "3,c,t,W8", r"members.csv, row 4, column section: 'W8' is not"),
        ("0,3,0,pinned", "0,3,0,1", r"nodes.csv, row 4, column support: '1' is no support"),
        ('length = "m", ', "", r"nodes.csv: column x has no unit"),
        ('"kN"', '"m"', r"structure.units.force: 'm' is not a unit of force"),
        ("0,3,0,pinned", "0,3,0,z", r"(?s)2 mechanisms.*first: [ct], [ct]\."),
        ('"linear"', '"checks"', r"structure.yield_strength: is missing"),
        ("[analysis]", 'attachments = { top = "x" }\n[analysis]', r"attachments.top: there is no joint 'x'"),
        ('"nodes.csv"', '"gone.csv"', r"gone.csv cannot be read"),
    ],
)
def test_bad_tables_get_the_place_and_the_cause(tripod, old, new, message):
    with pytest.raises(InputError, match=message):
        load_study(tripod((old, new)))


def test_check_draws_a_sound_tower_and_refuses_a_mechanism(tripod, cli, answer):
    assert "Attachments" in Path(answer("check", tripod())["drawing"]).read_text(encoding="utf-8")
    done = cli("check", tripod(("0,3,0,pinned", "0,3,0,z")))
    assert (done.exit_code, "2 mechanisms" in done.stderr) == (2, True)


def test_a_wrong_up_axis_is_doubted(tripod):
    assert any('up = "y"' in text for text in load_study(tripod(("node,x,y,z", "node,x,z,y"))).warnings)


def test_totals_and_weather_are_cases_too(tripod):
    more = """[loads]
vertical = "8 kN"
[[weather]]
name = "still"
[wires]
conductor = "Drake"
horizontal_tension = "25 kN"
wind_span = "100 m"
[analysis]"""
    loaded = load_study(tripod(("[analysis]", more)))
    assert list(loaded.study.cases) == ["down", "side", "loads", "still"]
    axial = loaded.run().tables["member_forces"].where(member="1")["axial"]
    assert axial[2:] == pytest.approx([-5e3, -100 * 15.97 / 1.6], rel=2e-3)  # Drake weighs 1.094 lb/ft


COLUMN = {
    "nodes": "node,x,y,z,support\n1,0,0,0,fixed\n2,0,0,3,\n",
    "members": "member,node_i,node_j,section\n1,1,2,L90x90x6\n",
}
EULER = math.pi**2 * 200e9 * ANGLE.inertias[1]


@pytest.mark.parametrize(("top", "length", "error"), [("", 6.0, 1e-4), ("110111", 1.5, 5e-3)])
def test_a_column_buckles_at_euler_s_load(tripod, top, length, error):
    edits = (('"pinned"', '"rigid"'), ('"linear"', '"buckling"'), ("0,0,3,", f"0,0,3,{top}"))
    summary = load_study(tripod(*edits, loads="node,fz\n2,-1\n", **COLUMN)).run().summary
    assert summary["critical_load"].value == pytest.approx(EULER / length**2, rel=error)


def test_a_pinned_member_buckles_between_its_pins_and_a_bare_area_cannot_say(tripod, answer):
    found = answer("run", tripod(('"linear"', '"buckling"')))
    assert (found["critical_case"], found["critical_factor"]) == ("down", pytest.approx(EULER / 25 / 50e3))
    bare = tripod(('"linear"', '"buckling"'), ("section", "area_mm2"), ("L90x90x6", "1000"))
    assert any("not a capacity" in text for text in load_study(bare).run().warnings)


def test_large_displacements_magnify_and_an_unstable_case_is_counted(tripod):
    """Timoshenko and Gere's beam-column: the sway is H (tan kL - kL) / (P k)."""
    load = 0.5 * EULER / 36
    loads = f"case,node,fy_N,fz_N\nhalf,2,10,{-load}\nbeyond,2,0,{-3 * load}\n"
    edits = (('"pinned"', '"rigid"'), ('"linear"', '"nonlinear"\nelements = 16'))
    edits += (("section\n1,1,2,L90x90x6", "section,vecxz_x,vecxz_y,vecxz_z\n1,1,2,L90x90x6,1,0,0"),)
    results = load_study(tripod(*edits, loads=loads, **COLUMN)).run(workers=1)
    k = math.sqrt(load / (200e9 * ANGLE.inertias[1]))
    assert results.tables["displacements"]["uy"][1] == pytest.approx(
        10 * (np.tan(3 * k) - 3 * k) / (load * k), rel=5e-3
    )
    assert results.tables["displacements"].distinct("case") == ["half"]
    assert len(results.errors) == 1
    assert "beyond" in results.errors[0]
