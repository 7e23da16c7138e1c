"""NOAA's Local Climatological Data. The older files are in US units and the newer metric, under the same headers."""

import re

import numpy as np

from linerisk.errors import InputError

from .directions import DEGREES, directions
from .reports import Reports
from .source import Source

TITLE = "NOAA LCD"
CLOCK = "local standard time"
_TYPE = ("REPORT_TYPE", "REPORTTPYE")  # NOAA's own spelling until 2018
_WEATHER = ("HourlyPresentWeatherType", "HOURLYPRSENTWEATHERTYPE")
_AMOUNT = ("HourlyPrecipitation", "HOURLYPrecip")
_TEMPERATURE = ("HourlyDryBulbTemperature", "HOURLYDRYBULBTEMPF")
_PRESSURES = ("HourlyAltimeterSetting", "HourlyStationPressure", "HourlySeaLevelPressure")
TIME = ("DATE",)
MARKS = (*_WEATHER, "HourlyWindSpeed")
COLUMNS = (*MARKS, *_TYPE, *_AMOUNT, *_TEMPERATURE, *_PRESSURES, *TIME, "STATION", "HourlyWindDirection")


def _is_metric(source: Source) -> bool:
    for name in _PRESSURES:
        if name in source.table and (known := (values := source.numbers(name)[0])[values > 0]).size:
            hectopascals = np.mean(known > 100)  # and not inches of mercury
            if 0.01 < hectopascals < 0.99:
                raise InputError(f"{source.table.source} mixes metric and US units. Give each download as its own file")
            return bool(hectopascals > 0.5)
    station = source.text(("STATION",))[0]
    metric = bool(re.fullmatch(r"[A-Z]{2}\w{9}", station))
    if not metric and not re.match(r"WBAN|[\dA]\d{4}|\d[.,]\d+E", station):
        raise InputError(
            f"{source.table.source} has no pressures and no station number, which tell metric from US units. "
            "Give the file as it was downloaded"
        )
    source.note(
        f"with no pressures to tell by, its station number says that it is in {'metric' if metric else 'US'} units"
    )
    return metric


def _station(name: str) -> str:
    """The WBAN number, which old and new files share."""
    match = re.fullmatch(r"(?:USW000|WBAN:|\d{6})(\d{5})", name)
    return f"WBAN {match[1]}" if match and match[1] != "99999" else name


def read(source: Source) -> Reports:
    depth, speed, degrees = ("mm", "m/s", "degC") if _is_metric(source) else ("in", "mph", "degF")
    kind, stations = np.char.upper(source.text(_TYPE)), source.text(("STATION",))
    names = {name: _station(name) for name in set(stations)}
    reports = Reports.of(
        source,
        source.times(TIME),
        station=[names[name] for name in stations],
        routine=np.isin(kind, ("FM-15", "SAO", "SY-MT", "SY-SA")),
        sky=source.sky(_WEATHER),
        # A synoptic report's amount may be that of 3, 6 or 24 hours.
        amount=np.where(kind == "FM-12", np.nan, source.values(_AMOUNT, "size", depth)),
        wind=source.values((source.needed(("HourlyWindSpeed",), "the wind speed"),), "speed", speed),
        direction=directions(source, ("HourlyWindDirection",), DEGREES),
        temperature=source.values(_TEMPERATURE, "temperature", degrees),
    )
    return reports.take(~np.isin(kind, ("SOD", "SOM")))  # summaries of the day and of the month
