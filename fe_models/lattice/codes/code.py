"""What a design code must say, and the column formulas that ASCE 10 and IS 802 have in common."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from fe_models.angle import Angle
from fe_models.errors import ModelError, require_not_negative
from fe_models.steel import Steel

Values = TypeVar("Values", float, NDArray[np.float64])

STOCKY = 120.0  # the L/r up to which eccentricity matters, and beyond which end restraint does
CURVES = {1: (0.0, 1.0), 2: (30.0, 0.75), 3: (60.0, 0.5), 4: (0.0, 1.0), 5: (28.6, 0.762), 6: (46.2, 0.615)}


@dataclass(frozen=True)
class Bolting:
    """`holes` lie in one cross-section of each bolted leg. The default hole is that of an M16 or 5/8 in bolt.

    A tower's leg is bolted by both legs of its angle, and any other member by its `bolted_leg`.
    """

    hole_diameter: float = field(default=0.0175, metadata={"quantity": "size"})
    holes: int = 1
    punched: bool = True
    bolted_leg: Literal["long", "short"] = "long"

    def __post_init__(self) -> None:
        require_not_negative(hole_diameter=self.hole_diameter, holes=self.holes)
        if self.bolted_leg not in ("long", "short"):
            raise ModelError(f"the bolted leg is long or short, not {self.bolted_leg!r}", "bolted_leg")


USUAL_BOLTING = Bolting()


@dataclass(frozen=True)
class Code:
    """`local_buckling` gives Fcr from w/t. `one_leg_area` gives the area that yields in an angle bolted by one leg,
    from the area of its holes. `limits` are on L/r for a leg, and on KL/r for the other roles.
    """

    title: str
    provenance: str
    local_buckling: Callable[[float, Steel], float]
    one_leg_area: Callable[[Angle, float, Bolting], float]
    punching_damage: float
    limits: Mapping[str, float]
    greatest_width_ratio: float = 25.0


def effective_slenderness(slenderness: Values, curve: int) -> Values:
    """KL/r from L/r. Curves 1 to 3 are for L/r up to 120, and 4 to 6 for the rest."""
    intercept, slope = CURVES[curve]
    return intercept + slope * slenderness


def column_stress(slenderness: Values, strength: Values, modulus: Values) -> NDArray[np.float64]:
    """Fa on the gross area at this KL/r: a parabola down to half the `strength`, at Cc, and Euler's beyond."""
    euler = math.pi**2 * modulus / slenderness**2
    return np.where(euler < strength / 2, euler, strength * (1 - strength / (4 * euler)))


def width_ratio(angle: Angle) -> float:
    """w/t of the long leg, whose flat width w runs from the fillet to the toe."""
    return (angle.long_leg - angle.thickness - angle.root_radius) / angle.thickness
