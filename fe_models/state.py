"""What a model is doing at one point of equilibrium."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fe_models.model import Model


@dataclass(frozen=True)
class State:
    """Arrays in the model's order. Tension is positive.

    displacements, reactions: (nodes, 6) in global axes.
    beam_forces: (beams, 2, 6), the section forces N, Vy, Vz, T, My, Mz at each end, in local axes.
    bar_forces: (bars,).
    cable_forces: (cables, 2, 3), the pull of each cable on its two ends, in global axes.
    """

    model: Model
    displacements: NDArray[np.float64]
    reactions: NDArray[np.float64]
    beam_forces: NDArray[np.float64]
    bar_forces: NDArray[np.float64]
    cable_forces: NDArray[np.float64]

    def displacement(self, node: str) -> NDArray[np.float64]:
        """(ux, uy, uz)."""
        return self.displacements[self.model.node_index[node], :3]

    def reaction(self, node: str) -> NDArray[np.float64]:
        """What the support applies to the structure: three forces and three moments."""
        return self.reactions[self.model.node_index[node]]

    def cable_pulls(self, node: str) -> NDArray[np.float64]:
        """(fx, fy, fz) on the node from each cable that ends there."""
        ends = np.array([(cable.start == node, cable.end == node) for cable in self.model.cables], dtype=bool)
        return self.cable_forces[ends.reshape(-1, 2)]

    def bending(self, member: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Stations along a member, and the resultant bending moment at each: two per element."""
        rows = [row for row, beam in enumerate(self.model.beams) if beam.member == member]
        if not rows:
            raise KeyError(f"the model has no member {member!r}")
        stations = np.array([self.model.beams[row].stations for row in rows])
        return stations.ravel(), np.linalg.norm(self.beam_forces[rows, :, 4:], axis=2).ravel()

    def moment(self, member: str, station: float) -> float:
        """The resultant bending moment at a distance from the member's base; at a joint, the greater."""
        stations, moments = self.bending(member)
        at_node = np.isclose(stations, station, rtol=0, atol=1e-9)
        return float(moments[at_node].max() if at_node.any() else np.interp(station, stations, moments))
