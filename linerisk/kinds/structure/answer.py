"""The answer for one analysis of one structure."""

import math
from collections.abc import Iterator
from typing import Any

from coupling import Results, Table
from coupling.studies.structure import OVERLOADED, UNCHECKED
from linerisk.display import Units
from linerisk.kinds.structure.lattice import analysis_of


def _elastic(results: Results, movement: str) -> Iterator[str]:
    figures = results.figures
    if figures.get("status") != OVERLOADED:
        yield f"{results.title} moves by at most {movement}."
    else:
        past_buckling = ", beyond its buckling load" if figures["buckling_factor"] <= 1 else ""
        yield f"{results.title} is OVERLOADED{past_buckling}. Its elastic movement of {movement} is not valid."
    if figures.get("usage", math.nan) >= 0:
        yield f"Maximum usage: {figures['usage']:.1%}, in the {figures['governing_member']} ({figures['check']})."
    if figures.get("status") == UNCHECKED:
        yield "Not checked: the stress in a wall that is too thin for ASCE 48."
    if left_out := figures.get("not_checked"):
        yield f"Not checked: {left_out}."


def headline(results: Results, units: Units) -> list[str]:
    if analysis := analysis_of(results):
        return analysis.headline(results, units)
    summary = results.summary
    shown = {name: units.show(figure.value, figure.quantity) for name, figure in summary.items()}
    if "critical_load" not in shown:
        return list(_elastic(results, f"{shown['greatest_displacement']} ({shown['analysis']} analysis)"))
    parts = [name for name in ("vertical", "horizontal") if summary[f"critical_{name}"].value]
    load = " with ".join(f"{shown[f'critical_{name}']} {name}" for name in parts)
    if shown["analysis"] == "buckling":
        return [f"{results.title} buckles elastically under a load of {load}."]
    place = (
        f", in the {shown['hinge_member']} at {shown['hinge_station']} from its base" if "hinge_member" in shown else ""
    )
    return [f"{results.title} fails under a load of {load}, by {shown['cause']}{place}."]


def _load_case(displacements: Table, forces: Table) -> dict[str, Any]:
    return {
        "displacements": {row["node"]: [row["ux"], row["uy"], row["uz"]] for row in displacements.rows()},
        "axial": dict(zip(forces["member"], forces["axial"], strict=True)),
    }


def details(results: Results) -> dict[str, Any]:
    analysis = analysis_of(results)
    own = analysis.details(results) if hasattr(analysis, "details") else {}
    if not {"displacements", "member_forces"} <= results.tables.keys():
        return own
    moved, forces = results.tables["displacements"], results.tables["member_forces"]
    return {"cases": {c: _load_case(moved.where(case=c), forces.where(case=c)) for c in moved.distinct("case")}} | own
