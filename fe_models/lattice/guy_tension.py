"""A taut guy as one tie, whose sag softens it as it slackens."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fe_models.model import Cable, Model


def chord_at(model: Model, cable: Cable, tension: ArrayLike) -> NDArray[np.float64]:
    """The distance between the ends at which a parabolic cable pulls with this tension along its chord."""
    pull = np.asarray(tension, float)
    return cable.length * (1 + pull / cable.axial_stiffness - (_across(model, cable) / pull) ** 2 / 24)


def tension_at(model: Model, cable: Cable, chord: float) -> tuple[float, float]:
    """The reverse of `chord_at`, and the tension's rate of change with the chord."""
    sag, strain = _across(model, cable) ** 2 / 24, chord / cable.length - 1
    stiffness = cable.axial_stiffness
    # From above the root of this convex cubic, Newton's method cannot overshoot.
    tension = max(strain, 0.0) * stiffness + (sag * stiffness) ** (1 / 3)
    for _ in range(100):
        excess = tension**2 * (tension / stiffness - strain) - sag
        change = excess / (tension * (3 * tension / stiffness - 2 * strain))
        tension -= change
        if change < 1e-13 * tension:
            break
    return tension, 1 / (cable.length * (1 / stiffness + 2 * sag / tension**3))


def _across(model: Model, cable: Cable) -> float:
    """The part of the cable's whole weight that is square to its chord."""
    dx, dy, _ = np.subtract(model.nodes[cable.end], model.nodes[cable.start])
    return cable.weight * cable.length * max(float(np.hypot(dx, dy)) / model.length(cable), 1e-3)
