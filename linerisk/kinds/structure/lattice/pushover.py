"""type = "pushover": the loads raised through collapse."""

from collections.abc import Iterator
from typing import Any, Literal

from coupling import Results
from coupling.lattice.pushover_analysis import PushoverAnalysis
from fe_models import Lattice
from linerisk.display import Units, number
from linerisk.report.blocks import Section
from linerisk.study_file.lattice import AnalysisSpec, CodeSpec
from linerisk.tabulate import records, sheet

_VERBS = {"buckling": "buckles", "yield": "yields", "bending": "forms a hinge", "rupture": "breaks"}


class PushoverSpec(AnalysisSpec, CodeSpec):
    model: Literal["refined", "fast"] = PushoverAnalysis.model
    case: str = ""
    held: str = ""
    elements: int = PushoverAnalysis.elements

    def build(self, lattice: Lattice) -> PushoverAnalysis:
        return PushoverAnalysis(**self.given("model", "case", "held", "elements"))


SPEC = PushoverSpec


def headline(results: Results, units: Units) -> list[str]:
    found = results.figures
    times = f"{number(found['carried_factor'], 3)} times load case {found['case']!r}"
    if found["peaked"]:
        parts = [name for name in ("vertical", "horizontal") if abs(found[f"critical_{name}"]) > 1e-6]
        load = " with ".join(f"{units.show(found[f'critical_{name}'], 'force')} {name}" for name in parts)
        lines = [f"{results.title} collapses at {times}{': ' * bool(load)}{load} ({found['model']} model)."]
    else:
        lines = [
            f"{results.title} carries at least {times} ({found['model']} model). Its collapse load is not known: "
            f"the pushover ended before a peak ({found['ending']})."
        ]
    if first := next(results.tables["failures"].rows(), None):
        section = f" ({first['section']})" if first["section"] else ""
        lines.append(
            f"{'Guy' if first['role'] == 'guy' else 'Member'} {first['member']}{section} fails first: it "
            f"{_VERBS[first['mode']]} at {number(first['factor'], 3)} times the load."
        )
    if found["ending"] == "instability":
        lines.append("The path ends where the tower loses its stability.")
    if found["unsolved_cases"]:
        lines.append(f"That leaves out {found['unsolved_cases']} of the load cases, which had no answer.")
    return lines


def details(results: Results) -> dict[str, Any]:
    return records(results, failures="failures", path="pushover", pushovers="pushover_cases")


def sections(results: Results, units: Units) -> Iterator[Section]:
    # Imported here because reading any study file imports this module, and need not load matplotlib.
    from linerisk.report.collapse import pushover_sections

    if len(cases := results.tables["pushover_cases"]) > 1:
        text = "The rest of this report is of the weakest. A factor without a peak is only a lower bound."
        yield Section("Load cases", [text, sheet(cases, units)])
    yield from pushover_sections(results, units)
