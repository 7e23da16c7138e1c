"""A table of the user's own, whose headers give names and units: "wind speed (km/h)" or "wind_speed_kmh"."""

import re
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from linerisk.errors import InputError

from . import calendar
from .directions import DEGREES, TENS, directions
from .frost import FROST
from .present_weather import DESCRIBED, DRIZZLE, FREEZING, LIQUID, MISSING, OTHER, RAIN, UNRATED_RAIN, present_weather
from .reports import Reports
from .source import SPEEDS, TEMPERATURES, Names, Source

TITLE = "plain table"
CLOCK = "the table's own"
TIME = ("time", "datetime", "date/time", "timestamp", "valid", "date", "year")
_WEATHER: Names = ("weather", "present weather", "weather code", "weather type", "wx", "conditions")
_WEATHER += ("precipitation type", "precip type", "type")
_FLAG = ("freezing rain", "fzra", "freezing")
_AMOUNT = ("precipitation", "precip", "precipitation amount", "precipitation rate", "rain", "rainfall", "prcp")
_WIND = ("wind speed", "wind")
_DIRECTION = ("wind direction", "wind dir", "direction", "wind direction 10m", "wdir")
_TEMPERATURE = ("temperature", "temp", "air temperature")
# These count only with a unit: without one they may be anything.
_OTHER_TEMPERATURES = ("air temp", "dry bulb", "dry bulb temperature", "temperature 2m", "t2m", "tair", "t")
_DEPTHS = {"mm": "mm", "in": "in", "cm": "cm", "mmh": "mm/h", "mm/h": "mm/h", "mm/hr": "mm/h", "inches": "in"}
_ANGLES = {"deg": DEGREES, "degrees": DEGREES, "10s deg": TENS, "rad": "rad"}
_CANADIAN = ("CLIMATE_IDENTIFIER", "Climate ID")  # Environment Canada's directions are in tens of degrees
_MEASURED = (
    (_FLAG, _DEPTHS),
    (_AMOUNT, _DEPTHS),
    (_WIND, SPEEDS),
    (_DIRECTION, _ANGLES),
    (_TEMPERATURE + _OTHER_TEMPERATURES, TEMPERATURES),
)
_YES, _NO = {"1", "yes", "y", "true", "x"}, {"0", "no", "n", "false"}
MARKS = tuple(f"{name} {suffix}" for name in _WIND for suffix in ("", *SPEEDS))
COLUMNS: Names = (*TIME, *calendar.COLUMNS, "station", *_WEATHER, *_FLAG, *_CANADIAN)
COLUMNS += tuple(f"{name} {suffix}" for names, units in _MEASURED for name in names for suffix in ("", *units))


def _column(source: Source, names: Names, units: dict[str, str]) -> tuple[Names, str]:
    """The column's header, if it is there, and its unit."""
    for name in names:
        for suffix in ("", *units):
            if f"{name} {suffix}" in source.table:
                column = source.table.column(f"{name} {suffix}")
                written = column.unit or suffix or source.unit_in_cells(column.header)
                if unit := units.get(written.lower(), written):
                    return (column.header,), unit
                raise InputError(
                    f"{source.table.source}: column {column.header!r} has no unit. "
                    f"Write it in the header, such as '{column.header} ({next(iter(units.values()))})'"
                )
    return (), ""


def _temperatures(source: Source) -> NDArray[np.float64]:
    names, degrees = _column(source, _TEMPERATURE, TEMPERATURES)
    if not names:
        with suppress(InputError):
            names, degrees = _column(source, _OTHER_TEMPERATURES, TEMPERATURES)
            return source.values(names, "temperature", degrees)
        names = ()
    return source.values(names, "temperature", degrees)


def _directions(source: Source) -> NDArray[np.float64]:
    for name in _DIRECTION:
        for suffix in ("", *_ANGLES):
            if f"{name} {suffix}" in source.table:
                header = source.table.column(f"{name} {suffix}").header
                stated = _ANGLES.get(suffix, TENS if source.first(_CANADIAN) else "")
                return directions(source, (header,), stated, north_is_0=True)
    return np.full(len(source.table), np.nan)


def _gives_depth(source: Source) -> bool:
    """Whether the column of freezing rain holds its amount, rather than yes and no."""
    if flag := source.first(_FLAG):
        return source.table.column(flag).unit.lower() in _DEPTHS
    return any(f"{name} {suffix}" in source.table for name in _FLAG for suffix in _DEPTHS)


def _sky(source: Source, amount: NDArray[np.float64], temperature: NDArray[np.float64]) -> NDArray[np.int64]:
    if _gives_depth(source):
        return DESCRIBED + FREEZING * (np.isnan(amount) | (amount > 0)).astype(np.int64)
    if flag := source.first(_FLAG):
        cells = [cell.casefold() for cell in source.table.text(flag)]
        if odd := set(cells) - _YES - _NO - MISSING:
            at = min(map(cells.index, odd))
            raise InputError(f"{source.table.place(at, flag)}: {cells[at]!r} is neither yes nor no. Write 1 or 0")
        # A column of weather beside it still tells the intensity, and shows rain in frost.
        words = present_weather(source.text(_WEATHER))
        freezing = FREEZING | np.where(words & (RAIN | DRIZZLE), words & ~LIQUID, UNRATED_RAIN)
        other = np.where(words & LIQUID, words, OTHER)
        return DESCRIBED | np.select([np.isin(cells, list(_YES)), np.isin(cells, list(_NO))], [freezing, other], words)
    if source.first(_WEATHER) or np.isnan(temperature + amount).all():
        if codes := [cell for cell in set(source.text(_WEATHER)) if cell.isdecimal() and int(cell)]:
            place = source.table.place(source.text(_WEATHER).index(min(codes)), source.needed(_WEATHER, ""))
            raise InputError(
                f"{place}: {min(codes)} means different weather in different code tables. Write FZRA or "
                "'freezing rain', or add a column 'freezing rain' of 1 and 0"
            )
        return source.sky(_WEATHER)
    source.note(
        "with no column 'weather' or 'freezing rain', all precipitation at or below 0 degC was taken as freezing "
        "rain. That counts snow as ice, and can overstate it many times"
    )
    return DESCRIBED + FREEZING * ((amount > 0) & (temperature <= FROST)).astype(np.int64)


def read(source: Source) -> Reports:
    times = calendar.times(source, TIME)
    steps, counts = np.unique(np.diff(np.unique(times)).astype(int), return_counts=True)
    step = int(steps[counts.argmax()]) if steps.size else 60
    if steps.size and steps[0] > 70:
        raise InputError(f"{source.table.source} has a row every {step / 60:g} hours. Ice needs a row for each hour")
    # Rows between the hours are special reports, unless the whole table keeps to a shorter step.
    short = step <= 30 and 60 % step == 0 and counts.max() >= max(0.8 * counts.sum(), 2)
    if short:
        source.note(f"each row's precipitation was taken as that of its own {step} minutes, and summed by the hour")
    names, unit = _column(source, _FLAG if _gives_depth(source) else _AMOUNT, _DEPTHS)
    depth = re.sub(r"\s*/\s*h(?:r|our)?$", "", unit)
    amount = source.values(names, "size", depth, step / 60 if short and depth != unit else 1.0)
    wind, speed = _column(source, _WIND, SPEEDS)
    temperature = _temperatures(source)
    return Reports.of(
        source,
        times,
        increment=bool(short),
        station=source.text(("station",)),
        routine=False,
        sky=_sky(source, amount, temperature),
        amount=amount,
        wind=source.values(wind, "speed", speed),
        direction=_directions(source),
        temperature=temperature,
    )
