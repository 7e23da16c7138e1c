"""A model and its deformed shapes as tables, from which they can be drawn again."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from coupling.results import Table
from fe_models import Line, Model

_XYZ = dict.fromkeys("xyz", "length")


def model_tables(model: Model) -> dict[str, Table]:
    nodes = [(name, *point, name in model.supports) for name, point in model.nodes.items()]
    elements = [(b.name, b.member, b.start, b.end, *(s.diameter for s in b.sections)) for b in model.beams]
    elements += [(bar.name, bar.name, bar.start, bar.end, 0.0, 0.0) for bar in model.bars]
    names = dict.fromkeys(("element", "member", "start", "end"), "text")
    return {
        "nodes": Table.of("Nodes", {"node": "text", **_XYZ, "supported": "number"}, nodes),
        "elements": Table.of("Elements", names | {"start_width": "size", "end_width": "size"}, elements),
    }


def shapes_table(model: Model, shapes: Mapping[str, tuple[Model, NDArray, bool]]) -> Table:
    """Each shape is the model that was analysed, its displacements, and whether they are to scale."""
    rows = []
    for name, (analysed, displacements, to_scale) in shapes.items():
        index = analysed.node_index
        rows += [(name, to_scale, node, *displacements[index[node], :3]) for node in model.nodes]
    columns = {"shape": "text", "to_scale": "number", "node": "text"} | dict.fromkeys(("ux", "uy", "uz"), "length")
    return Table.of("Deformed shapes", columns, rows)


def wires_table(line: Line) -> Table:
    """The wires as strung, as parabolas, which is close enough to draw."""
    nodes, along, rows = line.model(line.conductor.temperature).nodes, np.linspace(0, 1, 25), []
    for name, strung in line.wires.items():
        for back, ahead in pairwise(np.array(nodes[prefix + line.clamp(name)]) for prefix in line.prefixes):
            points = back + along[:, None] * (ahead - back)
            sag = strung.wire.weight * (ahead[0] - back[0]) ** 2 / (8 * strung.horizontal_tension)
            points[:, 2] -= 4 * sag * along * (1 - along)
            rows += [(name, *point) for point in points]
    return Table.of("Wires as strung", {"wire": "text", **_XYZ}, rows)


def supports_table(line: Line) -> Table:
    """Where each structure and dead end of the line stands."""
    nodes, phase = line.model(line.conductor.temperature).nodes, line.clamp(line.structure.phases[0])
    points = [nodes[prefix + phase] for prefix in line.prefixes]
    rows = [(x, z - nodes[phase][2]) for x, _, z in points]
    return Table.of("Supports along the line", {"x": "length", "ground": "length"}, rows)
