"""A lattice of bowed, inelastic angles in OpenSees, solved a step at a time.

Du and Hajjar's dispBeamColumnAsym has its nodes on the shear centre. A short stiff arm joins each end of a member to
its joint, which lies on the centroid, and a pin is a release at the joint's end of that arm.
"""

from itertools import count, pairwise

import numpy as np
from numpy.typing import NDArray

from fe_models.angle import Angle
from fe_models.lattice.bows import bowed, local_axes
from fe_models.lattice.guy_tension import chord_at
from fe_models.lattice.tower import Lattice
from fe_models.opensees.build import restraints
from fe_models.opensees.runtime import opensees
from fe_models.steel import Steel

Array = NDArray[np.float64]

_HELD, _PUSHED = 1, 2  # tags of the load patterns
_ALONG_LEG = 6  # fibres, in each of two layers
_SECTIONS = 3  # to an element
_ARM = 3.0  # an arm's section over its member's; being so short, it is then all but rigid
_TOLERANCE = 1e-6  # of the loads' sum
_ROUNDING = 1e-10  # of the greatest EA


def angle_fibres(angle: Angle) -> Array:
    """(fibres, 3): local y, z and area, adjusted to give the angle's own area, centroid and principal inertias."""
    wall, cells = angle.thickness, (np.arange(_ALONG_LEG) + 0.5) / _ALONG_LEG
    layers = wall * (0.5 + np.array([[-0.5], [0.5]]) / 3**0.5)
    widths = np.array([angle.long_leg, angle.short_leg]) - wall / 2
    long, short = (wall / 2 + width * cells for width in widths)
    points = np.vstack([angle.local(long, layers).reshape(-1, 2), angle.local(layers, short).reshape(-1, 2)])
    areas = np.repeat(widths, 2 * _ALONG_LEG)
    areas *= angle.area / areas.sum()
    points -= areas @ points / angle.area
    whitened = np.linalg.solve(np.linalg.cholesky(points.T @ (areas[:, None] * points)), points.T).T
    return np.column_stack([whitened * np.sqrt(angle.inertias[::-1]), areas])


