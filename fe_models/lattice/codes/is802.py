"""IS 802 (Part 1/Sec 2): 1992. Second hand: the standard itself was not opened."""

import math

from fe_models.angle import Angle
from fe_models.lattice.codes.code import Bolting, Code
from fe_models.steel import Steel


def _local_buckling(ratio: float, steel: Steel) -> float:
    root = math.sqrt(steel.yield_strength / 1e6)
    if ratio > 378 / root:
        return 65550e6 / ratio**2
    return min(1.0, 1.677 - 0.677 * ratio * root / 210) * steel.yield_strength


def _one_leg_area(angle: Angle, holes: float, bolting: Bolting) -> float:
    """A1 + k A2 with k = 3 A1 / (3 A1 + A2), of the bolted leg's net area A1 and the free leg's A2."""
    legs = (angle.long_leg, angle.short_leg) if bolting.bolted_leg == "long" else (angle.short_leg, angle.long_leg)
    gross, free = ((leg - angle.thickness / 2) * angle.thickness for leg in legs)
    bolted = gross - holes
    return bolted + free * 3 * bolted / (3 * bolted + free)


IS_802 = Code(
    title="IS 802",
    provenance="the column curves and limits are as Manikandan et al. (2014) quote them, and the rules for local "
    "buckling and net area are as commonly stated, and were not checked against any text",
    local_buckling=_local_buckling,
    one_leg_area=_one_leg_area,
    punching_damage=0.0,
    limits={"leg": 120, "bracing": 200, "redundant": 250},
)
