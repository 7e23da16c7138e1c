"""Each study's answer in a sentence or two, for the terminal and the top of the report."""

import math
from collections.abc import Callable

from coupling import Results
from coupling.studies.modes import part
from linerisk.display import Units, percent


def _between(low: str, high: str) -> str:
    return low if low == high else f"between {low} and {high}"


def _with_article(mode: str) -> str:
    if mode == "buckling":
        return mode
    return f"the {mode}" if part(mode) != mode else f"an {mode}" if mode[0] in "aeiou" else f"a {mode}"


def _fragility(results: Results, units: Units) -> list[str]:
    summary = {name: figure.value for name, figure in results.summary.items()}
    system = results.tables["system"]

    def ice(value: float) -> str:
        return units.show(value, "size", 3)

    def crossing(level: str) -> str:
        least, most = summary[f"ice_{level}_least"], summary[f"ice_{level}_most"]
        return f"{ice(least)} or more" if math.isnan(most) else _between(ice(least), ice(most))

    thickness, bounds = summary["reported_ice"], (summary["pf_lower"], summary["pf_upper"])
    first = (
        f"Under {ice(thickness)} of radial ice, the probability that {results.title} fails is "
        f"{_between(*map(percent, bounds))}; the likeliest failure is {_with_article(summary['governing_mode'])}."
    )
    if math.isnan(summary["ice_5_percent_least"]):
        return [first, f"It stays under 5 % up to {ice(system['ice'][-1])}, the thickest ice analysed."]
    half = "stays under 50 % as far as it was analysed"
    if not math.isnan(summary["ice_50_percent_least"]):
        half = f"50 % at {crossing('50_percent')}"
    return [first, f"It reaches 5 % at {crossing('5_percent')} of ice, and {half}.".replace("at between", "between")]


def _structure(results: Results, units: Units) -> list[str]:
    shown = {name: units.show(figure.value, figure.quantity) for name, figure in results.summary.items()}
    if shown["analysis"] == "buckling":
        return [f"{results.title} buckles elastically under {shown['critical_load']}."]
    if shown["analysis"] != "pushover":
        return [f"{results.title} moves by at most {shown['greatest_displacement']} ({shown['analysis']} analysis)."]
    place = (
        f", in the {shown['hinge_member']} at {shown['hinge_station']} from its base" if "hinge_member" in shown else ""
    )
    return [f"{results.title} fails under a resultant load of {shown['critical_load']}, by {shown['cause']}{place}."]


_HEADLINES: dict[str, Callable[[Results, Units], list[str]]] = {"fragility": _fragility, "structure": _structure}


def headline(results: Results, units: Units) -> list[str]:
    """The answer, then any sentences that qualify it."""
    if not results.summary:
        return [f"{results.title}: the study is valid. Nothing has been analysed."]
    return _HEADLINES[results.kind](results, units)
