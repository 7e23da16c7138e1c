"""The report of a line under ice."""

from collections.abc import Iterator

import numpy as np

from coupling import Results, Table
from linerisk.display import Units
from linerisk.kinds.fragility import broken_conductor
from linerisk.kinds.fragility.lattice import report as lattice
from linerisk.kinds.fragility.mode_plots import alike, fits_picture
from linerisk.kinds.fragility.system_plots import ICE, lognormal_section, system_picture
from linerisk.report.blocks import Block, Folded, Picture, Section
from linerisk.report.drawing import model_section, sizes_sections
from linerisk.report.plotting import logarithmic, panels, picture, values
from linerisk.tabulate import Sheet, sheet

_METHODS = {"form": "Hasofer-Lind (FORM)", "sorm": "second-order SORM", "fosm": "mean-value FOSM"}


def _modes_picture(results: Results, units: Units) -> Picture:
    curves, unseen = results.tables["curves"].where(scenario="ice"), []
    figure, pair = panels(2)
    for label, mode in alike(results.tables["points"].where(scenario="ice")).items():
        curve = curves.where(mode=mode)
        if not (curve["pf"] >= 1e-6).any():
            unseen.append(label)
            continue
        ice, fitted = values(curve, "intensity", units), np.where(curve["outside_data"], np.nan, curve["pf"])
        for axes in pair:
            [line] = axes.plot(ice, fitted, label=label)
            axes.plot(ice, curve["pf"], ":", color=line.get_color())
    for axes in pair:
        axes.set(xlabel=units.label(ICE, "size"), ylabel="probability of failure", ylim=(0, 1.02))
        axes.set_xlim(0, values(curves, "intensity", units).max())
    logarithmic(pair[1])
    caption = "Each mode on its own; dotted where its design point lies beyond the FE points."
    if pair[0].lines:
        pair[0].legend(loc="upper left")
    return picture(figure, caption + f" Under one in a million throughout: {'; '.join(unseen)}." * bool(unseen))


def _modes_sheet(results: Results, units: Units, ice: float) -> Sheet:
    modes, curves = (results.tables[name].where(scenario="ice") for name in ("modes", "curves"))
    first = {"mode": "mode", "location": "where", "mean_capacity": "mean capacity", "median_intensity": "ice at 50 %"}
    second = {
        "beta": "beta",
        "pf": "pf",
        "design_intensity": "design-point ice",
        "intensity_importance": "importance of ice",
    }
    left, right = sheet(modes, units, first), sheet(curves.where(intensity=ice), units, second)
    rows = [a + b for a, b in zip(left.rows, right.rows, strict=True)]
    order = np.argsort(curves.where(intensity=ice)["beta"].round(3), kind="stable")
    return Sheet("", left.headers + right.headers, [rows[row] for row in order], left.numeric + right.numeric)


def _fragility_section(results: Results, units: Units) -> Section:
    system, summary = results.tables["system"], results.summary
    ice, method = summary["reported_ice"].value, _METHODS[summary["method"].value]
    shown = Table(system.title, system.quantities, {name: column[::4] for name, column in system.columns.items()})
    blocks: list[Block] = [
        system_picture(results, units),
        _modes_picture(results, units),
        f"The modes under {units.show(ice, 'size', 3)} of ice, likeliest first, by {method}. "
        "The design point is the likeliest way for a mode to fail, and the importance of the ice is its share of "
        "the uncertainty there; the rest is the capacity's.",
        _modes_sheet(results, units, ice),
        Folded("The curve and its bounds as a table", [sheet(shown, units)]),
    ]
    return Section("Fragility under ice", blocks)


