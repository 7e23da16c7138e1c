"""Where along each tapered member the bending comes closest to the capacity."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from numpy.typing import NDArray

from fe_models import Beam, PolygonSection, State, local_buckling_stress, moment_capacity
from fe_models.asce48 import buckles_locally


@dataclass(frozen=True)
class Hinge:
    """A member's most used section, at `station` from its base. `yielded` is true once a corner has."""

    member: str
    station: float
    moment: float
    capacity: float
    yielded: bool

    @property
    def usage(self) -> float:
        return self.moment / self.capacity


def _sections(state: State) -> Iterator[tuple[Beam, PolygonSection, float, NDArray]]:
    for beam, ends in zip(state.model.beams, state.beam_forces, strict=True):
        for section, station, forces in zip(beam.sections, beam.stations, ends, strict=True):
            yield beam, section, station, forces


def hinges(state: State) -> tuple[Hinge, ...]:
    """One per member, the most used first."""
    worst: dict[str, Hinge] = {}
    for beam, section, station, forces in _sections(state):
        moment = math.hypot(*forces[4:])
        capacity = moment_capacity(section, beam.steel, math.atan2(forces[5], forces[4]))
        if beam.member not in worst or moment / capacity > worst[beam.member].usage:
            stress = section.greatest_compression(-abs(forces[0]), *forces[4:])
            worst[beam.member] = Hinge(
                beam.member, station, moment, capacity, bool(stress >= beam.steel.yield_strength)
            )
    return tuple(sorted(worst.values(), key=lambda hinge: -round(hinge.usage, 6)))


def local_buckling_usage(state: State) -> float:
    """The greatest compression over its ASCE 48 limit, among the sections that buckle before they yield."""
    return max(
        (
            section.greatest_compression(forces[0], *forces[4:]) / local_buckling_stress(section, beam.steel)
            for beam, section, _, forces in _sections(state)
            if buckles_locally(section, beam.steel)
        ),
        default=0.0,
    )
