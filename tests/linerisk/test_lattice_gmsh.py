import subprocess
import sys
from collections import defaultdict
from functools import cache

import numpy as np
import pytest

from linerisk import InputError, load_study

TRIPOD = """Point(1) = {3, 0, 0}; Point(2) = {-3, 0, 0}; Point(3) = {0, 3, 0}; Point(4) = {0, 0, 4};
Line(1) = {1, 4}; Line(2) = {2, 4}; Line(3) = {3, 4};
"""
GROUPS = """Physical Curve("leg L90x90x6") = {1:3};
Physical Point("pinned") = {1:3}; Physical Point("phase 1") = {4};
"""
KEYS = 'joints = "pinned"\nunits = { length = "m" }'
BARE = 'section = "L90x90x6"\nsupports = "pinned"\njoints = "pinned"\nattachments = { top = { at = %s } }'
STUDY = """kind = "structure"
[structure]
%s
[loads]
vertical = "80 kN"
longitudinal = "%s"
transverse = "%s"
[analysis]
type = "linear"
self_weight = %s
"""


@cache
def why_not_gmsh():
    done = subprocess.run([sys.executable, "-c", "import gmsh"], capture_output=True, text=True)
    return done.stderr.strip().splitlines()[-1] if done.returncode else ""


@pytest.fixture
def with_gmsh(tmp_path):
    """Runs lines of Python with gmsh, in a process of their own."""
    if why_not_gmsh():
        pytest.skip(f"gmsh or its system libraries (libGLU, X11) are missing: {why_not_gmsh()}")

    def run(code):
        start = "import gmsh; gmsh.initialize(); gmsh.option.setNumber('General.Terminal', 0)\n"
        command = [sys.executable, "-c", start + code]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture
def wireframe(tmp_path):
    def write(geo=None, keys=KEYS, file="tower.geo"):
        if geo is not None:
            (tmp_path / file).write_text(geo)
        structure = f'type = "gmsh"\nfile = "{file}"\n{keys}'
        (tmp_path / "study.toml").write_text(STUDY % (structure, "0 N", "0 N", "false"))
        return tmp_path / "study.toml"

    return write


def assert_tripod(path):
    """By statics, two of its 3-4-5 legs share the load."""
    tables = load_study(path).run().tables
    assert sorted(tables["member_forces"]["axial"]) == pytest.approx([-50e3, -50e3, 0], abs=1e-3)
    assert tables["members"]["length"] == pytest.approx([5, 5, 5])


def as_tables(lattice):
    nodes = [
        f"{name},{x!r},{y!r},{z!r},{'pinned' * (name in lattice.supports)}"
        for name, (x, y, z) in lattice.joints.items()
    ]
    members = [f"{m.name},{m.start},{m.end},{m.section.name}" for m in lattice.members]
    return "\n".join(["node,x,y,z,support", *nodes]), "\n".join(["member,node_i,node_j,section", *members])


def as_geo(lattice):
    tag, sections = {name: number for number, name in enumerate(lattice.joints, 1)}, defaultdict(list)
    lines = [f"Point({tag[name]}) = {{{x!r}, {y!r}, {z!r}}};" for name, (x, y, z) in lattice.joints.items()]
    for number, member in enumerate(lattice.members, 1):
        lines.append(f"Line({number}) = {{{tag[member.start]}, {tag[member.end]}}};")
        sections[member.section.name].append(number)
    lines += [f'Physical Curve("{name}") = {set(numbers)};' for name, numbers in sections.items()]
    points = {"pinned": lattice.supports} | {f"phase {n}": a.joints for n, a in enumerate(lattice.attachments.values())}
    return "\n".join(
        lines + [f'Physical Point("{name}") = { {tag[j] for j in held} };' for name, held in points.items()]
    )


def test_one_tower_as_parameters_as_tables_and_as_a_wireframe(with_gmsh, tmp_path):
    def analysed(structure):
        (tmp_path / "study.toml").write_text(STUDY % (structure, "15 kN", "40 kN", "true"))
        loaded = load_study(tmp_path / "study.toml")
        return loaded.study.lattice, loaded.run().tables["member_forces"]["axial"]

    lattice, expected = analysed('type = "lattice"\narm_height = "20 m"')
    nodes, members = as_tables(lattice)
    for name, text in {"nodes.csv": nodes, "members.csv": members, "tower.geo": as_geo(lattice)}.items():
        (tmp_path / name).write_text(text)
    units = 'units = { length = "m" }\n'
    holds = "\n".join(f'attachments."{name}" = {list(each.joints)}' for name, each in lattice.attachments.items())
    _, tabled = analysed(f'type = "tables"\nnodes = "nodes.csv"\nmembers = "members.csv"\n{units}{holds}')
    _, meshed = analysed(f'type = "gmsh"\nfile = "tower.geo"\n{units}')
    assert np.abs(expected).max() > 1e5
    assert tabled == pytest.approx(expected, abs=1e-3)
    assert meshed == pytest.approx(expected, abs=1e-3)


