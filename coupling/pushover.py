"""Pushover of an inelastic model through its collapse load."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coupling.errors import AnalysisError, NotConvergedError
from coupling.hinges import Hinge, hinges, local_buckling_usage
from coupling.static import standing
from coupling.stepping import SMALLEST_STEP
from coupling.workers import expendable
from fe_models import Loads, Model, ModelError, PolygonSection, State
from fe_models.loads import LoadState, applied
from fe_models.opensees.solver import Solver

_STEPS_TO_YIELD = 10
_MOST_STEPS = 400
# Shares of the first stiffness that mark a mechanism, whose further rise is only the steel's token hardening.
_FLAT, _FLAT_WITH_A_HINGE = 0.005, 0.1
_FULL_HINGE = 0.995  # of the plastic moment; by then the last elastic fibres are about to go
_PRECISION = 1e-3  # of the collapse load
_TAIL_STEPS = 12


@dataclass(frozen=True)
class Pushover:
    """The path to collapse and a little beyond it.

    `factors` are multiples of the loads, `displacements` those of the pushed node from where the dead load
    left it, and `collapse` is the index of the last stable point. `cause` is "plastic collapse", "local
    buckling" or "elastic instability". `hinges` holds each member's most used section then, worst first.
    """

    factors: NDArray[np.float64]
    displacements: NDArray[np.float64]
    states: tuple[State, ...]
    collapse: int
    cause: str
    hinges: tuple[Hinge, ...]
    solves: int
    method: str = "large-displacement pushover with fibre sections, under displacement control"

    @property
    def factor(self) -> float:
        """The multiple of the loads at collapse."""
        return float(self.factors[self.collapse])


class _Path:
    """The points reached so far."""

    def __init__(self, solver: Solver, pattern: LoadState, node: int, axis: int) -> None:
        self.solver, self.pattern, self.node, self.axis = solver, pattern, node, axis
        self.factors, self.states = [0.0], [solver.state]

    def push(self, distance: float) -> bool:
        return self.solver.push(self.pattern, self.node, self.axis, distance)

    def keep(self) -> None:
        self.factors.append(self.solver.factor)
        self.states.append(self.solver.state)

    @property
    def displacements(self) -> NDArray[np.float64]:
        values = np.array([state.displacements[self.node, self.axis] for state in self.states])
        return values - values[0]


def _first_step(path: _Path, size: float) -> tuple[float, float]:
    """A signed step that reaches first yield in about ten, and the load factor per unit displacement."""
    solver, before = path.solver, path.solver.state
    probe = 1e-5 * size
    if not path.push(probe):
        raise NotConvergedError("the loads do not move the pushed node that way: add a small sideways load")
    stiffness = solver.factor / probe
    change = solver.state.beam_forces - before.beam_forces
    usage = max(
        section.greatest_compression(-abs(forces[0]), *forces[4:]) / beam.steel.yield_strength
        for beam, ends in zip(solver.model.beams, change, strict=True)
        for section, forces in zip(beam.sections, ends, strict=True)
    )
    solver.undo()
    return float(np.sign(stiffness) * min(probe / usage / _STEPS_TO_YIELD, size / 50)), stiffness


def _rise(path: _Path, full_step: float, first_stiffness: float, size: float) -> bool:
    """Push up to the last stable point. True if a wall buckles there."""
    solver, step, bracketed = path.solver, full_step, False
    while len(path.factors) < _MOST_STEPS and abs(path.displacements[-1]) < size / 2:
        if abs(step) < SMALLEST_STEP * abs(full_step) / 16:
            raise NotConvergedError("the pushover found no equilibrium before collapse, even with its smallest step")
        if not path.push(step):
            step /= 2
            continue
        factor, gain = solver.factor, solver.factor - path.factors[-1]
        crushed = local_buckling_usage(solver.state) > 1
        stiffness, worst = gain / step / first_stiffness, hinges(solver.state)[0]
        mechanism = (stiffness < _FLAT and worst.yielded) or (
            stiffness < _FLAT_WITH_A_HINGE and worst.usage > _FULL_HINGE
        )
        if not crushed and not mechanism and gain > 0 and solver.is_stable():
            path.keep()
            if not bracketed and abs(step) < abs(full_step):
                step *= 2
            continue
        # Collapse lies within this step, at a load that the last slope bounds.
        solver.undo()
        moved = np.diff(path.displacements[-2:])
        slope = (path.factors[-1] - path.factors[-2]) / moved[0] if moved.size else first_stiffness
        if max(gain, slope * step) <= _PRECISION * abs(factor):
            return crushed
        step, bracketed = step / 2, True
    raise AnalysisError("the structure did not collapse before it had moved by half its own size")


def _fall(path: _Path, step: float) -> None:
    """Draw the falling branch as far as it converges. No result depends on it."""
    peak = path.factors[-1]
    for _ in range(_TAIL_STEPS):
        if path.push(step):
            path.keep()
        else:
            step /= 2
        if path.factors[-1] < 0.8 * peak:
            return


@expendable
def pushover(model: Model, loads: Loads, node: str, axis: int = 0, *, self_weight: bool = True) -> Pushover:
    """Raise the nodal `loads` in proportion until collapse, by moving `node` along `axis` (0, 1, 2: x, y, z).

    The beams are bilinear steel; bars stay elastic. Collapse is the first of: the peak of the load, a loss
    of stability, a full mechanism, and a slender wall reaching its ASCE 48 stress.
    """
    pattern = applied(model, loads)
    if loads.cables or not pattern.nodes.any():
        raise ModelError("a pushover needs loads at nodes to scale", "loads")
    tubular = model.beams and all(isinstance(beam.sections[0], PolygonSection) for beam in model.beams)
    if node not in model.nodes or axis not in (0, 1, 2) or not tubular:
        raise ModelError(
            f"a pushover needs tubular beams, and a node and axis to push; got {node!r} and {axis}", "node"
        )
    solver, _ = standing(model, "large_displacement", self_weight, inelastic=True)
    if local_buckling_usage(solver.state) > 1:
        raise AnalysisError("a wall buckles locally under the dead load alone")

    path = _Path(solver, pattern, model.node_index[node], axis)
    size = float(np.ptp(np.array(list(model.nodes.values())), axis=0).max())
    step, stiffness = _first_step(path, size)
    crushed = _rise(path, step, stiffness, size)
    collapse, found = len(path.factors) - 1, hinges(path.states[-1])
    if crushed:
        cause = "local buckling"  # the fibres know nothing of it, so what follows would be fiction
    else:
        cause = "plastic collapse" if any(hinge.yielded for hinge in found) else "elastic instability"
        _fall(path, step / 2)
    return Pushover(
        np.array(path.factors), path.displacements, tuple(path.states), collapse, cause, found, solver.solves
    )
