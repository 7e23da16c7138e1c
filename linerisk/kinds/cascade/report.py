"""The report of a cascade study."""

from collections.abc import Iterator

import numpy as np

from coupling import Results, Table
from linerisk.display import Units
from linerisk.report.blocks import Folded, Picture, Section
from linerisk.report.plotting import COLOURS, INK, panels, picture, values
from linerisk.tabulate import Sheet, sheet

_LOSSES = {
    "ice": "ice",
    "p_start": "chance of a start",
    "p_start_lower": "from",
    "p_start_upper": "to",
    "mean_length": "mean cascade",
    "length_5_percent": "5 %",
    "median_length": "median",
    "length_95_percent": "95 %",
    "mean_lost": "lost per storm",
    "lost_error": "its standard error",
}
_SAVED = {"every": "every [spans]", "ice": "ice", "mean_length": "mean cascade", "mean_lost": "lost per storm"}
_SAVED |= {"saved": "saved per storm", "saved_error": "its standard error"}
_BOUNDS = {"unsolved": "storms with no answer", "mean_lost_most": "lost per storm, at most"}
_SIDES = {"ice": "ice", "direction": "wind toward", "p_start": "chance of a start", "mean_lost": "lost per storm"}
_MARKS = {"insulator": "v", "arm": "s", "conductor": "x", "shield wire": "+"}


def _sheet(table: Table, units: Units, columns: dict[str, str]) -> Sheet:
    return sheet(table, units, columns | (_BOUNDS if table["unsolved"].any() else {}))


def _line(results: Results, units: Units) -> Picture:
    route, example = results.tables["route"], results.tables.get("example")
    figure, views = panels(2 if example else 1, columns=1, height=2.1)
    x, foot, top = (values(route, name, units) for name in ("station", "elevation", "top"))
    fallen = np.isin(route["structure"], example.where(part="structure")["structure"] if example else [])
    axes, strain = views[0], route["kind"] == "strain"
    axes.plot(x, foot, color=COLOURS[6], linewidth=0.8)
    axes.plot(x, np.where(fallen, np.nan, top), color=COLOURS[0], linewidth=0.6)
    for name, chosen, colour, width in (("standing", ~strain, COLOURS[0], 1.2), ("dead end", strain, INK, 2.5)):
        if (chosen := chosen & ~fallen).any():
            axes.vlines(x[chosen], foot[chosen], top[chosen], color=colour, linewidth=width, label=name)
    axes.set(xlabel=units.label("distance along the line", "length"), ylabel=units.label("height", "length"))
    caption = "The line, with its heights exaggerated."
    if example:
        place = {name: at for at, name in enumerate(route["structure"])}
        at, lean = np.array([place[name] for name in example["structure"]]), 0.8 * np.diff(x).min()
        for number, each in enumerate(np.flatnonzero(fallen)):
            tip = x[each] + lean * (1 if each >= at[0] else -1), foot[each] + 0.2 * (top - foot)[each]
            axes.plot([x[each], tip[0]], [foot[each], tip[1]], color=COLOURS[1], label="_" * bool(number) + "fallen")
        axes.plot(x[at[0]], top[at[0]], "*", color=INK, markersize=11, label=f"first failure: {example['part'][0]}")
        for part in example.distinct("part"):
            own, colour = example["part"] == part, COLOURS[1 if part == "structure" else 2 + list(_MARKS).index(part)]
            views[1].plot(x[at[own]], example["step"][own], _MARKS.get(part, "o"), color=colour, label=part)
        views[1].set(xlim=axes.get_xlim(), xlabel=axes.get_xlabel(), ylabel="order of failure")
        caption = (
            f"Storm {example['storm'][0]}, at {units.show(example['ice'][0], 'size')} of ice, in which {fallen.sum()} "
            f"of {len(fallen)} structures fell: the median of the storms with a loss. Heights are exaggerated."
        )
    for view in views:
        view.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return picture(figure, caption)


def _distribution(results: Results, units: Units) -> Picture:
    figure, views = panels(2)
    table = results.tables["distribution"].where(every=0)
    for axes, name, title in zip(views, ("given_start", "per_storm"), ("In one cascade", "In one storm"), strict=True):
        for number, ice in enumerate(table.distinct("ice")):
            own, colour = table.where(ice=ice), COLOURS[number % len(COLOURS)]
            x, least, most = (
                np.append(own[key], end) for key, end in (("lost", len(own) + 1), (name, 0), (f"{name}_most", 0))
            )
            axes.step(x, least, where="pre", color=colour, label=units.show(ice, "size"))
            axes.fill_between(x, least, most, step="pre", color=colour, alpha=0.2, linewidth=0)
        axes.set(title=title, xlabel="structures lost", ylabel="chance of at least so many", ylim=(-0.02, 1.02))
        axes.set_xlim(left=0)
    views[1].legend(title="ice", loc="upper left", bbox_to_anchor=(1, 1))
    return picture(figure, "The left is given that something fails. Any band is the doubt of storms with no answer.")


def _places(results: Results, units: Units) -> Picture:
    figure, views = panels(2, height=2.8)
    table, x = results.tables["places"], values(results.tables["route"], "station", units)
    for axes, name, label in zip(views, ("p_start", "p_fall"), ("the first failure is here", "it falls"), strict=True):
        for ice in table.distinct("ice"):
            axes.plot(x, table.where(ice=ice)[name], ".", label=units.show(ice, "size"))
        axes.set(xlabel=units.label("distance along the line", "length"), ylabel=f"chance that {label}")
    views[1].legend(title="ice", loc="upper left", bbox_to_anchor=(1, 1))
    return picture(figure, "For each structure, in one storm. A wire counts at the structure behind its span.")


def _containment(losses: Table, units: Units) -> Picture:
    figure, [axes] = panels(1, height=3.0)
    for every in losses.distinct("every"):
        own, label = losses.where(every=every), f"every {every} spans" if every else "none"
        axes.errorbar(values(own, "ice", units), own["mean_lost"], 1.96 * own["lost_error"], fmt="o-", label=label)
    axes.set(xlabel=units.label("radial ice", "size"), ylabel="structures lost per storm")
    axes.legend(title="containment")
    return picture(figure, "Every layout meets the same storms and strengths. Bars are 95 % intervals.")


def preview(results: Results, units: Units) -> Iterator[Section]:
    yield Section("The line", [_line(results, units)])


def sections(results: Results, units: Units) -> Iterator[Section]:
    tables, losses = results.tables, results.tables["losses"]
    given = results.summary["start"].value != "storm"  # then every storm has a start, and its chance says nothing
    columns = {name: heading for name, heading in _LOSSES.items() if not (given and name.startswith("p_start"))}
    yield Section("Structures lost", [_sheet(losses.where(every=0), units, columns), _distribution(results, units)])
    yield Section("One storm", [_line(results, units), Folded("Failure by failure", [sheet(tables["example"], units)])])
    yield Section("How and where cascades start", [sheet(tables["starts"], units), _places(results, units)])
    if "sides" in tables:
        yield Section("The side of the wind", [sheet(tables["sides"], units, _SIDES)])
    if losses["every"].any():
        yield Section("What containment saves", [_containment(losses, units), _sheet(losses, units, _SAVED)])
    checked = (
        "Each row is a pushover of the free-standing structure, and its loads are the totals at collapse, without the "
        "structure's weight. A check error is that of the usage predicted without the pushovers that have one: below "
        "zero is unsafe. The capacity that is used passes through them all."
    )
    yield Section("Capacities", [checked, sheet(tables["pushovers"], units)])
