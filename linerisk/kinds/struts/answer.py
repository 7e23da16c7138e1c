"""The answer for single struts."""

from typing import Any

from coupling import Results
from linerisk.display import Units, percent


def headline(results: Results, units: Units) -> list[str]:
    [weakest] = results.tables["struts"].where(strut=results.summary["governing_member"].value).rows()
    force, capacity = (units.show(weakest[name], "force") for name in ("force", "compression"))
    return [
        f"The {weakest['strut'].replace('_', ' ')} is weakest: it carries {force} on a capacity of {capacity}.",
        f"It buckles with a probability of {percent(weakest['pf'])} (beta {weakest['beta_form']:.2f}, by FORM).",
    ]


def details(results: Results) -> dict[str, Any]:
    return {"struts": list(results.tables["struts"].rows())}
