"""ASCE 10, Design of Latticed Steel Transmission Structures. Second hand: the standard itself was not opened."""

import math

from fe_models.angle import Angle
from fe_models.lattice.codes.code import Bolting, Code
from fe_models.steel import Steel

_PSI = 2.62  # for Fy in MPa


def _local_buckling(ratio: float, steel: Steel) -> float:
    """Eqs. 3.7-1 to 3.7-3."""
    scale = _PSI / math.sqrt(steel.yield_strength / 1e6)
    if ratio > 144 * scale:
        return 0.0332 * math.pi**2 * steel.modulus / ratio**2
    return min(1.0, 1.677 - 0.677 * ratio / (80 * scale)) * steel.yield_strength


def _one_leg_area(angle: Angle, holes: float, bolting: Bolting) -> float:
    """Section 3.10. The free leg counts as no longer than the bolted one."""
    unused = (angle.long_leg - angle.short_leg) * angle.thickness if bolting.bolted_leg == "short" else 0.0
    return 0.9 * (angle.area - unused - holes)


ASCE_10 = Code(
    title="ASCE 10",
    provenance="they come from open programs that cite its clauses",
    local_buckling=_local_buckling,
    one_leg_area=_one_leg_area,
    punching_damage=0.0016,
    limits={"leg": 150, "bracing": 200, "redundant": 250},
)