class FibreLattice:
    """OpenSees holds one domain per process, so only the newest may be used. Joints are the first nodes."""

    def __init__(self, lattice: Lattice, elements: int) -> None:
        self._ops = ops = opensees()
        self._model = model = lattice.model()
        row, lines = model.node_index, bowed(lattice, elements)
        self.ends = np.array([(row[each.start], row[each.end]) for each in (*lattice.members, *model.cables)])
        self.joints = np.array(list(model.nodes.values()), float)
        self.joints[self.ends[: len(lines)]] = lines[:, [0, -1]]
        self._noise = _ROUNDING * max(element.axial_stiffness for element in model.elements)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._tags, self._nodes = count(1), 0
        self._sections: dict[tuple[Angle, Steel], int] = {}
        self._fixed = restraints(model)
        for point, fixity in zip(self.joints, self._fixed, strict=True):
            node = self._node(point)
            if fixity.any():
                ops.fix(node, *map(int, fixity))
        self._gauges = []
        for member, line, axes, ends in zip(lattice.members, lines, local_axes(lattice), self.ends, strict=False):
            assert isinstance(member.section, Angle)
            self._gauges.append(self._member(member.section, member.steel, line, axes, ends, lattice.pins(member)))
        self._gauges += [self._guy(number) for number in range(len(model.cables))]
        self._held = self._pushed = np.zeros((len(row), 6))
        self.solves = 0
        ops.timeSeries("Constant", _HELD)
        ops.timeSeries("Linear", _PUSHED)
        ops.pattern("Plain", _HELD, _HELD)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("Mumps")
        ops.test("NormUnbalance", 1.0, 1)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

    def _node(self, point: Array) -> int:
        self._nodes += 1
        self._ops.node(self._nodes, *point.tolist())
        return self._nodes

    def _section(self, angle: Angle, steel: Steel) -> int:
        if (angle, steel) not in self._sections:
            ops, tag = self._ops, self._sections.setdefault((angle, steel), next(self._tags))
            ops.uniaxialMaterial("Steel01", tag, *map(float, (steel.yield_strength, steel.modulus, steel.hardening)))
            ops.section("FiberAsym", tag, *angle.shear_centre, "-GJ", steel.shear_modulus * angle.torsion_constant)
            for y, z, area in angle_fibres(angle).tolist():
                ops.fiber(y, z, area, tag)
            ops.beamIntegration("Legendre", tag, tag, _SECTIONS)
        return self._sections[angle, steel]

    def _member(self, angle: Angle, steel: Steel, line: Array, axes: Array, ends: NDArray, pins: tuple) -> int:
        """Returns the tag of the arm at its start."""
        ops, section, offset = self._ops, self._section(angle, steel), angle.shear_centre
        nodes = [self._node(point) for point in line + offset @ axes[1:]]
        along, across = next(self._tags), next(self._tags)
        ops.geomTransf("Corotational", along, *axes[2].tolist())
        for pair in pairwise(nodes):
            ops.element("dispBeamColumnAsym", next(self._tags), *pair, along, section, "-shearCenter", *offset)
        # The arm's local z is the member's axis, about which even a pin holds it.
        ops.geomTransf("Corotational", across, *axes[0].tolist())
        arms, inertia = (next(self._tags), next(self._tags)), _ARM * angle.inertias[0]
        for tag, joint, node, pinned in zip(arms, ends.tolist(), (nodes[0], nodes[-1]), pins, strict=True):
            torsion, release = (0.0, ("-releasey", 1)) if pinned else (inertia, ())
            properties = (_ARM * angle.area, steel.modulus, steel.shear_modulus, torsion, inertia, inertia)
            ops.element("elasticBeamColumn", tag, joint + 1, node, *map(float, properties), across, *release)
        return arms[0]

    def _guy(self, number: int) -> int:
        ops, model, tag = self._ops, self._model, next(self._tags)
        cable = model.cables[number]
        ends = self.ends[number - len(model.cables)]
        tensions = np.geomspace(1e-8, 0.1, 200) * cable.axial_stiffness
        strains = chord_at(model, cable, tensions) / model.length(cable) - 1
        ops.uniaxialMaterial(
            "ElasticMultiLinear", tag, 0.0, "-strain", *strains.tolist(), "-stress", *tensions.tolist()
        )
        ops.element("corotTruss", tag, *(ends + 1).tolist(), 1.0, tag)
        return tag

    def _apply(self, pattern: int, loads: Array) -> None:
        self._ops.pattern("Plain", pattern, pattern)
        for row in np.flatnonzero(loads.any(axis=1)).tolist():
            self._ops.load(row + 1, *loads[row].tolist())

    def _step(self, factor: float, algorithm: str, *integrator: str | float) -> bool:
        """A step that fails leaves the domain as it was."""
        ops = self._ops
        self._limit = _TOLERANCE * float(np.abs(self._held).sum() + np.abs(factor * self._pushed).sum()) + self._noise
        ops.test("NormUnbalance", self._limit, 12 if algorithm == "Newton" else 30)
        ops.algorithm(algorithm)
        ops.integrator(*integrator)
        solved = ops.analyze(1) == 0
        self.solves += ops.testIter() if algorithm == "Newton" else 1
        return solved

    def hold(self, loads: Array) -> bool:
        self._ops.remove("loadPattern", _HELD)
        self._held = loads
        self._apply(_HELD, loads)
        return self._step(0.0, "Newton", "LoadControl", 0.0)

    def start_pushing(self, loads: Array) -> None:
        self._pushed = loads
        self._apply(_PUSHED, loads)

    def advance(self, freedom: int | None, amount: float, algorithm: str) -> bool:
        """Move a freedom, by its flat index in `displacements`; or with none, raise the load factor."""
        if freedom is None:
            return self._step(self.factor + amount, algorithm, "LoadControl", amount)
        node, axis = divmod(freedom, 6)
        return self._step(self.factor, algorithm, "DisplacementControl", node + 1, axis + 1, amount)

    @property
    def factor(self) -> float:
        return float(self._ops.getTime())

    def displacements(self) -> Array:
        """(nodes, 6)."""
        return np.array([self._ops.nodeDisp(node) for node in range(1, self._nodes + 1)])

    def pulls(self) -> Array:
        """(members and guys, 3): the force of each on the joint at its start."""
        return -np.array([self._ops.eleForce(tag)[:3] for tag in self._gauges])

    def unbalanced(self, pulls: Array) -> Array:
        """(joints, 3): what these pulls and the loads leave over at the free joints."""
        left = (self._held + self.factor * self._pushed)[:, :3]
        np.add.at(left, self.ends[:, 0], pulls)
        np.add.at(left, self.ends[:, 1], -pulls)
        return np.where(self._fixed[:, :3], 0.0, left)

    def is_balanced(self, pulls: Array) -> bool:
        return bool(np.abs(self.unbalanced(pulls)).max() <= 100 * self._limit)

    def is_stable(self) -> bool:
        """Whether the tangent stiffness is positive definite, which is when Cholesky's method succeeds."""
        ops = self._ops
        ops.system("BandSPD")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 0.0)
        stable = ops.analyze(1) == 0
        ops.system("Mumps")
        self.solves += 1
        return stable
