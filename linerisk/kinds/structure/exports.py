"""A lattice's results as gmsh views: a mesh in format 2.2, in the tower's own axes and in SI units."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from coupling import Results, Table
from coupling.results import si_unit
from fe_models.lattice.axes import Axes
from linerisk.display import Units

FILES = ("views.msh",)
_MOVES = ("ux", "uy", "uz")


def _block(name: str, lines: Iterable[object]) -> str:
    return "\n".join([f"${name}", *map(str, lines), f"$End{name}\n"])


def _view(kind: str, title: str, tags: Iterable[int], values: NDArray) -> str:
    rows = [(tag, *row) for tag, row in zip(tags, values.tolist(), strict=True) if np.isfinite(row).all()]
    plain = re.sub(r'["\\\x00-\x1f]', " ", title).encode()[:120].decode(errors="ignore")
    head = [1, f'"{plain}"', 1, 0.0, 3, 0, values.shape[1], len(rows)]
    return _block(kind, [*head, *(" ".join(map(repr, row)) for row in rows)]) if rows else ""


def _parts(table: Table, key: str) -> Iterator[tuple[str, Table]]:
    yield from ((name, table.where(**{key: name})) for name in table.distinct(key))


def _node_views(results: Results, axes: Axes, tag: dict[str, int]) -> Iterator[str]:
    # A static case's shape is its displacements again.
    name, key = ("displacements", "case") if "displacements" in results.tables else ("shapes", "shape")
    for label, part in _parts(results.tables[name], key) if name in results.tables else ():
        moved = np.column_stack([part[each] for each in _MOVES])
        title, moved = (f"displacement [m], case {label}", moved) if key == "case" else (label, axes.to_drawing(moved))
        yield _view("NodeData", title, (tag[node] for node in part["node"]), moved)


def _member_views(results: Results) -> Iterator[str]:
    """Every column of numbers in a table that has one row for a member, or one for a member in each case."""
    members = results.tables["elements"]["member"].tolist()
    for name, table in results.tables.items():
        if name in ("elements", "members") or "member" not in table.columns:
            continue
        once = len(set(table["member"])) == len(table) and name != "member_forces"
        parts = [("", table)] if once else _parts(table, "case") if "case" in table.columns else []
        for case, part in parts:
            row = {member: number for number, member in enumerate(part["member"])}
            found = [(tag, row[member]) for tag, member in enumerate(members, start=1) if member in row]
            for column, quantity in table.quantities.items() if found and len(row) == len(part) else ():
                if quantity != "text" and not quantity.startswith("@"):
                    unit, (tags, rows) = si_unit(quantity), zip(*found, strict=True)
                    title = column + f" [{unit}]" * (unit != "1") + (f", case {case}" if case else f", {name}")
                    yield _view("ElementData", title, tags, part[column][list(rows), None].astype(float))


def texts(results: Results, units: Units) -> dict[str, str]:
    inputs = results.tables["inputs"]
    choices = dict(zip(inputs["input"], inputs["choice"], strict=True))
    if choices.get("export") != "gmsh":
        return {}
    axes = Axes(choices["axes.up"], choices["axes.along"])
    nodes, elements = results.tables["nodes"], results.tables["elements"]
    tag = {name: number for number, name in enumerate(nodes["node"], start=1)}
    points = axes.to_drawing(np.column_stack([nodes[axis] for axis in "xyz"])).tolist()
    ends = enumerate(zip(elements["start"], elements["end"], strict=True), start=1)
    blocks = [
        _block("MeshFormat", ["2.2 0 8"]),
        _block("Nodes", [len(points), *(f"{n} {x!r} {y!r} {z!r}" for n, (x, y, z) in enumerate(points, start=1))]),
        _block("Elements", [len(elements), *(f"{n} 1 2 0 {n} {tag[start]} {tag[end]}" for n, (start, end) in ends)]),
    ]
    return {FILES[0]: "".join([*blocks, *_node_views(results, axes, tag), *_member_views(results)])}
