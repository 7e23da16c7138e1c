"""The report of a section."""

from collections.abc import Iterator

import numpy as np

from coupling import Results, Table
from linerisk.display import Units
from linerisk.report.blocks import Block, Folded, Picture, Section
from linerisk.report.plotting import COLOURS, INK, panels, picture, values
from linerisk.tabulate import sheet

_SPANS = (
    "Tensions are those of one wire of a bundle. Sag is measured from the chord between the clamps, along the load."
)
_SUPPORTS = (
    "Along is toward the last support, on the bisector of any line angle, and across is to the left. A clamp's "
    "movement counts from where it was strung. Loads are of the whole bundle, its string and any counterweight."
)


def _profile(profile: Table, units: Units) -> Picture:
    blown = bool(np.abs(profile["offset"]).max() > 0.01)
    figure, views = panels(1 + blown, columns=1, height=3.2)
    for axes, column, label in zip(views, ("elevation", "offset"), ("elevation", "to the left"), strict=False):
        lines = {}
        for number, name in enumerate(profile.distinct("weather")):
            own = profile.where(weather=name)
            for span in (own.where(span=each) for each in own.distinct("span")):
                x, y = values(span, "station", units), values(span, column, units)
                style = {"color": COLOURS[number % len(COLOURS)], "linestyle": "-" if number < len(COLOURS) else "--"}
                [lines[name]] = axes.plot(x, y, linewidth=1.2, **style)  # type: ignore[arg-type]
                axes.plot(x[[0, -1]], y[[0, -1]], "s", color=INK, zorder=3)
        axes.set(xlabel=units.label("distance along the line", "length"), ylabel=units.label(label, "length"))
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=min(len(lines), 5))
    seen = "from the side and from above" if blown else "from the side"
    return picture(figure, f"The conductor and its strings {seen}, not to scale. Squares are the attachments.")


def _chart(chart: Table, units: Units) -> Picture:
    figure, views = panels(2)
    for axes, column in zip(views, ("horizontal_tension", "sag"), strict=True):
        for number in chart.distinct("span"):
            span = chart.where(span=number)
            axes.plot(values(span, "temperature", units), values(span, column, units), "o-", label=f"span {number}")
        label = units.label(column.replace("_", " "), chart.quantities[column])
        axes.set(xlabel=units.label("temperature", "temperature"), ylabel=label)
    if len(chart.distinct("span")) <= len(COLOURS):
        views[0].legend()
    return picture(figure, "The bare conductor in still air, clamped at every support.")


def preview(results: Results, units: Units) -> Iterator[Section]:
    if len(results.tables["profile"]):
        yield Section("Profile", [_profile(results.tables["profile"], units)])


def sections(results: Results, units: Units) -> Iterator[Section]:
    tables = results.tables
    yield from preview(results, units)
    weathers = tables["weathers"]
    shown = [name for name in weathers.columns if name != "state" or "verdict" not in weathers.columns]
    yield Section("Weathers", [sheet(weathers, units, shown)])
    yield Section("Sag and tension", [_SPANS, sheet(tables["spans"], units)])
    supports = tables["supports"]
    loads = ("weather", "support", "kind", "load_along", "load_across", "load_down", "weight_span", "uplift")
    moves = ("weather", "support", "swing_along", "swing_across", "moves_along", "moves_across", "moves_up")
    side = ("wind_toward",) if "wind_toward" in supports.columns else ()
    blocks: list[Block] = [_SUPPORTS, sheet(supports, units, (*loads, *side))]
    if len(inner := supports.where(kind="suspension")):
        blocks.append(sheet(Table("Strings and clamps", inner.quantities, inner.columns), units, moves))
    yield Section("At the supports", blocks)
    if chart := tables.get("stringing_chart"):
        yield Section("Stringing chart", [_chart(chart, units), Folded("As a table", [sheet(chart, units)])])
