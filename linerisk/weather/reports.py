"""What every format is read into: one row per report, in SI."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .icing_sensor import readings
from .outages import gauge_off
from .source import Source


@dataclass(frozen=True, eq=False)
class Reports:
    """`routine` marks the reports known to be hourly ones, and `sky` holds the flags of `present_weather`.

    An `amount` is the total since the last routine report, unless it is an `increment` since the row before.
    `sensor_ice` has a column for each span of the icing sensor, and `gauge_off` marks a gauge said to be out of use.
    """

    time: NDArray[np.datetime64]
    station: NDArray[np.object_]
    routine: NDArray[np.bool_]
    sky: NDArray[np.int64]
    amount: NDArray[np.float64]
    increment: NDArray[np.bool_]
    wind: NDArray[np.float64]
    direction: NDArray[np.float64]
    temperature: NDArray[np.float64]
    sensor_ice: NDArray[np.float64]
    gauge_off: NDArray[np.bool_]

    @classmethod
    def of(cls, source: Source, time: NDArray[np.datetime64], increment: bool = False, **columns: Any) -> Self:
        """One value stands for a whole column. The icing sensor and the remarks are alike in every format."""
        columns |= {"increment": increment, "station": np.array(columns["station"], dtype=object)}
        whole = {name: np.broadcast_to(values, time.shape) for name, values in columns.items()}
        return cls(time, sensor_ice=readings(source), gauge_off=gauge_off(source), **whole)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def take(self, keep: NDArray[Any]) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[keep] for each in fields(self)})
