"""Rain and drizzle in frost are freezing rain, whatever the station calls them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .present_weather import IN_FROST, LIQUID
from .reports import Reports

FROST = 273.16  # K; 0 degC and 32 degF are frost, however they were rounded
_MILD = 278.15  # K
_NEAR = 180  # minutes within which another report's temperature says something of this one's


def _neighbours(minutes: NDArray[np.int64], temperature: NDArray[np.float64]) -> tuple[NDArray[np.float64], ...]:
    """The temperatures of the nearest reports before and after each, and NaN where there is none near."""
    known = ~np.isnan(temperature)
    times = np.concatenate([[-np.inf], minutes[known], [np.inf]])
    values = np.concatenate([[np.nan], temperature[known], [np.nan]])
    sides = (np.searchsorted(times, minutes, "left") - 1, np.searchsorted(times, minutes, "right"))
    return tuple(np.where(np.abs(times[side] - minutes) <= _NEAR, values[side], np.nan) for side in sides)


def with_rain_in_frost(reports: Reports, notes: list[str]) -> Reports:
    """`reports` are in order of time. One with no temperature takes the colder of its neighbours'."""
    liquid = (reports.sky & LIQUID) > 0
    before, after = _neighbours(reports.time.astype(np.int64), reports.temperature)
    temperature = np.where(np.isnan(reports.temperature), np.fmin(before, after), reports.temperature)
    cold = liquid & (temperature <= FROST)
    # Some archives write 0 for a missing temperature.
    stray = cold & (before > _MILD) & (after > _MILD)
    freezing = cold & ~stray
    for chosen, text in (
        (freezing, "Reports of rain or drizzle at or below 0 degC, taken as freezing rain"),
        (stray, "Reports of rain with a lone temperature of frost in mild weather, not counted as ice"),
        (liquid & np.isnan(temperature), "Reports of rain or drizzle with no temperature, not counted as ice"),
    ):
        if chosen.any():
            notes.append(f"{text}: {chosen.sum():,}, from {reports.time[chosen][0]}.")
    return replace(reports, sky=np.where(freezing, reports.sky & ~LIQUID | IN_FROST, reports.sky))
