"""The answer of a life-cycle study: the span to build."""

import math
from typing import Any

from coupling import Results
from linerisk.display import Units, number, percent
from reliability.life_cycle.estimates import ERRORS_95


def money_scale(amount: float, currency: str) -> tuple[float, str]:
    """A size of unit that suits this amount, and its name."""
    return (1e6, f"million {currency}".strip()) if amount >= 1e6 else (1.0, currency)


def _outcome(row: dict[str, Any], found: dict[str, Any]) -> str:
    scale, unit = money_scale(row["cost"], found["currency"])
    cost = (
        f"{number(row['cost'] / scale)} \N{PLUS-MINUS SIGN} {number(ERRORS_95 * row['cost_error'] / scale, 2)} {unit}"
    )
    chance = f"{percent(row['pf'])} ({percent(row['pf_lower'])} to {percent(row['pf_upper'])})"
    if not row["pf"] or row["pf"] == 1:
        chance = f"at least {percent(row['pf_lower']).removeprefix('over ')}"
        chance = chance if row["pf"] else f"at most {percent(row['pf_upper']).removeprefix('under ')}"
    return f"an expected cost of {cost.strip()}, and a chance of failure in {found['years']} years of {chance}"


def _containment(results: Results) -> list[str]:
    ranked = results.tables.get("containment")
    if ranked is None or len(ranked) < 2 or math.isnan(ranked["cost"][0]):
        return []
    best = next(ranked.rows())
    if not best["every"]:
        return ["Cascades are counted. None of the spacings of containment structures pays for itself."]
    scale, unit = money_scale(best["saving"], results.summary["currency"].value)
    saving = f"{number(best['saving'] / scale, 3)} {unit}".strip()
    return [
        f"That is with cascades, and containment every {best['every']} spans: the best tried, which saves {saving}."
    ]


def headline(results: Results, units: Units) -> list[str]:
    first, *rest = _span(results, units)
    if results.figures.get("wind_from_one_side"):
        first = f"{first.removesuffix('.')} (wind from one side only)."
    return [first, *rest, *_containment(results)]


def _span(results: Results, units: Units) -> list[str]:
    found = results.figures
    spans, choices = results.tables["spans"], list(results.tables["choices"].rows())
    optimum, best = choices[0], choices[-1]

    def shown(length: float) -> str:
        return units.show(length, "length")

    limits = {
        "reliability target": f"a chance of failure of at most {percent(found['target_pf'])}",
        "sag limit": f"a sag of at most {shown(found['sag_limit'])}",
    }
    wanted = " and ".join(limits[row["criterion"]] for row in choices if row["criterion"] in limits)
    if math.isnan(best["span"]):
        lines = [f"No span can be recommended: none of those tried has {wanted}."]
    elif len(spans) == 1:
        return [f"The one span tried, {shown(best['span'])}, has {_outcome(best, found)}."]
    else:
        why = f"the cheapest with {wanted}" if wanted else "the cheapest over the line's life"
        lines = [
            f"The recommended span is {shown(best['span'])}, on {best['towers']:,} towers: {why}.",
            f"It has {_outcome(best, found)}. Ranges are for 95 % confidence.",
        ]
    for row in choices[1:-1]:
        alone = "no span would do" if math.isnan(row["span"]) else f"it would be {shown(row['span'])}"
        lines.append(f"With the {row['criterion']} alone, {alone}.")
    if best["span"] != optimum["span"]:
        lines.append(f"The least cost is at {shown(optimum['span'])}, with {_outcome(optimum, found)}.")
    if tied := [shown(span) for span in spans["span"][spans["tied"].astype(bool)] if span != optimum["span"]]:
        listed = ", ".join(tied) if len(tied) < 7 else f"{len(tied)} spans from {tied[0]} to {tied[-1]}"
        lines.append(f"The cost at {listed} cannot be told from the least.")
    for span, end in dict.fromkeys((row["span"], row["range_end"]) for row in (best, optimum) if row["range_end"]):
        lines.append(f"{shown(span)} is the {end} span tried, so a better one may lie beyond: widen the range.")
    return lines


def details(results: Results) -> dict[str, Any]:
    return {
        name: list(results.tables[name].rows())
        for name in ("choices", "spans", "containment")
        if name in results.tables
    }
