"""The undamaged line under ice: its FE analyses and the failure modes that they give."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coupling.buckling import Buckling, eigen_buckling
from coupling.errors import AnalysisError
from coupling.hinges import hinges
from coupling.incremental_ice import IceSweep, incremental_ice
from coupling.results import Table, spell
from coupling.studies.modes import Mode, Scatter
from fe_models import Line, Loads, ModelError
from fe_models.asce48 import buckles_locally
from fe_models.errors import require_positive
from fe_models.units import INCH, celsius
from fe_models.wire import GLAZE_DENSITY, require_kelvin

_LEAST_STEPS, _MOST_STEPS = 5, 500


@dataclass(frozen=True)
class Ice:
    """Radial ice from none to `maximum`, in steps of at most `step`. `design` is the one to report on."""

    maximum: float = 2 * INCH
    step: float = 0.1 * INCH
    design: float | None = None
    temperature: float = celsius(0)
    density: float = GLAZE_DENSITY

    def __post_init__(self) -> None:
        require_positive(maximum=self.maximum, step=self.step, density=self.density)
        require_kelvin(self.temperature)
        if not _LEAST_STEPS - 1e-9 <= self.maximum / self.step <= _MOST_STEPS:
            raise ModelError(
                f"the ice needs {_LEAST_STEPS} to {_MOST_STEPS} steps to its maximum, and this gives "
                f"{self.maximum / self.step:.3g}",
                "step",
            )
        if self.design is not None and not 0 <= self.design <= self.maximum * (1 + 1e-9):
            raise ModelError("the design ice must lie between zero and the maximum", "design")

    @property
    def thicknesses(self) -> NDArray[np.float64]:
        return np.linspace(0, self.maximum, int(np.ceil(self.maximum / self.step - 1e-6)) + 1)


@dataclass(frozen=True)
class IntactLine:
    """Buckling loads are the total vertical load of the wires on one structure, lowest mode first."""

    sweep: IceSweep
    free_standing: Buckling
    restrained: Buckling
    buckling_loads: dict[str, NDArray[np.float64]]


def _weight_pattern(sweep: IceSweep, step: int, prefixes: list[str]) -> Loads:
    """The wires' vertical loads at one step of ice, scaled to a total of one."""
    shares = {name: sweep.force(name)[step, 2] / sweep.vertical_load[step] for name in sweep.line.wires}
    return Loads({prefix + name: (0.0, 0.0, share) for prefix in prefixes for name, share in shares.items()})


def analyse_intact(line: Line, ice: Ice) -> IntactLine:
    sweep = incremental_ice(line, ice.thicknesses, temperature=ice.temperature, density=ice.density)
    if len(sweep.ice) < _LEAST_STEPS:
        raise AnalysisError(f"too few points to fit: beyond {spell(sweep.ice[-1], 'size')} of ice, {sweep.stopped}")
    frame = line.structure.model()
    # The shield wires' share grows with the ice, so the pattern is taken at the ice that buckles the frame.
    estimate = eigen_buckling(frame, _weight_pattern(sweep, -1, [""]), modes=1).factor
    step = int(np.abs(sweep.vertical_load - estimate).argmin())
    free = eigen_buckling(frame, _weight_pattern(sweep, step, [""]))
    held = line.ice(sweep.ice[step], ice.temperature, ice.density)
    restrained = eigen_buckling(
        line.model(ice.temperature), _weight_pattern(sweep, step, line.prefixes[1:-1]), held=held
    )
    loads = {"free_standing": free.factors, "restrained": sweep.vertical_load[step] + restrained.factors}
    return IntactLine(sweep, free, restrained, loads)


def intact_modes(intact: IntactLine, support: str, buckling: Scatter, insulator: Scatter, hinge: Scatter) -> list[Mode]:
    """Buckling, each insulator, and a hinge in each tube where the thickest ice bends it most."""
    sweep, line = intact.sweep, intact.sweep.line
    critical, where = intact.buckling_loads[support][0], f"the whole frame, {support.replace('_', '-')}"
    modes = [Mode("buckling", where, "force", critical, buckling, sweep.ice, sweep.vertical_load)]
    for phase in line.structure.phases:
        pull = np.linalg.norm(sweep.force(phase), axis=1)
        name = phase.replace("phase", "insulator")
        modes.append(Mode(name, "the top of the string", "force", line.insulator.strength, insulator, sweep.ice, pull))
    tubes = line.structure.members
    for found in (each for each in hinges(sweep.states[-1]) if each.member in tubes):
        tube, moments = tubes[found.member], sweep.moment(found.member, found.station)
        slender = any(buckles_locally(tube.section(found.station, below), tube.steel) for below in (False, True))
        where = f"{spell(found.station, 'length')} from its base" if found.station else "its base"
        where += ", by local buckling" if slender else ""
        degree = 3 if "outboard" in found.member else 2
        modes.append(Mode(f"{found.member} hinge", where, "moment", found.capacity, hinge, sweep.ice, moments, degree))
    return modes


def wire_warnings(sweep: IceSweep) -> Iterator[str]:
    line = sweep.line
    for kind, names in (("conductor", line.structure.phases), ("shield wire", line.structure.shields)):
        if not names or names[0] not in line.wires:
            continue
        strength, tension = (
            line.wires[names[0]].wire.rated_strength,
            np.max([sweep.tension(n) for n in names], axis=0),
        )
        if strength is None:
            yield f"The {kind} has no rated strength, so its tension was not checked."
        elif tension.max() >= strength:
            yield (
                f"The {kind} reaches its rated strength at {spell(np.interp(strength, tension, sweep.ice), 'size')} "
                "of ice, taken as elastic. Wire rupture is not among the modes, so the line is likelier to "
                "fail than shown."
            )
    clearance = line.structure.pole.length - line.insulator.length
    for thickness, state in zip(sweep.ice, sweep.states, strict=True):
        for cable, (first, last) in zip(state.model.cables, state.cable_forces, strict=True):
            sag = -(first[2] + last[2]) * state.model.length(cable) / (8 * first[0])
            if "phase" in cable.name and sag > clearance:
                yield (
                    f"At {spell(thickness, 'size')} of ice a conductor sags by {spell(sag, 'length')}, which on "
                    "even ground is onto it. Check the spans, the height and the stringing tension."
                )
                return


def intact_tables(intact: IntactLine) -> dict[str, Table]:
    sweep = intact.sweep
    forces = [
        (name, thickness, *force, tension)
        for name in sweep.line.wires
        for thickness, force, tension in zip(sweep.ice, sweep.force(name), sweep.tension(name), strict=True)
    ]
    moments = [
        (member, thickness, *pair)
        for member in sweep.line.structure.members
        for thickness, state in zip(sweep.ice, sweep.states, strict=True)
        for pair in [(state.moment(member, 0.0), state.bending(member)[1].max())]
    ]
    loads = [(key, n + 1, load) for key, values in intact.buckling_loads.items() for n, load in enumerate(values)]
    force_columns = {"attachment": "text", "ice": "size"} | dict.fromkeys(("fx", "fy", "fz", "wire_tension"), "force")
    moment_columns = {"member": "text", "ice": "size", "base_moment": "moment", "greatest_moment": "moment"}
    return {
        "attachment_forces": Table.of("Forces of the wires on the structure", force_columns, forces),
        "member_moments": Table.of("Bending moments under ice", moment_columns, moments),
        "buckling": Table.of("Buckling loads", {"support": "text", "mode": "number", "vertical_load": "force"}, loads),
    }
