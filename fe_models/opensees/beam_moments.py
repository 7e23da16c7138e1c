"""The bending and the torsion in beams of the model that OpenSees holds."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fe_models.opensees.runtime import opensees


def beam_moments(tags: Sequence[int]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """(beams, 2, 2): My and Mz on each end of these beams, in their own axes. Then (beams,): their torques."""
    ops = opensees()
    forces = np.reshape([ops.eleResponse(tag, "localForce") for tag in tags], (-1, 2, 6))
    return forces[..., 4:], forces[:, 1, 3]
