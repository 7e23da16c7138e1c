"""The cross-section of a rolled steel angle."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fe_models.errors import ModelError, require_not_negative, require_positive
from fe_models.units import INCH

_SIZE = r"(\d+[ -]\d+/[1-9]\d*|\d+/[1-9]\d*|\d*\.?\d+)"
_DESIGNATION = re.compile(rf"(?:L|ISA|EA|UA)?\s*{_SIZE}\s*X\s*(?:{_SIZE}\s*X\s*)?{_SIZE}\s*(?:EA|UA)?")
_SPELLINGS = str.maketrans("*\N{MULTIPLICATION SIGN}\N{ANGLE}\N{FRACTION SLASH},", "XXL/.")
_UNITS = {"MM": 1e-3, "IN": INCH, '"': INCH}
_UNIT = "|".join(_UNITS)
_LARGEST_IN_INCHES = 12  # no inch angle has a longer leg, and no metric one a shorter
_CONVERTED_LEGS = {51, 64, 76, 89, 102, 127, 152, 178, 203, 254, 305}  # inch angles under rounded metric names
_ARC_POINTS = 17


class _Principal(NamedTuple):
    area: float
    centroid: NDArray[np.float64]
    axes: NDArray[np.float64]
    inertias: tuple[float, float]


@dataclass(frozen=True)
class Angle:
    """Local y is the major principal axis, pointing from the heel into the open side, and local z the minor.

    The long leg lies on the side of negative z. `root_radius` is that of the fillet inside the heel, and
    `toe_radius` that of the inner edge of each toe.
    """

    long_leg: float
    short_leg: float
    thickness: float
    root_radius: float = 0.0
    toe_radius: float = 0.0
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        require_positive(long_leg=self.long_leg, short_leg=self.short_leg, thickness=self.thickness)
        require_not_negative(root_radius=self.root_radius, toe_radius=self.toe_radius)
        if self.short_leg > self.long_leg:
            raise ModelError("the short leg is longer than the long one", "short_leg")
        if self.thickness + self.root_radius + self.toe_radius >= self.short_leg or self.toe_radius > self.thickness:
            raise ModelError("the thickness and the radii do not fit in the legs", "thickness")

    def _outline(self) -> NDArray[np.float64]:
        """Anticlockwise, with the heel at the origin and the long leg along the first axis."""

        def arc(centre: tuple[float, float], radius: float, first: float, last: float) -> NDArray:
            turns = np.radians(np.linspace(first, last, _ARC_POINTS))
            return centre + radius * np.column_stack([np.cos(turns), np.sin(turns)])

        wall, root, toe = self.thickness, self.root_radius, self.toe_radius
        return np.vstack(
            [
                [(0.0, 0.0), (self.long_leg, 0.0)],
                arc((self.long_leg - toe, wall - toe), toe, 0, 90),
                arc((wall + root, wall + root), root, 270, 180),
                arc((wall - toe, self.short_leg - toe), toe, 0, 90),
                [(0.0, self.short_leg)],
            ]
        )

    @cached_property
    def _principal(self) -> _Principal:
        first = self._outline()
        last = np.roll(first, -1, axis=0)
        areas = (first[:, 0] * last[:, 1] - first[:, 1] * last[:, 0]) / 2  # of triangles from the heel
        area, both = areas.sum(), first + last
        centroid = areas @ both / 3 / area
        moments = sum(np.einsum("n,ni,nj->ij", areas, each, each) for each in (first, last, both)) / 12
        values, vectors = np.linalg.eigh(moments - area * np.outer(centroid, centroid))
        major = vectors[:, 0] * np.sign(vectors[:, 0].sum())
        axes = np.array([major, (-major[1], major[0])])
        return _Principal(float(area), centroid, axes, (float(values[1]), float(values[0])))

    def local(self, along_long: NDArray | float, along_short: NDArray | float) -> NDArray[np.float64]:
        """(..., 2): local y and z of points given from the heel, along the long leg and the short one."""
        points = np.stack(np.broadcast_arrays(along_long, along_short), axis=-1)
        return (points - self._principal.centroid) @ self._principal.axes.T

    @property
    def area(self) -> float:
        return self._principal.area

    @property
    def inertias(self) -> tuple[float, float]:
        """About local y and local z: the greatest and the least."""
        return self._principal.inertias

    @property
    def least_radius(self) -> float:
        """Of gyration."""
        return math.sqrt(self.inertias[1] / self.area)

    @property
    def leg_radii(self) -> tuple[float, float]:
        """Of gyration, about the axes parallel to the long leg and to the short one."""
        about_long, about_short = np.sqrt(np.array(self.inertias) @ self._principal.axes**2 / self.area)
        return float(about_long), float(about_short)

    @property
    def principal_angle(self) -> float:
        """From the long leg to local y: 45 degrees in an equal angle, and more in an unequal one."""
        return math.atan2(*self._principal.axes[0, ::-1])

    @property
    def shear_centre(self) -> tuple[float, float]:
        """Local y and z of the point where the legs' midlines cross."""
        y, z = self.local(self.thickness / 2, self.thickness / 2)
        return float(y), float(z)

    @property
    def torsion_constant(self) -> float:
        """Two plates, with El Darwish and Johnston's terms for the heel and the toes."""
        wall, root = self.thickness, self.root_radius
        inscribed = 2 * (3 * root + 2 * wall - math.sqrt(2) * (2 * root + wall))
        plates = (self.long_leg + self.short_leg - wall) * wall**3 / 3
        return plates + (0.0728 + 0.0571 * root / wall) * inscribed**4 - 0.315 * wall**4

    @property
    def diameter(self) -> float:
        """The width to draw it with."""
        return self.long_leg

    def toward(self, other: Self, fraction: float) -> Self:
        """An angle does not taper."""
        return self


def angle_named(designation: str) -> Angle:
    """An angle such as "L90x90x6" (mm), "L4x3x1/4" or "L3-1/2x3x0.25" (inches), or "L90x6" for equal legs.

    A designation gives no radii. The root's is taken as the thickness, and the toes' as half that, as in EN 10056.
    """
    # The space keeps 3½ from becoming 31/2.
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", designation)).translate(_SPELLINGS).upper()
    stated = {_UNITS[word] for word in re.findall(_UNIT, text)}
    match = _DESIGNATION.fullmatch(re.sub(_UNIT, "", text).strip())
    if not match:
        raise ModelError(f"{designation!r} is not an angle's designation, such as L90x90x6 or L4x3x1/4", "section")
    *legs, wall = (float(sum(map(Fraction, re.split("[ -]", size)))) for size in match.groups() if size)
    unit = INCH if max(legs) <= _LARGEST_IN_INCHES else 1e-3
    if stated - {unit}:
        raise ModelError(f"{designation!r} has sizes that do not suit its unit", "section")
    # Only if the thickness too is a rounded inch size: L76x76x6.4 is L3x3x1/4, but L76x76x6 is 6 mm thick.
    in_inches = round(wall / 25.4 * 32) / 32
    if set(legs) <= _CONVERTED_LEGS and abs(in_inches * 25.4 - wall) < 0.1:
        legs, wall, unit = [round(leg / 12.7) / 2 for leg in legs], in_inches, INCH
    if not max(legs) / 60 < wall <= min(legs) / 3:
        raise ModelError(f"{designation!r} has a thickness out of all proportion to its legs", "section")
    return Angle(max(legs) * unit, min(legs) * unit, wall * unit, wall * unit, wall * unit / 2, designation.strip())
