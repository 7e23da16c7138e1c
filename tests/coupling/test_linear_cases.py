"""One factorisation against OpenSees solving each case itself, and against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from coupling import UnstableError, eigen_buckling, equilibrium
from coupling.lattice.linear import linear_cases, member_forces
from fe_models import FIXED, PINNED, Lattice, Loads, Member, Steel, angle_named, truss

STEEL, ANGLE = Steel(350e6), angle_named("L100x75x8")


def random_cases(model, count, joints):
    random = np.random.default_rng(count)
    return [Loads({name: random.normal(0, 5e3, 3) for name in list(model.nodes)[-joints:]}) for _ in range(count)]


@pytest.mark.parametrize(("count", "joints", "self_weight"), [(3, 20, True), (8, 2, False)])
def test_every_case_is_what_opensees_gives_for_it_alone(frame, count, joints, self_weight):
    model = frame.model()
    cases = random_cases(model, count, joints)
    together = linear_cases(model, cases, self_weight=self_weight)
    for number, case in enumerate(cases):
        alone = equilibrium(model, case, large_displacement=False, self_weight=self_weight)
        assert together.axial[number] == pytest.approx([*alone.beam_forces[:, 0, 0], *alone.bar_forces], abs=0.01)
        assert together.displacements[number] == pytest.approx(alone.displacements, abs=1e-8)
        assert together.reactions[number] == pytest.approx(alone.reactions, abs=0.01)


def test_an_array_of_forces_is_the_same_as_a_list_of_loads(frame):
    model = frame.model()
    forces = np.random.default_rng(1).normal(0, 1e3, (4, len(model.nodes), 3))
    cases = [Loads(dict(zip(model.nodes, case, strict=True))) for case in forces]
    assert linear_cases(model, forces).axial == pytest.approx(linear_cases(model, cases).axial)


def test_a_mechanism_gives_no_number_even_where_no_load_moves_it():
    joints = {"a": (0, 0, 0), "b": (3.1, 1.7, 0.9), "c": (1.3, 0.2, 4.1)}
    model = truss(joints, {"a": PINNED, "b": PINNED}, {"ac": ("a", "c"), "bc": ("b", "c")}, 1e8)
    with pytest.raises(UnstableError, match="mechanism"):
        linear_cases(model, [Loads({"c": joints["c"]})])


def column(pinned):
    member = Member("post", "foot", "head", ANGLE, STEEL, pinned=pinned)
    held = (True, True, False, True, True, True)
    return Lattice({"foot": (0, 0, 0), "head": (0, 0, 3.0)}, [member], {"foot": FIXED, "head": held})


@pytest.mark.parametrize(("pinned", "factor"), [((False, False), 4.0), ((False, True), 2.046), ((True, False), 2.046)])
def test_an_angle_buckles_about_its_minor_axis_with_its_ends_as_given(pinned, factor):
    """Euler's fixed and propped columns."""
    found = eigen_buckling(column(pinned).model(40), Loads({"head": (0, 0, -1.0)}), self_weight=False).factor
    assert found == pytest.approx(factor * np.pi**2 * 200e9 * ANGLE.inertias[1] / 9, rel=4e-3)


def test_member_forces_come_in_the_order_of_the_members():
    joints = {"a": (0, -3, 0), "b": (0, 3, 0), "c": (-4, 0, 0), "top": (0, 0, 4)}
    members = [Member(foot, foot, "top", ANGLE, STEEL) for foot in "abc"]
    members[1] = replace(members[1], pinned=(False, False))
    tripod = Lattice(joints, members, dict.fromkeys("ac", PINNED) | {"b": FIXED}, connections="pinned")
    [forces] = member_forces(tripod, [Loads({"top": (4e3, 6e3, 0)})], self_weight=False)
    assert forces == pytest.approx([2.5e3, -7.5e3, 4e3 * np.sqrt(2)], rel=2e-3)
