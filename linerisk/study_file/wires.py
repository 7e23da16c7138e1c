"""[conductor], [shield_wire] and [stringing]."""

import re
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, PrivateAttr, ValidationInfo

from fe_models import StrungWire, Wire, wire_named
from fe_models.units import celsius
from linerisk.errors import InputError
from linerisk.study_file.fields import Force, Spec, Temperature, measured, read_as, under

_NEEDED = ("diameter", "weight", "area", "modulus", "expansion")
_USUAL_SHARES = (0.02, 0.5)  # of the rated strength, as strung


@dataclass(frozen=True)
class StatedTension:
    """The tension that a crew is told to pull: a force in N, or a share of the wire's rated strength."""

    _amount: float
    is_share: bool = False

    def force(self, spec: "WireSpec", key: str) -> float | None:
        """In one wire of `spec`, whose table is at `key`. None for a share of a wire that has no rated strength.

        A share is of the nominal strength: the crew does not know that this wire is a weak one.
        """
        if not self.is_share:
            return self._amount
        strength = spec.nominal().wire(key).rated_strength
        return None if strength is None else self._amount * strength


def _tension(text: Any, info: ValidationInfo) -> StatedTension:
    share = re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", text) if isinstance(text, str) else None
    value = float(share[1]) / 100 if share else read_as(text, "force", info)
    if value <= 0:
        raise ValueError(f"{text!r} must be greater than zero")
    return StatedTension(value, is_share=bool(share))


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


Tension = Annotated[StatedTension, PlainValidator(_tension)]


class WireSpec(Spec):
    name: str = ""
    diameter: Annotated[float, measured("size", usual=(0.003, 0.08))] | None = None
    weight: Annotated[float, measured("weight", usual=(0.3, 80.0))] | None = None
    area: Annotated[float, measured("area", usual=(5e-6, 4e-3))] | None = None
    modulus: Annotated[float, measured("stress", usual=(40e9, 220e9))] | None = None
    expansion: Annotated[float, measured("expansion", "not negative", usual=(0.0, 30e-6))] | None = None
    rated_strength: Force | None = None
    bundle: int = Field(1, ge=1, le=12)

    def wire(self, key: str) -> Wire:
        """A wire of the catalogue with any figures given in place of its own, or one given in full."""
        figures = self.given(*_NEEDED, "rated_strength")
        missing = [name for name in _NEEDED if name not in figures]
        if missing and not self.name:
            raise InputError(f'{key}: give a catalogue name, such as name = "Drake", or also {", ".join(missing)}')
        with under(key):
            return replace(wire_named(self.name), **figures) if missing else Wire(name=self.name, **figures)


NamedWire = Annotated[WireSpec, BeforeValidator(_named)]


class StrungSpec(Spec):
    """A table that gives tensions. Whether one is unusual is known only beside its wire."""

    _warnings: list[str] = PrivateAttr(default_factory=list)

    def model_post_init(self, context: Any, /) -> None:
        self._warnings = (context or {}).get("warnings", [])

    def doubted(self, strung: StrungWire, key: str) -> StrungWire:
        (low, high), strength = _USUAL_SHARES, strung.wire.rated_strength
        if strength and not low <= (share := strung.horizontal_tension / strength) <= high:
            self._warnings.append(
                f"{key} is {100 * share:.3g} % of the rated strength, which is unusual: most lie from 10 to 35 %."
            )
        return strung


class StringingSpec(StrungSpec):
    horizontal_tension: Tension = Field(description='one wire\'s tension, such as "28 kN", or "20 %" of its strength')
    shield_wire_tension: Tension | None = None
    temperature: Temperature = celsius(15)

    def strung(self, spec: WireSpec, wire_key: str, tension_key: str) -> StrungWire:
        wire, key = spec.wire(wire_key), f"stringing.{tension_key}"
        if getattr(self, tension_key) is None:
            raise InputError(f'{key}: is missing. Give a tension such as "8 kN", or "12 %" of the rated strength')
        tension = getattr(self, tension_key).force(spec, wire_key)
        if tension is None:
            raise InputError(f"{key}: a percentage needs {wire_key}.rated_strength")
        with under("stringing", horizontal_tension=key):
            return self.doubted(StrungWire(wire, tension, self.temperature, spec.bundle), key)
