"""The report of a weather record."""

from collections.abc import Iterator

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from coupling import Results
from linerisk.display import Units
from linerisk.report.blocks import Block, Folded, Picture, Section
from linerisk.report.plotting import COLOURS, INK, panels, picture, values
from linerisk.tabulate import sheet

from .answer import heaviest, sheets, short

_MOST_LISTED, _MOST_DRAWN = 20, 3


def _record(results: Results, units: Units) -> Picture:
    storms, daily = results.tables["storms"], results.tables["daily_wind"]
    figure, [above, below] = panels(2, 1, 2.3)
    starts, ice = storms["start"].astype("datetime64[s]"), values(storms, "radial_ice", units) if len(storms) else []
    days, unknown = daily["day"].astype("datetime64[D]"), np.isnan(ice)
    above.sharex(below)
    below.plot(days + np.timedelta64(12, "h"), values(daily, "wind", units), linewidth=0.7, label="daily maximum")
    if len(storms):
        above.vlines(starts, 0, ice, color=COLOURS[1])
        above.plot(starts, ice, "o", color=COLOURS[1])
        below.plot(starts, values(storms, "wind_on_ice", units), "o", label="highest on ice")
    if unknown.any():
        label, across = "freezing rain, ice not known", above.get_xaxis_transform()
        above.vlines(starts[unknown], 0, 1, INK, ":", label=label, transform=across)
        above.legend()
    if unknown.all():
        above.set_yticks([])
    above.set(ylabel=units.label("radial ice", "size"), ylim=(0, None))
    below.set(ylabel=units.label("wind", "speed"), ylim=(0, None), xlim=(days[0], days[-1] + np.timedelta64(23, "h")))
    below.xaxis.set_major_locator(locator := AutoDateLocator())
    below.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    below.legend(ncols=2)
    return picture(figure, "Each storm's ice, and each day's highest sustained wind.")


def _storms(results: Results, units: Units) -> Picture:
    places = heaviest(results.tables["storms"], _MOST_DRAWN)
    figure, axes = panels(2 * len(places), 2, 2.3)
    for place, growth, blowing in zip(places, axes[::2], axes[1::2], strict=True):
        hours = results.tables["storm_hours"].where(storm=place + 1)
        edges, wet = np.arange(len(hours) + 1), hours["freezing_rain"].astype(bool)
        water, ice = values(hours, "precipitation", units), values(hours, "ice_gained", units)
        growth.bar(edges[:-1][wet] + 0.5, water[wet], 0.9, color=COLOURS[5], label="freezing rain in the hour")
        for hour in np.flatnonzero(np.isnan(ice)).tolist():
            growth.axvspan(hour, hour + 1, color="0.88", linewidth=0)
        if np.isnan(ice).all() or (wet.any() and np.isnan(ice[wet]).all()):
            growth.set_yticks([])
        else:
            growth.plot(edges, np.nancumsum([0, *ice]), color=COLOURS[1], label="radial ice")
            growth.legend()
        growth.set(ylabel=units.label("depth", "size"))
        blowing.plot(edges[1:], values(hours, "wind", units), "o-")
        blowing.set(ylabel=units.label("wind", "speed"))
        for each in (growth, blowing):
            each.set(xlabel=f"hours from {short(results.tables['storms']['start'][place])}", ylim=(0, None))
            each.set_xlim(0, len(hours) * 1.02)
    return picture(
        figure, "The heaviest storms, hour by hour. In a grey hour freezing rain fell, but its ice is not known."
    )


def _periods(results: Results, units: Units) -> Picture:
    table, seasons = results.tables["return_periods"], results.tables["seasons"].where(usable=True)
    figure, [axes] = panels()
    band = (values(table, name, units) for name in ("lower", "upper"))
    axes.fill_between(table["return_period"], *band, alpha=0.2, label="90 % confidence")
    axes.plot(table["return_period"], values(table, "radial_ice", units), label="Gumbel fit")
    periods = (len(seasons) + 0.12) / (np.arange(len(seasons), 0, -1) - 0.44)
    axes.plot(periods, np.sort(values(seasons, "radial_ice", units)), "o", color=INK, label="each season's most")
    axes.set(xscale="log", xlabel="return period [years]", ylabel=units.label("radial ice", "size"), ylim=(0, None))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend()
    return picture(figure, "The seasons stand at Gringorten's plotting positions.")


def sections(results: Results, units: Units) -> Iterator[Section]:
    listed: list[Block] = list(sheets(results, units, _MOST_LISTED))
    yield Section("The record", [_record(results, units)])
    if len(results.tables["storms"]):
        key = (
            "Hours are those with freezing rain, or with ice on the icing sensor. Ice marked >= is a lower bound, "
            "since some hours were not measured. Wind is the highest while the ice grew, and wind on ice the highest "
            "until it was gone. storms.csv and storm_hours.csv hold every storm, and every hour of each."
        )
        yield Section("Storms", [listed[0], key, _storms(results, units)])
    seasons: Block = sheet(results.tables["seasons"], units)
    key = (
        "A season runs from midsummer. It is usable if 80 % of its five winter months, of its freezing rain and of "
        "its heaviest storm was measured, and no storm that was not measured can have been heavier."
    )
    if "return_periods" in results.tables:
        yield Section("Return periods", [listed[-1], _periods(results, units), Folded("Every season", [key, seasons])])
    else:
        yield Section("Seasons", [key, seasons])
