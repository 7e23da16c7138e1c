"""The answer for a section."""

import math
from typing import Any

import numpy as np

from coupling import Results, Table
from linerisk.display import Units


def _extreme(table: Table, column: str) -> dict[str, Any] | None:
    sizes = np.abs(table[column])
    return list(table.rows())[int(np.nanargmax(sizes))] if (sizes > 0).any() else None


def headline(results: Results, units: Units) -> list[str]:
    weathers, spans = results.tables["weathers"], results.tables["spans"]
    inner, several = results.tables["supports"].where(kind="suspension"), len(weathers) > 1
    lines = [f"No valid answer in {w['weather']!r}: {w['state']}." for w in weathers.rows() if w["state"] != "solved"]

    def place(row: dict[str, Any]) -> str:
        where = f"in span {row['span']}" if "span" in row else f"at support {row['support']}"
        if several:
            where += f", in {row['weather']!r}"
        return f"{where}, with the wind toward the {row['wind_toward']}" if row.get("wind_toward") else where

    if row := _extreme(spans, "greatest_tension"):
        share = "" if math.isnan(row["share_of_strength"]) else f" ({row['share_of_strength']:.0%} of rated strength)"
        start = "In the other weathers the" if lines else "The"
        lines.append(f"{start} greatest tension is {units.show(row['greatest_tension'], 'force')}{share} {place(row)}.")
        if not several:
            each = ", ".join(units.show(value, "force") for value in spans["horizontal_tension"])
            lines.append(f"The horizontal tension, span by span, is {each}.")
    if over := spans.take(spans["share_of_strength"] > 1).distinct("weather"):
        lines.insert(0, f"The conductor is OVERLOADED in {', '.join(map(repr, over))}: it would break.")
    for table, column, words in (
        (spans, "sag", "sag"),
        (inner, "swing", "swing of a string"),
        (inner, "load_along", "unbalanced load along the line"),
    ):
        if row := _extreme(table, column):
            size = units.show(abs(row[column]), table.quantities[column])
            lines.append(f"The greatest {words} is {size} {place(row)}.")
    return lines or ["Every span is broken, so the conductor carries nothing."]


def _arrays(table: Table, weather: str) -> dict[str, Any]:
    return {key: values for key, values in table.where(weather=weather).columns.items() if key != "weather"}


def details(results: Results) -> dict[str, Any]:
    """`horizontal_tension` and `sag` are those of the first weather."""
    tables = results.tables
    weathers = {
        row["weather"]: {key: row[key] for key in ("state", "verdict") if key in row}
        | {name: _arrays(tables[name], row["weather"]) for name in ("spans", "supports")}
        for row in tables["weathers"].rows()
    }
    first = _arrays(tables["spans"], tables["weathers"]["weather"][0])
    chart = {"stringing_chart": list(tables["stringing_chart"].rows())} if "stringing_chart" in tables else {}
    return {"horizontal_tension": first["horizontal_tension"], "sag": first["sag"], "weathers": weathers} | chart
