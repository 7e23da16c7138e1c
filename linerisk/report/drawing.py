"""The model: to scale on paper, and in 3D with its deformed shapes."""

import html
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from coupling import Results, Table
from linerisk.display import Units
from linerisk.report.blocks import Block, Picture, Scene, Section
from linerisk.report.plotting import COLOURS, INK, panels, picture, values

_MODE_SIZE = 0.12  # how far a mode shape is drawn to move, over the model's size


def _points(table: Table, names: str | tuple[str, ...], units: Units) -> NDArray:
    return np.column_stack([values(table, name, units) for name in names])


def _ends(results: Results) -> NDArray:
    row = {name: number for number, name in enumerate(results.tables["nodes"]["node"])}
    elements = results.tables["elements"]
    return np.array([[row[start], row[end]] for start, end in zip(elements["start"], elements["end"], strict=True)])


def _elevation(axes: Axes, results: Results, units: Units) -> None:
    elements = results.tables["elements"]
    ends = _points(results.tables["nodes"], "yz", units)[_ends(results)]
    along = ends[:, 1] - ends[:, 0]
    across = along[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    widths = units.convert(np.column_stack([elements["start_width"], elements["end_width"]]), "length")
    half = across[:, None] * widths[:, :, None] / 2
    outlines = np.concatenate([ends + half, (ends - half)[:, ::-1]], axis=1)
    axes.add_collection(PolyCollection(list(outlines), facecolor="#6b7885", edgecolor="#6b7885", linewidth=0.7))
    axes.axhline(0, color=INK, linewidth=1)
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=units.label("across the line", "length"), ylabel=units.label("height", "length"))


def _profile(axes: Axes, results: Results, units: Units) -> None:
    wires, supports = results.tables["wires"], results.tables["supports"]
    chainage, ground = values(supports, "x", units), values(supports, "ground", units)
    for name in wires.distinct("wire"):
        wire = wires.where(wire=name)
        axes.plot(values(wire, "x", units), values(wire, "z", units), color=COLOURS["shield" in name], linewidth=1)
    axes.plot(chainage, ground, color=INK, linewidth=1)
    height = values(results.tables["nodes"], "z", units).max()
    axes.vlines(chainage, ground, ground + height, ["#6b7885" if x else INK for x in chainage], linewidth=2)
    axes.set(xlabel=units.label("along the line", "length"), ylabel=units.label("height", "length"))


def _sketch(results: Results, units: Units) -> Picture:
    figure, axes = panels(1 + ("wires" in results.tables), height=4.4)
    _elevation(axes[0], results, units)
    caption = "The structure, to scale."
    if "wires" in results.tables:
        _profile(axes[1], results, units)
        caption += " Beside it the line, with the bare wires as strung; the middle structure is assessed."
    return picture(figure, caption)


def _trace(points: NDArray, ends: NDArray, labels: list[str], **look: Any) -> dict[str, Any]:
    trace: dict[str, Any] = {"type": "scatter3d", "mode": "lines", "hoverinfo": "text", **look}
    for axis, coordinates in zip("xyz", points.round(4).T, strict=True):
        trace[axis] = [value for pair in coordinates[ends].tolist() for value in (*pair, None)]
    # plotly reads its own subset of HTML in any text.
    trace["text"] = [html.escape(label) for label in labels for _ in range(3)]
    return trace


def _scene(results: Results, units: Units) -> Scene:
    points, ends = _points(results.tables["nodes"], "xyz", units), _ends(results)
    labels, size = results.tables["elements"]["member"].tolist(), np.ptp(points, axis=0).max()
    shapes = results.tables.get("shapes")
    traces, clouds = [_trace(points, ends, labels, line={"color": "#7d8995", "width": 4})], [points]
    names: list[str] = []
    for name in shapes.distinct("shape") if shapes else ():
        shape = results.tables["shapes"].where(shape=name)
        moved, to_scale = _points(shape, ("ux", "uy", "uz"), units), shape["to_scale"][0]
        if not to_scale:
            moved *= _MODE_SIZE * size / np.linalg.norm(moved, axis=1).max()
        clouds.append(points + moved)
        traces.append(_trace(clouds[-1], ends, labels, line={"color": COLOURS[1], "width": 6}, visible=not names))
        names.append(html.escape(name) + (" (to scale)" if to_scale else ""))

    low, high = np.min(clouds, axis=(0, 1)), np.max(clouds, axis=(0, 1))
    half = np.maximum((high - low) / 2 + 0.03 * size, 0.15 * size)
    scene: dict[str, Any] = {
        "aspectmode": "manual",
        "aspectratio": dict(zip("xyz", (1.5 * half / half.max()).tolist(), strict=True)),
    }
    scene["camera"] = {"eye": {"x": 1.75, "y": 1.9, "z": 0.5}}
    for axis, title, middle, reach in zip("xyz", ("along", "across", "height"), (low + high) / 2, half, strict=True):
        span = [float(middle - reach), float(middle + reach)]
        scene[f"{axis}axis"] = {"title": {"text": units.label(title, "length")}, "range": span, "nticks": 5}
    layout: dict[str, Any] = {"scene": scene, "showlegend": False, "margin": dict.fromkeys("lrtb", 0)}
    buttons = [
        {"label": name, "method": "restyle", "args": [{"visible": [True, *(other == name for other in names)]}]}
        for name in names
    ]
    if buttons:
        layout["updatemenus"] = [{"buttons": buttons, "x": 0.01, "y": 0.99, "xanchor": "left", "yanchor": "top"}]
    caption = "Drag to turn, and scroll to zoom." + " The menu chooses the deformed shape." * bool(names)
    return Scene({"data": traces, "layout": layout}, caption)


def model_section(results: Results, units: Units, *more: Block) -> Section:
    return Section("The model", [_sketch(results, units), _scene(results, units), *more])
