"""The answer for the collapse mechanisms of a truss or frame."""

import math
from typing import Any

from coupling import Results
from linerisk.display import Units, percent


def headline(results: Results, units: Units) -> list[str]:
    summary, mechanisms = results.summary, results.tables["mechanisms"]
    if not mechanisms:
        return [f"No mechanism of {results.title} was found that these loads could drive."]
    tied = mechanisms["places"][mechanisms["beta"] < mechanisms["beta"].min() + 1e-3]
    likeliest = ", or ".join(f"{'members' if ',' in places else 'member'} {places}" for places in tied[:3])
    pf, left_out, confidence = (summary[name].value for name in ("pf", "left_out", "confidence"))
    proof = "" if confidence == 1 else f", with {percent(confidence)} confidence"
    rest = f"{percent(left_out)}, to first order" if math.isnan(confidence) else f"at most {percent(left_out)}{proof}"
    return [
        f"{results.title} collapses with a probability of {percent(pf)}, most likely by the yielding of {likeliest}.",
        f"That counts {len(mechanisms)} mechanism{'s' * (len(mechanisms) > 1)}. All others add {rest}.",
    ]


def details(results: Results) -> dict[str, Any]:
    return {
        "mechanisms": list(results.tables["mechanisms"].rows()),
        "fragility": dict(results.tables["system"].columns),
    }
