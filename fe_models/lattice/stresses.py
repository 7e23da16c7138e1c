"""Elastic stresses in a tower's members, from axial force and bending."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fe_models.angle import Angle
from fe_models.lattice.tower import Lattice
from fe_models.model import Model
from fe_models.section import Section

EXTREME_FIBRE = 2.5  # radii of gyration, where the shape is unknown: a tube has 1.4, a bar 1.7 to 2, an I up to 2.5
_CORNERS = 7


class StressRatios(NamedTuple):
    """Each member's stress over its yield strength, at its worst section.

    `peak` is at the extreme fibre. `mean_square` is the root of the mean square over the section. Of all the stress
    fields that carry the same forces the elastic one has the least mean square, so above 1 not even the fully plastic
    section can carry them. That holds for any shape.
    """

    peak: NDArray[np.float64]
    mean_square: NDArray[np.float64]


def _corners(section: Angle | Section) -> NDArray[np.float64]:
    """(corners, 2): local y and z of the fibres that can be the most stressed."""
    if isinstance(section, Angle):
        long, short, wall, toe = section.long_leg, section.short_leg, section.thickness, section.toe_radius
        along_long = np.array([0.0, long, long, long - toe, wall, wall - toe, 0.0])
        along_short = np.array([0.0, 0.0, wall - toe, wall, short - toe, short, short])
        return section.local(along_long, along_short)
    radii = np.sqrt(np.array([section.inertia_z, section.inertia_y]) / section.area)
    return EXTREME_FIBRE * radii * np.resize([(1, 1), (1, -1), (-1, 1), (-1, -1)], (_CORNERS, 2))


class MemberStresses:
    """For the states of one `model` of the tower, which may have several elements in a member."""

    def __init__(self, lattice: Lattice, model: Model) -> None:
        row = {member.name: number for number, member in enumerate(lattice.members)}
        sections = [beam.sections[0] for beam in model.beams]
        corners = {section: _corners(section) for section in set(sections)}
        self._owners = np.array([row[beam.member] for beam in model.beams], int)
        self._areas = np.array([member.area for member in lattice.members])
        self._yield_strengths = np.array([member.steel.yield_strength for member in lattice.members])
        self._inertias = np.array([section.inertias for section in sections]).reshape(-1, 1, 2)
        # The stress is N / A + My z / Iy - Mz y / Iz.
        levers = np.array([corners[section] for section in sections]).reshape(-1, _CORNERS, 2)[:, :, ::-1] * (1, -1)
        self._per_moment = levers / self._inertias

    def ratios(self, axial: NDArray, moments: NDArray) -> StressRatios:
        """From each member's force in N, which guys may follow, and the (beams, 2, 2) end moments My and Mz in N m."""
        direct = axial[: len(self._areas)] / self._areas
        at_corners = direct[self._owners, None, None] + np.einsum("bca,bea->bec", self._per_moment, moments)
        peak = np.abs(direct)
        np.maximum.at(peak, self._owners, np.abs(at_corners).max(axis=(1, 2)))
        bending = np.zeros(len(direct))
        np.maximum.at(bending, self._owners, (moments**2 / self._inertias).sum(axis=2).max(axis=1))
        mean_square = np.sqrt(direct**2 + bending / self._areas)
        return StressRatios(peak / self._yield_strengths, mean_square / self._yield_strengths)
