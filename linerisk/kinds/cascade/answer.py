"""The answer of a cascade study: how many structures go."""

from typing import Any

from coupling import Results, Table
from linerisk.display import Units, number, percent
from linerisk.tabulate import records

_STARTS = {"insulator": "a broken insulator", "arm": "a broken arm", "conductor": "a broken wire"}


def _between(least: float, most: float) -> str:
    return number(least, 3) + f" to {number(most, 3)}" * (number(least, 3) != number(most, 3))


def _at_ice(row: dict[str, Any], results: Results, units: Units) -> str:
    ice, count = units.show(row["ice"], "size", 4), f"{row['storms']:,} storms"
    if not row["p_start"]:
        known = "nothing is known to fail" if row["unsolved"] else "nothing fails"
        return f"At {ice} of ice {known} in {count}: the chance is at most {percent(row['p_start_upper'])}."
    length = f"takes {_between(row['mean_length'], row['mean_length_most'])} on average"
    if row["length_5_percent"] < row["length_95_percent"]:
        length += f" (90 % take {row['length_5_percent']:.0f} to {row['length_95_percent']:.0f})"
    if (start := results.summary["start"].value) != "storm":
        return f"At {ice} of ice {_STARTS.get(start, 'a fallen structure')} starts a cascade that {length}."
    first = max(results.tables["starts"].where(ice=row["ice"]).rows(), key=lambda each: each["share"])["part"]
    return (
        f"At {ice} of ice something fails in {round(row['p_start'] * row['storms']):,} of {count}, most often "
        f"{'an' if first[0] in 'ai' else 'a'} {first}. Its cascade {length}, and the mean storm takes "
        f"{_between(row['mean_lost'], row['mean_lost_most'])}."
    )


def _sides(sides: Table, units: Units) -> str:
    if sides["reported"].all():
        return "No wind direction was given. The line is symmetric, so these results hold for wind from either side."
    worse = sides.take(sides["reported"].astype(bool))
    ways = []
    for direction in worse.distinct("direction"):
        way = f"toward {units.show(direction, 'angle')}"
        if len(ice := worse.where(direction=direction)["ice"]) < len(worse):
            way += f" at {', '.join(units.show(each, 'size', 4) for each in ice)} of ice"
        ways.append(way)
    return f"No wind direction was given, so these results are for the worse side: wind {', and '.join(ways)}."


def headline(results: Results, units: Units) -> list[str]:
    losses, found = results.tables["losses"], results.figures
    bare, ice = list(losses.where(every=0).rows()), units.show(found["ice"], "size", 4)
    given = "" if found["start"] == "storm" else f"given {_STARTS.get(found['start'], 'a fallen structure')}, "
    lines = [
        f"{results.title}: {given}the mean storm with {ice} of ice takes "
        f"{_between(found['mean_lost'], found['mean_lost_most'])} of the {found['structures']} structures, "
        f"with a dynamic factor of {found['dynamic_factor']:g}.",
        *(_at_ice(row, results, units) for row in bare),
    ]
    if "sides" in results.tables:
        lines.append(_sides(results.tables["sides"], units))
    saved = [
        f"every {row['every']} spans saves {_between(row['saved'], row['saved_most'])}"
        for row in losses.where(ice=found["ice"]).rows()
        if row["every"]
    ]
    return lines + [f"In the mean storm at {ice}, containment {'; '.join(saved)}."] * bool(saved)


def details(results: Results) -> dict[str, Any]:
    sides = ["sides"] if "sides" in results.tables else []
    return records(results, "losses", "distribution", "starts", "places", *sides)
