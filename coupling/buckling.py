"""Linear eigen-buckling, from two of OpenSees's tangent stiffnesses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse import csc_array
from scipy.sparse.linalg import eigsh

from coupling.errors import AnalysisError
from coupling.static import standing
from coupling.stepping import follow
from coupling.workers import expendable
from fe_models import Loads, Model, ModelError
from fe_models.loads import applied

_DENSE_UP_TO = 300
_PROBE_STRAIN = 1e-5  # large enough to stand clear of rounding, small enough for the wires to stay linear


@dataclass(frozen=True)
class Buckling:
    """`factors` are the multiples of the loads that buckle the model, lowest first.

    `shapes` is (modes, nodes, 3), each scaled so that its greatest displacement is one.
    """

    model: Model
    factors: NDArray[np.float64]
    shapes: NDArray[np.float64]
    solves: int
    method: str = "linear eigen-buckling with P-delta stiffness"

    @property
    def factor(self) -> float:
        return float(self.factors[0])


def _largest_modes(softening: csc_array, stiffness: csc_array, count: int) -> tuple[NDArray, NDArray]:
    size = stiffness.shape[0]
    if size <= _DENSE_UP_TO:
        values, vectors = eigh(softening.toarray(), stiffness.toarray())
    else:
        start = np.random.default_rng(0).standard_normal(size)
        values, vectors = eigsh(softening, k=count, M=stiffness, which="LA", v0=start)
    order = np.argsort(-values)[:count]
    return values[order], vectors[:, order]


@expendable
def eigen_buckling(
    model: Model, loads: Loads, *, held: Loads | None = None, self_weight: bool = True, modes: int = 3
) -> Buckling:
    """How far the nodal `loads` can be scaled. Dead load and the `held` loads act unscaled."""
    pattern = applied(model, loads)
    if loads.cables or not pattern.nodes.any():
        raise ModelError("buckling needs loads at nodes to scale; loads on cables can only be held", "loads")
    solver, dead = standing(model, "p_delta", self_weight)
    base = dead + applied(model, held or Loads())
    follow(solver, dead, base, "the held load")

    typical = np.median([element.axial_stiffness for element in model.elements])
    probe = float(_PROBE_STRAIN * typical / np.abs(pattern.nodes).max())
    stiffness = solver.tangent(base)
    values, vectors = _largest_modes(stiffness - solver.tangent(base + pattern * probe), stiffness, modes)
    # Below this the buckling strain would be beyond one: the mode is rounding error.
    real = values > _PROBE_STRAIN
    if not real.any():
        raise AnalysisError("these loads compress nothing, so no multiple of them buckles the structure")

    equations = solver.equations()[:, :3]
    shapes = np.where(equations >= 0, vectors.T[real][:, equations], 0.0)
    for shape in shapes:
        peak = shape[np.linalg.norm(shape, axis=1).argmax()]
        shape /= np.linalg.norm(peak) * np.sign(peak[np.abs(peak).argmax()])
    return Buckling(model, probe / values[real], shapes, solver.solves)
