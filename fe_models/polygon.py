"""The cross-section of a polygonal tube."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fe_models.errors import ModelError, require_positive

SIDES = (4, 6, 8, 12, 16)
_FIBRES = 48


@dataclass(frozen=True)
class PolygonSection:
    """A regular hollow polygon, `diameter` outside and across flats, with one flat square to local z.

    The properties are exact for sharp corners. The inside `bend_radius` (four thicknesses if it is not
    given) only narrows the flats that can buckle.
    """

    sides: int
    diameter: float
    thickness: float
    bend_radius: float | None = None

    def __post_init__(self) -> None:
        if self.sides not in SIDES:
            raise ModelError(f"a tube has 4, 6, 8, 12 or 16 sides, not {self.sides}", "sides")
        require_positive(diameter=self.diameter, thickness=self.thickness)
        if self.bend_radius is not None:
            require_positive(bend_radius=self.bend_radius)
        if 2 * self.thickness >= self.diameter:
            raise ModelError("the wall is so thick that it fills the tube", "thickness")

    @property
    def _tangent(self) -> float:
        return math.tan(math.pi / self.sides)

    def _hollow(self, power: int) -> float:
        outer = self.diameter / 2
        return outer**power - (outer - self.thickness) ** power

    def corners(self, apothem: float) -> NDArray[np.float64]:
        angles = (2 * np.arange(self.sides) + 1) * math.pi / self.sides
        return apothem / math.cos(math.pi / self.sides) * np.column_stack([np.sin(angles), np.cos(angles)])

    def _perimeter_points(self, apothem: float, per_flat: int) -> NDArray[np.float64]:
        """Midpoints (y, z) of equal strips of each flat."""
        corners = self.corners(apothem)
        along = ((np.arange(per_flat) + 0.5) / per_flat)[:, None, None]
        return (corners + along * (np.roll(corners, -1, axis=0) - corners)).reshape(-1, 2)

    @property
    def area(self) -> float:
        return self.sides * self._tangent * self._hollow(2)

    @property
    def inertia(self) -> float:
        """Second moment of area, the same about every axis."""
        return self.sides * self._tangent * (3 + self._tangent**2) / 12 * self._hollow(4)

    @property
    def inertias(self) -> tuple[float, float]:
        """About local y and local z."""
        return self.inertia, self.inertia

    @property
    def torsion_constant(self) -> float:
        """Bredt's formula on the wall's midline."""
        return self.sides * self._tangent * (self.diameter - self.thickness) ** 3 * self.thickness / 4

    @property
    def torsion_modulus(self) -> float:
        """A torque over the shear stress that it gives at the outer face of a flat: J / c."""
        return self.torsion_constant / (self.diameter / 2)

    @property
    def shear_area(self) -> float:
        """A shear force over the stress that it gives at the neutral axis: 2 t I / Q, with Q half of Z."""
        return 4 * self.thickness * self.inertia / self.plastic_modulus

    @property
    def section_modulus(self) -> float:
        """Elastic, about local y."""
        return self.inertia / (self.diameter / 2)

    @property
    def plastic_modulus(self) -> float:
        """About local y."""
        # Triangles from the centre to each half flat: none straddles the neutral axis.
        heights = np.abs(self._perimeter_points(1.0, 2)[:, 1])
        return float(self._tangent / 3 * heights.sum()) * self._hollow(3)

    def plastic_modulus_about(self, angle: float) -> float:
        """For a moment whose axis lies `angle` from local y."""
        neutral_axes, shares = plastic_shares(self.sides)
        return self.plastic_modulus / float((np.cos(neutral_axes - angle) / shares).max())

    @property
    def flat_width(self) -> float:
        radius = min(self.bend_radius or math.inf, 4 * self.thickness)
        return max(0.0, self._tangent * (self.diameter - 2 * self.thickness - 2 * radius))

    def greatest_compression(self, axial: float, moment_y: float, moment_z: float) -> float:
        """The elastic compressive stress at the worst corner; `axial` is positive in tension."""
        bending = self.corners(self.diameter / 2) @ (moment_z, moment_y) / self.inertia
        return float(bending.max()) - axial / self.area

    def fibres(self) -> NDArray[np.float64]:
        """Rows of (y, z, area) on the wall's midline."""
        per_flat = 2 * math.ceil(_FIBRES / self.sides / 2)
        points = self._perimeter_points((self.diameter - self.thickness) / 2, per_flat)
        return np.column_stack([points, np.full(len(points), self.area / len(points))])

    def toward(self, other: Self, fraction: float) -> Self:
        """The section part of the way along a straight taper to `other`."""
        return replace(self, diameter=self.diameter + fraction * (other.diameter - self.diameter))


@cache
def plastic_shares(sides: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Directions of the neutral axis, and the plastic modulus about each over that about local y."""
    y, z = PolygonSection(sides, 1.0, 0.1)._perimeter_points(1.0, 64).T
    angles = np.linspace(0, 2 * np.pi, 384, endpoint=False)
    moduli = np.abs(np.outer(np.cos(angles), z) + np.outer(np.sin(angles), y)).sum(axis=1)
    return angles, moduli / moduli[0]
