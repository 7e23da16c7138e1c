"""Trusses and frames from their joints and members.

Joints are (x, y, z), or all (x, z) for a plane structure, which is then held in its plane.
"""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar, cast

from fe_models.errors import ModelError
from fe_models.model import Bar, Beam, Fixity, Model, Point
from fe_models.section import Section
from fe_models.steel import Steel
from fe_models.validation import validate

Joints = Mapping[str, Sequence[float]]
Members = Mapping[str, tuple[str, str]]
Value = TypeVar("Value")

_IN_PLANE = (False, True, False, True, False, True)


def _skeleton(joints: Joints, supports: Mapping[str, Fixity], members: Members) -> Model:
    sizes = {len(point) for point in joints.values()}
    if sizes not in ({2}, {3}):
        raise ModelError("give every joint as (x, y, z), or every joint as (x, z)", "joints")
    for name, ends in members.items():
        if not set(ends) <= joints.keys():
            raise ModelError(f"member {name} ends at no joint: {ends}", "members")
    nodes = {name: (float(p[0]), float(p[1]) if len(p) == 3 else 0.0, float(p[-1])) for name, p in joints.items()}
    if sizes == {3}:
        return Model(nodes, dict(supports))
    held = {name: tuple(map(max, _IN_PLANE, supports.get(name, _IN_PLANE))) for name in (*nodes, *supports)}
    return Model(nodes, cast(dict[str, Fixity], held))


def _of(member: str, given: Value | Mapping[str, Value], what: str) -> Value:
    if not isinstance(given, Mapping):
        return given
    if member not in given:
        raise ModelError(f"member {member} has no {what}", what)
    return given[member]


def truss(
    joints: Joints, supports: Mapping[str, Fixity], members: Members, axial_stiffness: float | Mapping[str, float]
) -> Model:
    """Pin-jointed bars. `axial_stiffness` is EA, for all of them or by name."""
    bare = _skeleton(joints, supports, members)
    bars = tuple(Bar(name, *ends, _of(name, axial_stiffness, "axial_stiffness")) for name, ends in members.items())
    model = Model(bare.nodes, bare.supports, bars=bars)
    validate(model)
    return model


def _orientation(start: Point, end: Point) -> Point:
    upright = math.dist(start[:2], end[:2]) <= 1e-3 * math.dist(start, end)
    return (1.0, 0.0, 0.0) if upright else (0.0, 0.0, 1.0)


def frame(
    joints: Joints,
    supports: Mapping[str, Fixity],
    members: Members,
    section: Section | Mapping[str, Section],
    steel: Steel,
) -> Model:
    """Rigidly jointed beams, one element each. Local z is upward, or along x in an upright member."""
    bare, beams = _skeleton(joints, supports, members), []
    for name, (start, end) in members.items():
        ends, own = (bare.nodes[start], bare.nodes[end]), _of(name, section, "section")
        beams.append(Beam(name, start, end, (own, own), steel, _orientation(*ends), name, (0.0, math.dist(*ends))))
    model = Model(bare.nodes, bare.supports, tuple(beams))
    validate(model)
    return model
