"""The report of breaks that were followed in time."""

from collections.abc import Iterator

from coupling import Results, Table
from linerisk.display import Units
from linerisk.kinds.line.report import for_people, preview
from linerisk.report.blocks import Picture, Section
from linerisk.report.plotting import COLOURS, INK, panels, picture, values
from linerisk.tabulate import sheet

_MOST_CURVES = 4
_PEAKS = (
    "Forces are those of a whole bundle, as sizes without sign, in each structure's own axes. A base moment is the "
    "bending at the worst foot. A usage is the structure's greatest, and its part the one that reaches the peak. The "
    "dynamic factor multiplies the static change; there is none where no factor on it gives the peak. The other two "
    "ratios divide the peak by the residual, and by the bundle's horizontal tension before the break."
)
_RUNS = (
    "The drift is the most that any node moved in ten steps before the break. The energy gain is the most by which "
    "the line's energy passed its first value, as a share of the greatest kinetic energy."
)


def _histories(peaks: Table, histories: Table, contact: float, units: Units) -> Picture:
    demands = peaks.distinct("demand")
    figure, views = panels(len(demands), height=3.0)
    for axes, demand in zip(views, demands, strict=True):
        rows = sorted(peaks.where(demand=demand).rows(), key=lambda row: -row["peak"])[:_MOST_CURVES]
        for row, colour in zip(rows, COLOURS, strict=False):
            own, quantity = (
                histories.where(demand=demand, structure=row["structure"], part=row["part"]),
                row["quantity"],
            )
            label = f"structure {row['structure']}, {row['part']}"
            axes.plot(own["time"], values(own, "value", units), color=colour, linewidth=1.1, label=label)
            axes.axhline(units.convert(row["residual"], quantity), color=colour, linestyle="--", linewidth=0.8)
            axes.plot(row["time"], units.convert(row["peak"], quantity), "o", color=colour)
        if contact >= 0:
            axes.axvline(contact, color=INK, linestyle=":")
        axes.set(xlabel="time after the break [s]", ylabel=units.label(demand, quantity))
        axes.set_ylim(0, (1.08 + 0.1 * len(rows)) * axes.get_ylim()[1])  # room for the legend
        axes.legend(loc="upper right")
    ground = " At the dotted line a wire reaches the ground." * (contact >= 0)
    return picture(figure, f"Up to {_MOST_CURVES} histories of each kind. Dashed lines are static residuals.{ground}")


def sections(results: Results, units: Units) -> Iterator[Section]:
    tables, text = results.tables, [_PEAKS]
    for run in tables["runs"].rows():
        if len(peaks := tables["peaks"].where(case=run["case"])):
            drawn = _histories(peaks, tables["histories"].where(case=run["case"]), run["first_contact"], units)
            shown = [name for name in for_people(peaks).columns if name not in ("case", "quantity")]
            yield Section(f"After the break: {run['case']}", [drawn, *text, sheet(for_people(peaks), units, shown)])
            text = []
    yield Section("Checks", [_RUNS, sheet(for_people(tables["runs"]), units)])
    yield from preview(results, units)