def _loads_section(results: Results, units: Units) -> Section:
    forces, moments = results.tables["attachment_forces"], results.tables["member_moments"]
    figure, (down, pull, bending) = panels(3, columns=3, height=3.3)
    for name, label in (("left phase", "phase"), ("left shield", "shield wire")):
        if wire := forces.where(attachment=name):
            down.plot(values(wire, "ice", units), -values(wire, "fz", units), "o-", label=label)
            pull.plot(values(wire, "ice", units), values(wire, "wire_tension", units), "o-", label=label)
    for name in (name for name in moments.distinct("member") if not name.startswith("right")):
        member = moments.where(member=name)
        bending.plot(
            values(member, "ice", units),
            values(member, "greatest_moment", units),
            "o-",
            label=name.removeprefix("left "),
        )
    labels = (("vertical load", "force"), ("tension in one wire", "force"), ("greatest moment", "moment"))
    for axes, name_and_quantity in zip((down, pull, bending), labels, strict=True):
        axes.set(xlabel=units.label("radial ice", "size"), ylabel=units.label(*name_and_quantity), ylim=(0, None))
        axes.legend(loc="upper left")
    blocks: list[Block] = [picture(figure, "What the FE model of the line gives at each step of ice.")]
    blocks += [Folded(table.title, [sheet(table, units)]) for table in (forces, moments)]
    return Section("Loads against ice", blocks)


def _equations(results: Results, units: Units) -> Sheet:
    rows = []
    for mode in results.tables["modes"].rows():
        terms = results.tables["fits"].where(scenario=mode["scenario"], mode=mode["mode"])
        symbol = "t" if mode["scenario"] == "ice" else "H"
        parts = [
            f"{units.convert(term['coefficient'], term['quantity']):.5g}"
            + ("", f" {symbol}", f" {symbol}^{term['power']}")[min(term["power"], 2)]
            for term in terms.rows()
        ]
        demand = symbol if mode["mode"] == "collapse" else " + ".join(parts).replace("+ -", "- ")
        unit = f"{units.unit(mode['demand_quantity'])}; {symbol} in {units.unit(mode['intensity_quantity'])}"
        mean = units.bare(mode["mean_capacity"], mode["demand_quantity"])
        capacity = f"{mean}, {mode['distribution']}, {mode['cov']:g}"
        rows.append([mode["scenario"], mode["mode"], capacity, demand, unit, f"{mode['r_squared']:.6f}"])
    return Sheet(
        "", ["load", "mode", "capacity: mean, distribution, COV", "demand", "units", "R²"], rows, [False] * 5 + [True]
    )


def _fits_section(results: Results, units: Units) -> Section:
    points, modes = (results.tables[name].where(scenario="ice") for name in ("points", "modes"))
    fits = {
        label: [("", points.where(mode=mode), modes.where(mode=mode)["mean_capacity"][0])]
        for label, mode in alike(points).items()
    }
    caption = "FE points, the fitted demand and, dashed, the mean capacity. Residuals are in percent of that capacity."
    blocks: list[Block] = [
        "Each limit state is g = capacity - demand.",
        fits_picture(fits, "radial ice", units, caption),
    ]
    if "collapse" in results.tables:
        blocks.append(broken_conductor.fits(results, units))
    return Section("The fitted limit states", [*blocks, Folded("The equations", [_equations(results, units)])])


def preview(results: Results, units: Units) -> Iterator[Section]:
    yield model_section(results, units)
    yield from sizes_sections(results, units)


def sections(results: Results, units: Units) -> Iterator[Section]:
    if "structure" in results.summary:
        yield from lattice.sections(results, units)
        return
    yield _fragility_section(results, units)
    yield lognormal_section(results, units)
    if "collapse" in results.tables:
        yield broken_conductor.section(results, units)
    free, held = (
        units.show(results.summary[f"buckling_{key}"].value, "force", 3) for key in ("free_standing", "restrained")
    )
    buckling = (
        f"Standing free, the frame buckles under {free} of wire load, on top of its own weight. Held by the iced wires "
        f"it buckles under {held}; that restraint fades in a long line, whose structures can all lean together."
    )
    yield model_section(results, units, buckling)
    yield _loads_section(results, units)
    yield _fits_section(results, units)
