"""The lengths expected are read off each sketch."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import linalg
from scipy.spatial.transform import Rotation

from fe_models import FIXED, Lattice, Member, ModelError, Steel, angle_named
from fe_models.lattice.capacity import member_capacities, physical_members
from fe_models.lattice.self_supporting import self_supporting
from fe_models.lattice.unbraced import unbraced_lengths

ANGLE, STEEL = angle_named("L100x100x8"), Steel(345e6)
X, Y = np.eye(3)[:2]


def sketch(joints, paths, supports, legs=()):
    members = [
        Member(f"{start}-{end}", start, end, ANGLE, STEEL, "leg" if path in legs else "bracing")
        for path in (*legs, *paths)
        for start, end in pairwise(path.split())
    ]
    return Lattice(
        {name: tuple(map(float, at)) for name, at in joints.items()}, members, dict.fromkeys(supports, FIXED)
    )


def lengths(tower, name):
    [found] = [each for each, m in zip(unbraced_lengths(tower), tower.members, strict=True) if m.name == name]
    return pytest.approx((found.least.length, found.parallel.length), rel=1e-3)


def leg(*holds):
    """Joints a metre apart, tied to the ground in these directions. Its ends are framed along x and y."""
    top = len(holds) + 1
    joints, ties = {str(z): (0, 0, z) for z in range(top + 1)}, []
    for z, directions in enumerate([(X, Y), *holds, (X, Y)]):
        for number, direction in enumerate(directions):
            joints[f"g{z}.{number}"] = np.array((0, 0, z)) + direction
            ties.append(f"{z} g{z}.{number}")
    ground = ["0", *(name for name in joints if name[0] == "g")]
    return sketch(joints, ties, ground, [" ".join(map(str, range(top + 1)))])


@pytest.mark.parametrize(
    ("holds", "piece", "expected"),
    [
        ([(), (), ()], "1-2", (4, 4)),
        ([(X, Y)], "0-1", (1, 1)),
        ([(), (X, Y)], "0-1", (2, 2)),
        ([(), (X, Y)], "2-3", (1, 1)),
        ([(X,), (X,)], "1-2", (1, 3)),
        ([(X, -X)], "0-1", (1, 2)),
        ([(X,), (Y,), (X,), (Y,), (X,)], "2-3", (1.5, 1.2 * 2)),
        ([(), (X,), (Y,), ()], "0-1", (2.5, 1.2 * 3)),
        ([(X - Y,)], "0-1", (2, 2)),  # in neither face
        ([((0.05, 0, 1),)], "0-1", (2, 2)),  # too nearly along the leg
    ],
)
def test_what_the_joints_of_a_leg_hold(holds, piece, expected):
    assert lengths(leg(*holds), piece) == expected


def test_the_governing_axis_and_curve():
    one_face = member_capacities(leg((X,), (X,)))[0]
    assert (one_face.axis, one_face.curve) == ("parallel", 1)
    assert one_face.slenderness == pytest.approx(3 / ANGLE.leg_radii[0])
    off_centre = member_capacities(leg((), (), (X,)))[0]
    assert (off_centre.axis, off_centre.curve) == ("least", 4)
    assert off_centre.slenderness == pytest.approx(3 / ANGLE.least_radius)


def elastic_buckling_load(holds):
    """Of `leg`, by Rayleigh and Ritz with sine waves in x and y, to which the principal axes lie at 45 degrees."""
    span, (major, minor) = len(holds) + 1, ANGLE.inertias
    waves = np.arange(1, 121) * np.pi / span
    bending = np.array([[major + minor, major - minor], [major - minor, major + minor]]) / 2 * STEEL.modulus
    ties = [np.kron(direction[:2], np.sin(waves * z)) for z, each in enumerate(holds, 1) for direction in each]
    free = linalg.null_space(np.array(ties))
    stiffness, shortening = np.kron(bending, np.diag(waves**4)), np.kron(np.eye(2), np.diag(waves**2))
    return linalg.eigvalsh(free.T @ stiffness @ free, free.T @ shortening @ free)[0]


def euler_load_of_the_rules(holds):
    pieces = member_capacities(leg(*holds))[: len(holds) + 1]
    return np.pi**2 * STEEL.modulus * ANGLE.area / max(each.slenderness for each in pieces) ** 2


def test_staggered_bracing_meets_elastic_theory():
    holds = [(X,), (Y,)] * 10
    assert euler_load_of_the_rules(holds) == pytest.approx(elastic_buckling_load(holds), rel=0.03)


@settings(max_examples=20)
@example([(), (X,), (Y,), ()])
@given(st.lists(st.sampled_from([(), (X,), (Y,), (X, Y)]), min_size=1, max_size=6).filter(lambda holds: any(holds)))
def test_the_rules_never_pass_elastic_theory_by_much(holds):
    assert euler_load_of_the_rules(holds) < 1.05 * elastic_buckling_load(holds)


PANEL = {"A": (0, 0, 0), "B": (4, 0, 0), "C": (4, 0, 3), "D": (0, 0, 3), "O": (2, 0, 1.5)}


def test_the_crossing_of_an_x_holds_only_in_its_plane():
    tower = sketch(PANEL, ["A O C", "B O D"], "ABCD")
    assert lengths(tower, "A-O") == (2.5, 5)
    assert physical_members(tower) == (0, 0, 1, 1)
    warped = replace(tower, joints={**tower.joints, "O": (2, 0.02, 1.5)})
    assert lengths(warped, "A-O") == (2.5, 5)


def test_a_tie_out_of_the_plane_holds_the_crossing_and_one_end_is_then_concentric():
    tower = sketch(PANEL | {"T": (2, 1, 1.5)}, ["A O C", "B O D", "O T"], "ABCDT")
    assert lengths(tower, "A-O") == (2.5, 2.5)
    stocky = replace(tower, members=[replace(m, section=angle_named("L150x150x12")) for m in tower.members])
    assert [each.curve for each in member_capacities(stocky)] == [2, 2, 2, 2, 3]


def test_a_redundant_holds_only_if_it_is_triangulated():
    joints = {"A": (0, 0, 0), "M": (0, 0, 2), "D": (0, 0, 4), "N": (1.5, 0, 2), "K": (3, 0, 4)}
    loose = sketch(joints, ["A N K", "M N", "D K"], "ADK", ["A M D"])
    assert lengths(loose, "A-M") == (4, 4)
    assert lengths(loose, "A-N") == (5, 5)
    firm = sketch(joints, ["A N K", "M N", "D K", "N D"], "ADK", ["A M D"])
    assert lengths(firm, "A-M") == (2, 4)
    assert lengths(firm, "A-N") == (2.5, 5)


def test_joints_that_can_sway_together_hold_nothing():
    """A queen-post truss without diagonals lets one post rise as the other falls."""
    joints = {name: (x, 0, 0) for x, name in enumerate("ABCD")} | {"E": (1, 0, 1), "F": (2, 0, 1)}
    assert lengths(sketch(joints, ["A B C D", "A E F D", "B E", "C F"], "AD"), "B-C") == (3, 3)
    assert lengths(sketch(joints, ["A B C D", "A E F D", "B E", "C F", "B F"], "AD"), "B-C") == (1, 3)


def test_a_cranked_diagonal_spans_its_crank_out_of_plane():
    joints = {"A": (0, 0, 0), "N": (0.3, 0, 2), "K": (0, 0, 4), "G": (-2, 0, 2), "H": (-2, 0, 0)}
    assert lengths(sketch(joints, ["A N K", "N G", "A H"], "AKGH"), "A-N") == (2.0224, 4.0448)


def test_bent_members_and_free_ends_are_named():
    bent = sketch({"A": (0, 0, 0), "B": (0, 0, 1), "C": (1, 0, 1)}, ["A B C"], "AC")
    assert lengths(bent, "A-B") == (2, 2) and "bent" in unbraced_lengths(bent)[0].warnings[0]
    mast = sketch({"A": (0, 0, 0), "B": (0, 0, 1), "C": (0, 0, 3)}, ["A B C"], "A")
    assert lengths(mast, "A-B") == (6, 6) and "free end" in unbraced_lengths(mast)[0].warnings[0]


def test_an_overhang_counts_the_span_that_keeps_its_root_from_turning():
    """A pinned span a with an overhang b = a buckles at an effective length of 2.70 b (Timoshenko and Gere)."""
    joints = {"A": (0, 0, 0), "B": (0, 0, 1), "C": (0, 0, 2), "G": (1, 0, 1), "H": (0, 1, 1)}
    found = unbraced_lengths(sketch(joints, ["A B C", "B G", "B H"], "AGH"))
    assert 2.70 <= found[1].least.length <= 3.0
    assert found[0].least.length == found[1].least.length


def test_a_members_own_length_and_curve_prevail():
    tower = sketch(PANEL, ["A O C", "B O D"], "ABCD")
    first, *others = tower.members
    found = member_capacities(replace(tower, members=[replace(first, unbraced_length=2.5, curve=5), *others]))
    assert found[0].slenderness == pytest.approx(28.6 + 0.762 * 2.5 / ANGLE.least_radius)
    assert found[1:] == member_capacities(tower)[1:]


def test_a_member_of_no_length_is_named():
    with pytest.raises(ModelError, match="member A-B has no length"):
        unbraced_lengths(sketch({"A": (0, 0, 0), "B": (0, 0, 0)}, ["A B"], "A"))


@pytest.mark.parametrize("seed", range(2))
def test_meshing_turning_rounding_and_shuffling_a_tower_change_nothing(seed):
    random, tower = np.random.default_rng(seed), self_supporting(circuits=1, bracing=["K", "X"][seed])
    joints, pieces = dict(tower.joints), []
    for member in tower.members:
        names = [member.start, *(f"{member.name} {n}" for n in range(random.integers(3))), member.end]
        joints |= zip(names, np.linspace(joints[member.start], joints[member.end], len(names)), strict=True)
        pieces += [replace(member, start=a, end=b) for a, b in map(random.permutation, pairwise(names))]
    turn = Rotation.random(random_state=seed)
    joints = {name: tuple(turn.apply(np.array(point)).round(3)) for name, point in joints.items()}
    meshed = replace(tower, joints=joints, members=[pieces[n] for n in random.permutation(len(pieces))])
    whole = {m.name: each.slenderness for m, each in zip(tower.members, member_capacities(tower), strict=True)}
    expected = [whole[member.name] for member in meshed.members]
    assert [each.slenderness for each in member_capacities(meshed)] == pytest.approx(expected, rel=5e-3)
    assert len(set(physical_members(meshed))) == len(set(physical_members(tower)))
