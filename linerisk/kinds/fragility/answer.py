"""The answer for a line under ice."""

import math
from typing import Any

from coupling import Results
from coupling.studies.modes import part
from linerisk.display import Units, percent


def _between(low: str, high: str) -> str:
    return low if low == high else f"between {low} and {high}"


def _with_article(mode: str) -> str:
    if mode == "buckling":
        return mode
    return f"the {mode}" if part(mode) != mode else f"an {mode}" if mode[0] in "aeiou" else f"a {mode}"


def _course(results: Results, units: Units) -> str:
    system = results.tables["system"]

    def crossing(level: int) -> str:
        least, most = (results.summary[f"ice_{level}_percent_{side}"].value for side in ("least", "most"))
        if math.isnan(least):
            return ""
        low, high = (units.show(each, "size", 3) for each in (least, most))
        return f"at {low} or more" if math.isnan(most) else f"at {low}" if low == high else _between(low, high)

    if system["lower"][0] >= 0.05:
        return f"With no ice at all it is already {percent(system['lower'][0])} or more: check the inputs."
    if not crossing(5):
        return f"It stays under 5 % up to {units.show(system['ice'][-1], 'size', 3)}, the thickest ice analysed."
    half = f"50 % {crossing(50)}" if crossing(50) else "stays under 50 % as far as it was analysed"
    return f"It reaches 5 % {crossing(5)} of ice, and {half}."


def headline(results: Results, units: Units) -> list[str]:
    summary = {name: figure.value for name, figure in results.summary.items()}
    sentences = [
        f"Under {units.show(summary['reported_ice'], 'size', 3)} of radial ice, the probability that {results.title} "
        f"fails is {_between(percent(summary['pf_lower']), percent(summary['pf_upper']))}; "
        f"the likeliest failure is {_with_article(summary['governing_mode'])}.",
        _course(results, units),
    ]
    if not math.isnan(summary["wire_rupture_ice"]):
        ice = units.show(summary["wire_rupture_ice"], "size", 3)
        sentences.append(f"This leaves out wire rupture, and a wire reaches its rated strength at {ice} of ice.")
    if summary["method"] == "fosm":
        sentences.append("These are mean-value FOSM figures, which are rough for small probabilities.")
    return sentences


def details(results: Results) -> dict[str, Any]:
    system, curves = results.tables["system"], results.tables["curves"].where(scenario="ice")
    modes = {name: curves.where(mode=name)["pf"] for name in curves.distinct("mode")}
    collapse = results.tables.get("collapse")
    return {"fragility": {**system.columns, "modes": modes}, "collapse": list(collapse.rows()) if collapse else []}
