"""Results as the one object that --json prints, in SI units."""

from collections.abc import Callable
from typing import Any

from coupling import Results, Table


def _fragility(results: Results) -> dict[str, Any]:
    system, curves = results.tables["system"], results.tables["curves"].where(scenario="ice")
    modes = {name: curves.where(mode=name)["pf"] for name in curves.distinct("mode")}
    collapse = results.tables.get("collapse")
    return {"fragility": {**system.columns, "modes": modes}, "collapse": list(collapse.rows()) if collapse else []}


def _load_case(displacements: Table, forces: Table) -> dict[str, Any]:
    return {
        "displacements": {row["node"]: [row["ux"], row["uy"], row["uz"]] for row in displacements.rows()},
        "axial": dict(zip(forces["member"], forces["axial"], strict=True)),
    }


def _structure(results: Results) -> dict[str, Any]:
    if "displacements" not in results.tables:
        return {}
    moved, forces = results.tables["displacements"], results.tables["member_forces"]
    return {"cases": {c: _load_case(moved.where(case=c), forces.where(case=c)) for c in moved.distinct("case")}}


_DETAILS: dict[str, Callable[[Results], dict[str, Any]]] = {"fragility": _fragility, "structure": _structure}


def json_answer(results: Results) -> dict[str, Any]:
    answer: dict[str, Any] = {"kind": results.kind, "title": results.title}
    answer |= {name: figure.value for name, figure in results.summary.items()}
    if results.summary and results.kind in _DETAILS:
        answer |= _DETAILS[results.kind](results)
    if "checks" in results.tables:
        answer["checks"] = list(results.tables["checks"].rows())
    return answer | {"warnings": results.warnings, "errors": results.errors}
