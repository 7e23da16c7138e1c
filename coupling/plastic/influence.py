"""The linear FE runs from which every partly yielded state of a structure follows by superposition."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coupling.errors import AnalysisError
from coupling.workers import expendable
from fe_models import AxialYield, Beam, Model, PlasticHinge, PlasticStructure, State
from fe_models.loads import LoadState, applied
from fe_models.opensees.solver import Solver

_BENDING = np.array([[4.0, -2.0], [-2.0, 4.0]])  # end moments per kink at either end, in EI/L
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Stage:
    """The structure with some places held at known forces.

    The force at each place is `loads` @ load values + `held` @ those forces. `last` marks the places whose
    force statics alone now fixes, so that their yielding would make a mechanism.
    """

    loads: NDArray[np.float64]
    held: NDArray[np.float64]
    last: NDArray[np.bool_]


@dataclass(frozen=True)
class Influence:
    """Forces at the places = `loads` @ load values - `stiffness` @ plastic deformations.

    `scale` is the root of each place's own stiffness, which makes forces and moments comparable.
    """

    loads: NDArray[np.float64]
    stiffness: NDArray[np.float64]
    scale: NDArray[np.float64]
    fe_runs: int

    def deformations(self, yielded: list[int], forces: NDArray) -> NDArray[np.float64]:
        """The plastic deformations at the `yielded` places that relieve them of `forces`."""
        return np.linalg.solve(self.stiffness[np.ix_(yielded, yielded)], forces)

    def self_stresses(self) -> NDArray[np.float64]:
        """(places, redundancies): forces that are in equilibrium with no load."""
        values, vectors = np.linalg.eigh(self.stiffness / np.outer(self.scale, self.scale))
        return self.scale[:, None] * vectors[:, values > 100 * _ROUNDING]

    def stage(self, yielded: list[int]) -> Stage:
        held = self.deformations(yielded, self.stiffness[yielded]).T
        held[np.abs(held) * self.scale[yielded] < 10 * _ROUNDING * self.scale[:, None]] = 0.0
        loads = self.loads - held @ self.loads[yielded]
        size = np.abs(self.loads / self.scale[:, None]).max(axis=0)
        loads[np.abs(loads) < _ROUNDING * size * self.scale[:, None]] = 0.0
        left = self.stiffness.diagonal() - (held * self.stiffness[:, yielded]).sum(axis=1)
        return Stage(loads, held, left < _ROUNDING * self.scale**2)


class _Place:
    """What one place has to do with the model's arrays."""

    def __init__(self, model: Model, place: AxialYield | PlasticHinge) -> None:
        self.number, element = next((n, e) for n, e in enumerate(model.elements) if e.name == place.member)
        self.rows = [model.node_index[element.start], model.node_index[element.end]]
        length = model.length(element)
        along = np.subtract(model.nodes[element.end], model.nodes[element.start]) / length
        self.clamped = np.zeros((2, 6))  # the section forces that a unit deformation relieves, with both ends held
        self.pushes = np.zeros((2, 6))  # the loads on the two joints that stand for it
        if isinstance(place, PlasticHinge) and isinstance(element, Beam):
            about = "yz".index(place.axis)
            self.end, self.component = int(place.joint == element.end), 4 + about
            local_y = np.cross(element.orientation, along)
            axis = (local_y, np.cross(along, local_y))[about] / np.linalg.norm(local_y)
            rigidity = element.steel.modulus * element.section_at(0.5).inertias[about]
            first, last = self.clamped[:, self.component] = rigidity / length * _BENDING[self.end]
            shear = (last - first) / length * np.cross(axis, along)
            self.pushes[:] = [[*shear, *(-first * axis)], [*-shear, *(last * axis)]]
        else:
            self.end = self.component = 0
            self.clamped[:, 0] = element.axial_stiffness / length
            self.pushes[:, :3] = np.outer([-1, 1], along) * element.axial_stiffness / length

    def force(self, state: State) -> float:
        beams = len(state.model.beams)
        if self.number >= beams:
            return float(state.bar_forces[self.number - beams])
        return float(state.beam_forces[self.number, self.end, self.component])


@expendable
def influence(structure: PlasticStructure) -> Influence:
    """One linear OpenSees run per load, and one per unit plastic deformation."""
    model = structure.model
    solver, places = Solver(model, "linear"), [_Place(model, place) for place in structure.places]

    def forces(loads: LoadState) -> NDArray[np.float64]:
        # The solver's tolerance has a floor, which a load of one newton could fall under.
        gain = 1e-3 * max(e.axial_stiffness for e in model.elements) / (np.abs(loads.nodes).max() or 1.0)
        if not (solver.load(loads * gain) and solver.is_stable()):
            raise AnalysisError("the structure is a mechanism before anything has yielded")
        return np.array([place.force(solver.state) for place in places]) / gain

    by_load = np.column_stack([forces(applied(model, loads)) for loads in structure.loads.values()])
    columns = []
    for kinked in places:
        nodes = np.zeros((len(model.nodes), 6))
        nodes[kinked.rows] = kinked.pushes
        own = [kinked.clamped[place.end, place.component] * (place.number == kinked.number) for place in places]
        columns.append(own - forces(LoadState(nodes, np.zeros((0, 3)))))
    scale = np.sqrt([place.clamped[place.end, place.component] for place in places])
    return Influence(by_load, (np.array(columns) + np.array(columns).T) / 2, scale, solver.solves)
