"""The [reliability] table."""

from collections.abc import Collection, Mapping
from typing import Any

from coupling.results import si_unit
from linerisk.errors import InputError
from linerisk.quantities import converted, to_si, weight_unit
from linerisk.study_file.campaign.spec import RandomSpec
from linerisk.study_file.campaign.values import figures_of, swept_values
from linerisk.study_file.campaign.varied import known_name
from linerisk.study_file.fields import StudySpec
from reliability.learning.space import DEMAND

_MOST_LEVELS = 50


class ReliabilitySpec(RandomSpec):
    key = "reliability"
    budget: int = 200
    tolerance: float = 0.1
    batch: int = 8
    curve: dict[str, Any] | None = None

    def against(self, names: Collection[str]) -> str:
        """The whole name of what the curve is drawn against."""
        short = (self.curve or {}).get("against", DEMAND)
        if short == DEMAND and DEMAND not in names:
            raise InputError(f"reliability.curve.against: the study has no demand. Name one of {', '.join(names)}")
        try:
            return known_name(str(short), names, "a key that has a distribution")
        except ValueError as error:
            raise InputError(f"reliability.curve.against: {error}") from None

    def written_levels(self) -> list[Any]:
        values = swept_values("reliability.curve", {k: v for k, v in (self.curve or {}).items() if k != "against"})
        if not 2 <= len(values) <= _MOST_LEVELS:
            raise InputError(f"reliability.curve: give from 2 to {_MOST_LEVELS} levels, not {len(values):,}")
        return values

    def levels(self, against: str, quantities: Mapping[str, str]) -> list[float]:
        """In SI."""
        values, quantity = self.written_levels(), quantities[against]
        try:
            if weight_unit(si_unit(quantity)) and all(isinstance(value, str) for value in values):
                return [converted(value, si_unit(quantity)) for value in values]
            if quantity != "number" and not quantity.startswith("["):
                return [to_si(value, quantity) for value in values]
        except ValueError as error:
            raise InputError(f"reliability.curve: {error}") from None
        figures = figures_of(values, None)
        if figures[0].quantity != quantity:
            raise InputError(f"reliability.curve: write the levels as {against} is written, not as {values[0]!r}")
        return [figure.value for figure in figures]


class HeadSpec(StudySpec):
    """What the file has beside the study that is run."""

    kind: str = ""
    reliability: ReliabilitySpec = ReliabilitySpec()
