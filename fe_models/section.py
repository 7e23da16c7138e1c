"""A cross-section known only by its elastic properties."""

import math
from dataclasses import dataclass
from typing import Self

from fe_models.errors import require_positive


@dataclass(frozen=True)
class Section:
    """The second moments are about local y and local z. A plane frame bends about local y."""

    area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    @property
    def inertias(self) -> tuple[float, float]:
        return self.inertia_y, self.inertia_z

    @property
    def diameter(self) -> float:
        """The depth of a solid rectangle that bends as it does, for drawing."""
        return math.sqrt(12 * self.inertia_y / self.area)

    def toward(self, other: Self, fraction: float) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(first + fraction * (last - first) for first, last in pairs))
