from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fe_models import FIXED, PINNED, Guy, Lattice, Member, ModelError, Steel, StrungWire, angle_named, wire_named
from fe_models.lattice.axes import Axes
from fe_models.lattice.diagnosis import diagnose
from fe_models.lattice.kinematics import mechanisms
from fe_models.lattice.layout import legs
from fe_models.lattice.self_supporting import self_supporting

STEEL, ANGLE = Steel(350e6), angle_named("L90x90x6")
FEET = {"a": (0.0, 0.0, 0.0), "b": (4.0, 0.0, 0.0), "c": (0.0, 4.0, 0.0)}


def tower(joints, pairs, supports, connections="pinned", **more):
    members = [Member(start + end, start, end, ANGLE, STEEL) for start, end in pairs]
    return Lattice(joints, members, supports, connections=connections, **more)


def tripod(joints=(), pairs=()):
    return tower(
        {**FEET, "t": (1.0, 1.0, 5.0), **dict(joints)}, ["at", "bt", "ct", *pairs], dict.fromkeys(FEET, PINNED)
    )


def test_a_sound_tower_passes_and_duplicates_are_named():
    assert diagnose(tripod()) == ()
    assert "at and ta" in diagnose(tripod(pairs=["ta"]))[0]


def test_every_fault_of_the_drawing_is_named_at_once():
    with pytest.raises(ModelError) as refusal:
        diagnose(tripod({"u": (1.0, 1.0, 5.0001), "v": (9.0, 9.0, 9.0)}, ["tu"]))
    for text in ("zero length: tu (from t to u)", "at one place: t and u", "no member: v"):
        assert text in str(refusal.value)


@pytest.mark.parametrize("offset", [0.0, 4e-4])
def test_a_planar_joint_is_named_even_with_coordinates_rounded_to_a_millimetre(offset):
    middle = np.mean([FEET["a"], FEET["b"], (1.0, 1.0, 5.0)], axis=0) + np.array([0, offset, 0])
    with pytest.raises(ModelError, match=r"(?s)1 mechanism,.*first: m\..*planar joints \(1\).*: m\."):
        diagnose(tripod({"m": tuple(middle)}, ["am", "bm", "tm"]))


@given(st.integers(0, 10_000), st.integers(3, 20))
def test_the_count_is_the_nullity_of_the_equilibrium_matrix(seed, count):
    """Pellegrino and Calladine (1986), with the rank from a dense SVD."""
    random = np.random.default_rng(seed)
    points = np.array(list(np.ndindex(3, 3, 3)), float)[random.choice(27, 7, replace=False)]  # often coplanar
    pairs = random.permutation(list(combinations(range(7), 2)))[:count]
    matrix = np.zeros((count, 7, 3))
    for row, (start, end) in enumerate(pairs):
        matrix[row, start], matrix[row, end] = points[start] - points[end], points[end] - points[start]
    matrix = matrix[:, 2:].reshape(count, -1)
    rank = np.linalg.matrix_rank(matrix)
    moving = np.abs(np.linalg.svd(matrix)[2][rank:]).reshape(-1, 5, 3).sum(axis=(0, 2)) > 1e-9
    joints = {str(number): tuple(point) for number, point in enumerate(points)}
    found = mechanisms(tower(joints, pairs.astype(str).tolist(), {"0": PINNED, "1": PINNED}))
    assert found.count == 15 - rank
    assert set(found.moving) == {str(number + 2) for number in np.flatnonzero(moving)}


def test_a_leg_that_is_pinned_to_its_foot_and_its_bracing_has_its_twist_held():
    braced = replace(tripod(), connections="continuous_legs")
    braced = replace(braced, members=(replace(braced.members[0], role="leg"), *braced.members[1:]))
    assert diagnose(braced) == ()
    assert braced.model().supports["a"] == (True, True, True, False, False, True)
    assert not replace(braced, supports={**braced.supports, "a": FIXED}).free_twists()


def test_a_release_at_the_foot_of_a_cantilever_frees_two_rotations_and_the_twist_is_still_held():
    post = tower({"a": FEET["a"], "t": (0.0, 0.0, 5.0)}, ["at"], {"a": FIXED}, "rigid")
    assert mechanisms(post).count == 0
    for pins, moving, turning in (((True, False), ("t",), ()), ((False, True), (), ("t",))):
        found = mechanisms(replace(post, members=(replace(post.members[0], pinned=pins),)))
        assert (found.count, found.moving, found.turning) == (2, moving, turning)


def test_guys_hold_a_mast():
    joints = {"o": (1.0, 1.0, 0.0), "t": (1.0, 1.0, 9.0), **FEET}
    guys = [Guy(f"guy {foot}", foot, "t", StrungWire(wire_named("7/16 EHS"), 2e3)) for foot in FEET]
    mast = tower(joints, ["ot"], dict.fromkeys("oabc", PINNED), guys=guys)
    assert [mechanisms(replace(mast, guys=guys[:count])).count for count in range(4)] == [2, 1, 0, 0]


def test_one_missing_diagonal_is_found_in_a_slender_mast_of_five_thousand_members():
    """The mast is statically determinate, so by Maxwell's rule each bar that is taken out frees one movement."""
    corners, levels = ((0.0, 0.0), (8.0, 0.0), (4.0, 7.0)), 560
    joints = {f"{n}.{k}": (x, y, 1.0 * n) for n in range(levels) for k, (x, y) in enumerate(corners)}
    steps = ((-1, 0), (-1, 1), (0, 1))
    pairs = [(f"{n + a}.{(k + b) % 3}", f"{n}.{k}") for n in range(1, levels) for k in range(3) for a, b in steps]
    feet = {f"0.{k}": PINNED for k in range(3)}
    assert len(pairs) > 5000
    assert mechanisms(tower(joints, pairs, feet)).count == 0
    pairs.remove(("499.1", "500.0"))
    found = mechanisms(tower(joints, pairs, feet))
    assert found.count == 1
    assert min(int(joint.split(".")[0]) for joint in found.moving) == 500


@pytest.mark.parametrize("bracing", ["X", "K"])
def test_the_legs_of_a_generated_tower_are_found_from_its_geometry(bracing):
    generated = self_supporting(bracing=bracing)
    assert legs(generated) == {m.name for m in generated.members if m.role == "leg" and "arm" not in m.name}


@pytest.mark.parametrize(
    ("up", "along"), [(s + a, t + b) for a, b in permutations("xyz", 2) for s in ("", "-") for t in ("", "-")]
)
def test_a_change_of_axes_never_mirrors(up, along):
    axes = Axes(up, along)
    assert np.linalg.det(axes.rotation) == pytest.approx(1)
    assert axes.to_drawing([0, 0, 1])["xyz".index(up[-1])] == (-1 if "-" in up else 1)
