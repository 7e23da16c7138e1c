"""The report of one analysis of one structure."""

from collections.abc import Iterator

from coupling import Results
from linerisk.display import Units
from linerisk.kinds.structure.lattice import analysis_of
from linerisk.report.blocks import Folded, Section
from linerisk.report.drawing import model_section, sizes_sections, tower_section
from linerisk.report.plotting import panels, picture, pushover_curve
from linerisk.tabulate import sheet


def preview(results: Results, units: Units) -> Iterator[Section]:
    yield tower_section(results, units) if "members" in results.tables else model_section(results, units)
    yield from sizes_sections(results, units)


def sections(results: Results, units: Units) -> Iterator[Section]:
    if analysis := analysis_of(results):
        yield from analysis.sections(results, units)
        yield from sizes_sections(results, units)
        return
    tables = results.tables
    if "pushover" in tables:
        figure, [axes] = panels()
        pushover_curve(axes, tables["pushover"], "load", units)
        axes.set(ylabel=units.label("resultant load", "force"), xlim=(0, None), ylim=(0, None))
        yield Section("Pushover", [picture(figure, "The ring marks collapse; the dotted part lies beyond it.")])
    if "buckling" in tables:
        yield Section("Buckling loads", [sheet(tables["buckling"], units)])
    if "member_usage" in tables:
        yield Section("Usage of the members", [sheet(tables["member_usage"], units)])
    yield model_section(results, units)
    if "reactions" in tables:
        folded = [
            Folded(tables[name].title, [sheet(tables[name], units)]) for name in ("member_forces", "displacements")
        ]
        when = "Reactions at collapse:" if "pushover" in tables else "Reactions:"
        yield Section("Forces and displacements", [when, sheet(tables["reactions"], units), *folded])
