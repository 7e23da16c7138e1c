"""Airport reports from the Iowa Environmental Mesonet. The columns' names give their units."""

import numpy as np

from .directions import DEGREES, directions
from .reports import Reports
from .source import Source

TITLE = "Iowa Mesonet ASOS"
CLOCK = "as downloaded, UTC by default"
TIME = ("valid",)
MARKS = ("wxcodes", "presentwx", "sknt", "p01i", "p01m")
COLUMNS = (*MARKS, "station", *TIME, "tmpf", "tmpc", "drct", "sped", "mslp")


def read(source: Source) -> Reports:
    wind = source.needed(("sknt", "sped"), "the wind speed")
    amount, temperature = source.first(("p01i", "p01m")) or "p01i", source.first(("tmpf", "tmpc")) or "tmpf"
    pressure = source.first(("mslp",))
    return Reports.of(
        source,
        source.times(TIME),
        station=source.text(("station",)),
        # The file does not say which reports are routine, but only those give the pressure at sea level.
        routine=~np.isnan(source.numbers(pressure)[0]) if pressure else False,
        sky=source.sky(("wxcodes", "presentwx")),
        amount=source.values((amount,), "size", "in" if amount == "p01i" else "mm"),
        wind=source.values((wind,), "speed", "knot" if wind == "sknt" else "mph"),
        direction=directions(source, ("drct",), DEGREES),
        temperature=source.values((temperature,), "temperature", "degF" if temperature == "tmpf" else "degC"),
    )
