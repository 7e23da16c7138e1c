"""Rain and drizzle in frost are freezing rain, whatever the station calls them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .present_weather import IN_FROST, LIQUID
from .reports import Reports

FROST = 273.16  # K; 0 degC and 32 degF are frost, however they were rounded
_MILD = 278.15  # K
_NEAR = 180  # minutes within which another report's temperature says something of this one's
_OUTAGE = 24 * 60  # minutes within which reports on both sides do, if they agree
_ZEROS = (273.15, 459.67 / 1.8)  # K: 0 degC and 0 degF, which some archives write for a missing temperature


def _neighbours(
    minutes: NDArray[np.int64], temperature: NDArray[np.float64], reach: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The temperatures of the nearest reports before and after each, and NaN where there is none within reach."""
    known = ~np.isnan(temperature)
    times = np.concatenate([[-np.inf], minutes[known], [np.inf]])
    values = np.concatenate([[np.nan], temperature[known], [np.nan]])
    sides = (np.searchsorted(times, minutes, "left") - 1, np.searchsorted(times, minutes, "right"))
    before, after = (np.where(np.abs(times[side] - minutes) <= reach, values[side], np.nan) for side in sides)
    return before, after


def _false_frost(minutes: NDArray[np.int64], temperature: NDArray[np.float64]) -> NDArray[np.bool_]:
    """A lone frost, or a run of zeros, that mild weather gives way to at once and follows at once."""
    lone = np.minimum(*_neighbours(minutes, temperature, _NEAR)) > _MILD
    zero = np.isclose(temperature[:, None], _ZEROS, rtol=0, atol=1e-3).any(axis=1)
    before, after = _neighbours(minutes, np.where(zero, np.nan, temperature), _NEAR)
    runs, count = ndimage.label(zero)
    opens_mild, closes_mild = (np.bincount(runs, side > _MILD, count + 1) > 0 for side in (before, after))
    return lone | (zero & (opens_mild & closes_mild)[runs])


def _filled(minutes: NDArray[np.int64], temperature: NDArray[np.float64]) -> NDArray[np.float64]:
    """A report with no temperature takes the colder of its neighbours', or in a longer gap the frost at both ends."""
    near = np.fmin(*_neighbours(minutes, temperature, _NEAR))
    far = np.maximum(*_neighbours(minutes, temperature, _OUTAGE))
    return np.select([~np.isnan(temperature), ~np.isnan(near), far <= FROST], [temperature, near, far], np.nan)


def with_rain_in_frost(reports: Reports, notes: list[str]) -> Reports:
    """`reports` are in order of time."""
    liquid = (reports.sky & LIQUID) > 0
    minutes = reports.time.astype(np.int64)
    temperature = _filled(minutes, reports.temperature)
    cold = liquid & (temperature <= FROST)
    stray = cold & _false_frost(minutes, reports.temperature)
    freezing = cold & ~stray
    for chosen, text in (
        (freezing, "Reports of rain or drizzle at or below 0 degC, taken as freezing rain"),
        (stray, "Reports of rain with a lone frost, or temperatures of exactly 0, in mild weather, not counted as ice"),
        (liquid & np.isnan(temperature), "Reports of rain or drizzle with no temperature, not counted as ice"),
    ):
        if chosen.any():
            notes.append(f"{text}: {chosen.sum():,}, from {reports.time[chosen][0]}.")
    return replace(reports, sky=np.where(freezing, reports.sky & ~LIQUID | IN_FROST, reports.sky))
