"""kind = "fragility", for a lattice tower."""

import math
from dataclasses import fields
from typing import Annotated, Literal

from pydantic import Field

from coupling.lattice.fragility.study import LatticeFragility, LatticeUncertainty
from fe_models.lattice.codes.code import Bolting
from linerisk.errors import InputError
from linerisk.kinds.fragility.scatter import ScatterSpec, scattered
from linerisk.study_file.climate import Direction, ExposureSpec, WeatherSpec, WiresSpec
from linerisk.study_file.fields import OneOrMore, Spec, StudySpec, measured, typed, under
from linerisk.study_file.lattice import LatticeSpec
from linerisk.study_file.lattice_types import LATTICES

_BOLTING = [key.name for key in fields(Bolting)]


class DesignWeatherSpec(WeatherSpec):
    directions: Annotated[list[Direction], OneOrMore, Field(min_length=1, max_length=36)] | None = None

    @property
    def ways(self) -> tuple[float, ...]:
        """By default across the line from both sides, since a tower or its line may be lopsided."""
        return tuple(self.directions or ([self.direction] if self.given("direction") else [math.pi / 2, 1.5 * math.pi]))


class UncertaintySpec(Spec):
    compression: ScatterSpec | None = None
    tension: ScatterSpec | None = None
    guy: ScatterSpec | None = None
    wind: ScatterSpec | None = None
    ice: ScatterSpec | None = None


class AnalysisSpec(Spec):
    code: Literal["asce10", "is802"] = "asce10"
    pushover: Literal["fast", "refined", "none"] = "fast"
    greatest_wind: Annotated[float, measured("speed", usual=(10.0, 200.0))] | None = None
    greatest_ice: Annotated[float, measured("size", usual=(0.005, 0.25))] | None = None
    strengthening: float | None = None
    hole_diameter: Annotated[float, measured("size", "not negative", (0.0, 0.04))] | None = None
    holes: int | None = None
    punched: bool | None = None
    bolted_leg: Literal["long", "short"] | None = None


class LatticeFragilitySpec(StudySpec):
    structure: Annotated[LatticeSpec, typed(LATTICES)] = Field(description="a [structure] table")
    weather: DesignWeatherSpec = Field(description="a [weather] table, with the design wind_speed, ice, or both")
    wires: WiresSpec | None = None
    exposure: ExposureSpec = ExposureSpec()
    uncertainty: UncertaintySpec = UncertaintySpec()
    analysis: AnalysisSpec = AnalysisSpec()

    def build(self, title: str) -> LatticeFragility:
        if len(self.weather.given("direction", "directions")) > 1:
            raise InputError("weather.directions: give either direction or directions, not both")
        weather, uncertainty = self.weather.build(), scattered(self.uncertainty, LatticeUncertainty())
        # A tower that is sized here has said what it carries, and to which code, once already.
        design, key = getattr(self.structure, "design", None), "structure.design"
        exposure = design.exposure.build(f"{key}.exposure") if design and not self.given("exposure") else None
        wires = (
            self.wires.build()
            if self.wires
            else design.wires.build(f"{key}.wires")
            if design and design.wires
            else None
        )
        options = (design.given("code", *_BOLTING) if design else {}) | self.analysis.given()
        exposure, tower = exposure or self.exposure.build(), self.structure.describe()
        unused = ("The loads in structure.loads are not applied: the weather and the wires give all the loads.",)
        notes = tower.notes + unused * bool(self.structure.given().get("loads"))
        elsewhere = {
            "conductor": "wires.conductor",
            "shield_wire": "wires.shield_wire",
            "direction": "weather.directions",
        }
        with under(
            "analysis", **elsewhere, **dict.fromkeys(("section", "guy", "joints", "structure", ""), "structure")
        ):
            bolting = Bolting(**{name: options.pop(name) for name in _BOLTING if name in options})
            parts = tower.lattice, weather, wires, exposure, self.weather.ways, uncertainty
            return LatticeFragility(*parts, bolting=bolting, title=title, seed=self.seed, notes=notes, **options)