def test_meshes_and_cad_files(with_gmsh, wireframe, tmp_path):
    (tmp_path / "fine.geo").write_text(TRIPOD + GROUPS + "Transfinite Curve{:} = 6;\n")
    in_mm = TRIPOD.replace("3, 0", "3000, 0").replace("0, 4}", "0, 4000}")
    (tmp_path / "cad.geo").write_text('SetFactory("OpenCASCADE");\n' + in_mm)
    with_gmsh(
        "gmsh.open('fine.geo'); gmsh.model.mesh.generate(1); gmsh.write('new.msh'); gmsh.write('old.msh2')\n"
        "gmsh.open('cad.geo'); gmsh.write('tower.step'); gmsh.write('tower.iges')"
    )
    (tmp_path / "old.msh2").rename(tmp_path / "old.msh")
    for file in ("fine.geo", "new.msh", "old.msh"):
        assert_tripod(wireframe(file=file))
    for file in ("tower.step", "tower.iges"):
        assert_tripod(wireframe(file=file, keys=BARE % "[0, 0, 4000]"))
    groups = """Merge "tower.step";
Physical Curve("main") = {Curve{:}};
Physical Point("pinned") = Point In BoundingBox{-4000, -4000, -1, 4000, 4000, 1};
Physical Point("conductor") = Point In BoundingBox{-1, -1, 3999, 1, 1, 4001};
"""
    assert_tripod(wireframe(groups, 'joints = "pinned"\ngroups.main = { section = "L90x90x6" }'))


def test_ends_are_merged_and_a_line_is_divided_where_another_meets_it(with_gmsh, wireframe):
    more = "Point(5) = {1.5, 0, 2}; Point(6) = {-3, 0, 0.0001}; Line(4) = {5, 6};\n"
    keys = 'units = { length = "m" }\nsection = "L50x50x5"'
    lattice = load_study(wireframe(TRIPOD + more + GROUPS, keys)).study.lattice
    assert {m.name: (m.start, m.end, m.role, m.section.name) for m in lattice.members if m.name not in "23"} == {
        "1_1": ("1", "5", "leg", "L90x90x6"),
        "1_2": ("5", "4", "leg", "L90x90x6"),
        "4": ("5", "2", "bracing", "L50x50x5"),
    }


def test_gmsh_reads_the_views_back_in_the_users_axes(with_gmsh, wireframe, answer):
    lying = TRIPOD.replace("{0, 3, 0}", "{0, 0, 3}").replace("{0, 0, 4}", "{0, 4, 0}")
    found = answer("run", wireframe(lying + GROUPS, KEYS + '\nup = "y"'))["cases"]["1"]
    printed = with_gmsh(
        "gmsh.open('study-results/views.msh'); print(*gmsh.model.mesh.getNode(4)[0])\n"
        "for view in gmsh.view.getTags(): print(*gmsh.view.getHomogeneousModelData(view, 0)[2][-3:])"
    )
    top, moved, axial = np.loadtxt(printed.splitlines())
    assert top.tolist() == [0, 4, 0]
    assert moved == pytest.approx(found["displacements"]["4"])
    assert axial == pytest.approx([-50e3, -50e3, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("geo", "message"),
    [
        (TRIPOD + "Line(4) = {1, ;\n", r"tower.geo', line 3"),
        (TRIPOD + GROUPS + 'Physical Curve("L60x60x6") = {2};', "give curve 2 two sections"),
        (TRIPOD + GROUPS.replace("{1:3};\n", "{1:2};\n"), "have no section: 3"),
        (TRIPOD + GROUPS.replace('"pinned"', '"supports"'), "does not say how it is held"),
        (TRIPOD + "Line(4) = {1, 2}; Curve Loop(1) = {4, 2, -1}; Plane Surface(1) = {1};", "surfaces or solids"),
        ("Point(1) = {0, 0, 0};", "has no lines"),
    ],
)
def test_bad_wireframes_get_the_cause(with_gmsh, wireframe, geo, message):
    with pytest.raises(InputError, match=message):
        load_study(wireframe(geo))


@pytest.mark.parametrize(
    "line",
    [
        'SystemCall "echo";',
        'NonBlockingSystemCall "echo";',
        'System "echo";',
        'OnelabRun("echo");',
        'Field[1] = ExternalProcess; Field[1].CommandLine = "echo";',
        'Printf("text") > "written.txt";',
        'Include "inner.geo";',
        'Merge "inner.geo";',
        'Merge StrCat("inner", ".geo");',
        'Merge "inner.msh";',
        'Merge "inner.py";',
        'Include "tower.geo";',
    ],
)
def test_a_script_that_could_run_a_command_is_refused(wireframe, tmp_path, line):
    for name in ("inner.geo", "inner.msh", "inner.py"):
        (tmp_path / name).write_text('SystemCall "echo";\n')
    with pytest.raises(InputError, match=r"nothing in it was run|is not a|includes itself"):
        load_study(wireframe(TRIPOD + GROUPS + line))


def test_comments_messages_and_includes_are_harmless_and_an_options_file_is_not_read(with_gmsh, wireframe, tmp_path):
    (tmp_path / "the lines.geo").write_text(TRIPOD + "// Save this; no SystemCall\n")
    (tmp_path / "tower.geo.opt").write_text("this would be a syntax error\n")
    assert_tripod(wireframe('Include "the lines.geo";\nPrintf("%g legs", 3); Mesh.SaveAll = 1;\n' + GROUPS))
